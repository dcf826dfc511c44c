"""Every test runs on every solver, or on each that searches with an LP."""

import pytest

from smsbench.errors import SolverError
from smsbench.mip import read, worst_violation
from smsbench.problems import weighted_tardiness
from smsbench.registry import SOLVERS
from smsbench.solvers import SolverOptions, Status, get_solver
from tests.support import shared
from tests.support.models import from_lp, three_jobs

HARD = weighted_tardiness.big_m(weighted_tardiness.generate(30, seed=0))
with_an_lp = pytest.mark.parametrize("solve", ["highs", "scip"], indirect=True)


@pytest.fixture(params=SOLVERS)
def solve(request):
    return lambda mip, **options: get_solver(request.param).solve(mip, SolverOptions(**options))


@pytest.mark.parametrize("plain", [False, True])
def test_bounds_are_in_the_models_sense_with_its_constant(solve, plain):
    mip = three_jobs(objective="- x1 - 3 x2 - 2 x3 + 100", sense="Maximize")
    outcome = solve(mip, plain=plain)
    assert outcome.status is Status.OPTIMAL
    assert outcome.dual_bound == pytest.approx(90) == mip.objective(outcome.point)
    assert outcome.root_bound is None or 90 - 1e-6 <= outcome.root_bound <= 100
    assert worst_violation(mip, outcome.point) is None
    for _, primal, dual in outcome.progress:
        assert primal is None or primal <= 90 + 1e-4
        assert dual is None or dual >= 90 - 1e-4


@with_an_lp
def test_an_lp_gives_its_value_as_the_bound(solve):
    outcome = solve(from_lp("x + 2 y >= 3; x - y >= 0", objective="x + y + 1"))
    assert (outcome.status, outcome.dual_bound) == (Status.OPTIMAL, pytest.approx(3))


@pytest.mark.parametrize(
    ("rows", "status"),
    [("x - y >= 0", Status.UNBOUNDED), ("x - y >= 0; 2 a + 2 b = 3", Status.INFEASIBLE)],
)
def test_unbounded_and_infeasible_are_told_apart(solve, rows, status):
    outcome = solve(from_lp(rows, objective="- x + a + b", binaries="a b"))
    assert (outcome.status, outcome.point, outcome.dual_bound) == (status, None, None)


@pytest.mark.parametrize(("demand", "optimum"), [(0, 0), (1, 4), (5, 5)])
def test_a_semi_continuous_column_is_zero_or_in_its_bounds(solve, demand, optimum):
    mip = from_lp(f"s >= {demand}", objective="s", bounds="4 <= s <= 8", more="Semi-Continuous\ns")
    assert solve(mip).dual_bound == pytest.approx(optimum)


def test_the_time_limit_is_a_result(solve):
    outcome = solve(HARD, time_limit=0.3)
    assert outcome.status is Status.TIME_LIMIT


def test_no_time_gives_no_bound(solve):
    outcome = solve(three_jobs(objective="x1 + x2 + x3 - 50"), time_limit=0)
    assert outcome.status is Status.TIME_LIMIT
    assert outcome.dual_bound is None or outcome.dual_bound <= -43


@with_an_lp
def test_root_only_stops_at_the_full_solves_root_bound(solve):
    mip = read(shared.SAMPLES / "flow_shop_6x3.mps.gz")
    root, full = solve(mip, plain=True, root_only=True), solve(mip, plain=True)
    assert (root.status, root.nodes) == (Status.NODE_LIMIT, 1)
    assert root.dual_bound == pytest.approx(full.root_bound)
    assert full.root_bound < full.dual_bound


@with_an_lp
def test_a_seed_repeats_its_run_and_seeds_differ(solve):
    mip = weighted_tardiness.big_m(weighted_tardiness.generate(7, seed=0))
    runs = [solve(mip, seed=seed, root_only=True).lp_iterations for seed in (1, 1, 2, 3)]
    assert runs[0] == runs[1]
    assert len(set(runs)) > 1


def test_the_thread_count_may_change_within_a_process(solve):
    assert [solve(three_jobs(), threads=t).status for t in (1, 2, 1)] == [Status.OPTIMAL] * 3


def test_an_unknown_option_is_an_error(solve):
    with pytest.raises(SolverError, match="no_such_option"):
        solve(three_jobs(), native={"no_such_option": 1})
