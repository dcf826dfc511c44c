"""CP-SAT knows only bounded integers, and must not claim what it proved of a rounded model."""

import math
import sys

import pytest

from smsbench.errors import SolverError
from smsbench.mip import worst_violation
from smsbench.problems import weighted_tardiness
from smsbench.solvers import SolverOptions, Status, get_solver
from tests.support.models import from_lp, three_jobs
from tests.support.random_mips import random_mip

HARD = weighted_tardiness.big_m(weighted_tardiness.generate(30, seed=0))


def solve(mip, **options):
    return get_solver("cp-sat").solve(mip, SolverOptions(**options))


def agrees_with_scip(seed):
    """Fails on a wrong claim, and returns CP-SAT's status."""
    mip = random_mip(seed)
    ours = solve(mip, time_limit=5)
    theirs = get_solver("scip").solve(mip, SolverOptions(native={"numerics/feastol": 1e-8}))
    if ours.point is not None:
        assert worst_violation(mip, ours.point) is None, seed
    if ours.status in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
        assert ours.status is theirs.status, seed
    if theirs.status is Status.OPTIMAL:
        optimum, sign = mip.objective(theirs.point), -1 if mip.maximize else 1
        slack = 1e-4 * max(1, abs(optimum))
        assert ours.dual_bound is None or sign * (ours.dual_bound - optimum) <= slack, seed
        if ours.status is Status.OPTIMAL:
            assert mip.objective(ours.point) == pytest.approx(optimum, abs=slack), seed
    return ours.status


def test_random_models_get_scips_answer_or_no_claim():
    statuses = [agrees_with_scip(seed) for seed in range(60)]
    assert statuses.count(Status.OPTIMAL) >= 20
    assert Status.FEASIBLE in statuses


@pytest.mark.parametrize("unit", [0.25, 0.01, 1 / 60, 3600])
def test_times_on_any_common_unit_are_exact(unit):
    rows = f"b - a - {99 * unit} y >= {-96 * unit}; a - b + {99 * unit} y >= {2 * unit}"
    outcome = solve(from_lp(rows, objective="a + b", binaries="y"))
    assert (outcome.status, outcome.dual_bound) == (Status.OPTIMAL, pytest.approx(2 * unit))


def test_a_rounded_model_gives_a_refitted_point_and_no_claim():
    rows = f"b - a - 99 y >= {math.pi - 99}; a - b + 99 y >= {math.e}"
    mip = from_lp(rows, objective="a + b", binaries="y")
    outcome = solve(mip)
    assert (outcome.status, outcome.dual_bound) == (Status.FEASIBLE, None)
    assert mip.objective(outcome.point) == pytest.approx(math.e, abs=1e-9)
    assert all(step.dual is None for step in outcome.progress)


def test_whole_data_do_not_make_a_continuous_column_whole():
    mip = from_lp("3 a + 2 b - y >= 1; a + 5 b >= 1", objective="a + b + y", binaries="y")
    assert mip.objective(solve(mip).point) == pytest.approx(5 / 13)


def test_an_optimum_beyond_cp_sats_usual_bounds_is_found():
    outcome = solve(from_lp("b - a - 7 y >= 3000000001", objective="b - 8 y", binaries="y"))
    assert (outcome.status, outcome.dual_bound) == (Status.OPTIMAL, 3e9)


def test_a_linear_program_is_refused():
    with pytest.raises(SolverError, match="linear program"):
        solve(from_lp("x + 2 y >= 3; x - y >= 0", objective="x + y"))


def test_its_own_limit_ends_with_the_point():
    outcome = solve(HARD, time_limit=60, native={"stop_after_first_solution": True})
    assert outcome.status is Status.SOLVER_LIMIT
    assert worst_violation(HARD, outcome.point) is None


def test_a_stop_request_ends_with_the_points_so_far():
    points = []
    outcome = solve(HARD, time_limit=60, on_point=points.append, should_stop=lambda: bool(points))
    assert outcome.status is Status.INTERRUPTED
    assert HARD.objective(outcome.point) == HARD.objective(points[-1])


def test_a_start_is_kept_without_time():
    start = solve(three_jobs()).point
    assert (solve(three_jobs(), start=start, time_limit=0).point == start).all()


if __name__ == "__main__":  # python -m tests.solvers.test_cp_sat COUNT
    from collections import Counter

    print(Counter(str(agrees_with_scip(seed)) for seed in range(int(sys.argv[1]))))
