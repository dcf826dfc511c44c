"""The warm start claims optima and removes feasible points, so both meet independent results."""

import numpy as np
import pytest
from scipy import sparse

import smsbench
from smsbench.heuristics.warm_start import WarmStart
from smsbench.mip import worst_violation
from smsbench.problems import (
    aircraft_landing,
    flow_shop,
    job_shop,
    weighted_completion,
    weighted_tardiness,
)
from smsbench.problems.big_m import Style
from smsbench.problems.sequencing import random_sequencing
from smsbench.propagation.integrality import has_integral_optimum
from smsbench.propagation.windows import WindowTightener
from smsbench.search import Clock
from smsbench.solvers import SolverOptions, get_solver
from tests.support import shared
from tests.support.disguises import with_objective
from tests.support.engines import minimising, run_engine
from tests.support.enumeration import extreme_points
from tests.support.models import from_lp, three_jobs


def tightener_of(mip):
    return WindowTightener(mip, smsbench.recognize(mip).structure)


def warm_point(mip, seconds=10):
    return run_engine(WarmStart, minimising(mip), seconds)[1].best


@pytest.mark.parametrize("batch", range(4))
def test_windows_keep_every_schedule_up_to_the_value(batch, monkeypatch):
    monkeypatch.setattr("smsbench.propagation.windows.has_integral_optimum", lambda _: False)
    shrunk = 0
    for seed in range(40 * batch, 40 * (batch + 1)):
        mip = minimising(with_objective(seed))
        points = extreme_points(mip)
        if len(points) == 0:
            continue
        values = points @ mip.cost
        for limit in np.quantile(values, [0, 0.1]):
            tight = tightener_of(mip).tightened(limit, Clock())
            lower, upper = tight.hull_bounds()
            good = points[values <= limit]
            assert ((good >= lower - 1e-6) & (good <= upper + 1e-6)).all(), seed
            shrunk += (tight.col_lower > mip.col_lower)[mip.integer].any()
    assert shrunk > 5


@pytest.mark.parametrize("batch", range(4))
def test_a_warm_solve_gives_the_enumerated_optimum(batch):
    for seed in range(15 * batch, 15 * (batch + 1)):
        mip = with_objective(seed)
        values = extreme_points(mip) @ mip.cost + mip.offset
        result = smsbench.solve(mip, with_cuts=seed % 4 > 0, warm_start=True, time_limit=60)
        if len(values) == 0:
            assert result.status == "infeasible"
            continue
        best = values.max() if mip.maximize else values.min()
        assert (result.status, result.verdict) == ("optimal", "ok"), seed
        assert result.primal_bound == pytest.approx(best, abs=1e-3), seed


@pytest.mark.parametrize("seed", range(12))
def test_whole_number_windows_keep_the_optimum_and_refute_less(seed):
    style, sequencing = Style("completion", 1 + seed % 2), random_sequencing(4, 0.1, seed % 3, seed)
    problem = job_shop if seed < 8 else flow_shop
    mip = problem.big_m(problem.generate(4, 4, seed, max_length=9), style, sequencing)
    optimum = round(smsbench.solve(mip).primal_bound)
    tightener = tightener_of(mip)
    assert smsbench.solve(tightener.tightened(optimum, Clock())).primal_bound == pytest.approx(
        optimum
    )
    assert tightener.tightened(optimum - 1, Clock()) is None


@pytest.mark.parametrize(
    ("rows", "integral"),
    [
        ("", True),
        ("x1 + early - late = 7", True),
        ("2 x1 - 2 x2 >= 4", True),
        ("2 x1 - 2 x2 >= 1", False),
        ("x1 + x2 >= 5", False),
        ("x1 - 2 x2 >= 0", False),
        ("x1 - 0.5 y12 >= 0", False),
        ("x1 - 2 late <= 0", False),
    ],
)
def test_only_a_network_with_whole_data_counts_as_integral(rows, integral):
    assert has_integral_optimum(three_jobs(rows)) == integral


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(
    "mip",
    [
        weighted_completion.big_m(weighted_completion.generate(30, 5)),
        weighted_tardiness.big_m(weighted_tardiness.generate(25, 5), Style(binaries=2)),
        aircraft_landing.big_m(aircraft_landing.generate(25, 5)),
    ],
    ids=lambda mip: mip.name,
)
def test_the_solver_takes_the_start_as_its_first_solution(mip, solver):
    start = warm_point(mip, 0.3)
    assert worst_violation(mip, start) is None
    options = SolverOptions(plain=True, root_only=True, start=start)
    found = get_solver(solver).solve(mip, options).point
    assert mip.objective(found) <= mip.objective(start) + 1e-6


def test_a_model_without_a_machine_is_solved_as_it_is():
    mip = from_lp("x + y >= 1.5", objective="x + 2 y", binaries="y")
    result = smsbench.solve(mip, with_cuts=True, warm_start=True)
    assert (result.primal_bound, result.same_model, result.heuristic_s) == (1.5, True, 0)


@shared.needs_data
@pytest.mark.parametrize(
    ("name", "optimum"), [("jssp_la01", 666), ("jssp_la06", 926), ("jssp_ft06", 55)]
)
def test_job_shops_are_proved_without_the_solver(name, optimum):
    result = smsbench.solve(shared.model(name), with_cuts=True, warm_start=True)
    assert (result.status, result.verdict, result.nodes) == ("optimal", "ok", 0)
    assert result.primal_bound == result.dual_bound == pytest.approx(optimum)


@shared.needs_data
def test_two_chains_on_one_machine_get_their_optimum():
    mip = shared.model("supportcase26")
    start = warm_point(mip, 2)
    assert mip.objective(start) == pytest.approx(1745.1238)


def test_a_job_ends_late_where_that_spares_others_more_earliness():
    """Three jobs are due at 10 and must precede a fourth that is due at 5."""
    ends = "\n".join(f"x{j} + early{j} - late{j} = {5 if j == 4 else 10}" for j in range(1, 5))
    pairs = [(1, 2), (1, 3), (2, 3)]
    apart = [f"x{j} - x{i} - 99 y{i}{j} >= -98\nx{i} - x{j} + 99 y{i}{j} >= 1" for i, j in pairs]
    last = [f"x4 - x{j} >= 1" for j in (1, 2, 3)]
    mip = from_lp(
        "\n".join([ends, *apart, *last]),
        objective=" + ".join(f"2 early{j} + 3 late{j}" for j in range(1, 5)),
        binaries="y12 y13 y23",
    )
    last_end = warm_point(mip)[mip.col_names.index("x4")]
    assert last_end == pytest.approx(11, abs=0.5)


def test_rows_that_the_annealing_cannot_see_still_get_a_good_start():
    """The orders that it likes are all forbidden."""
    mip = weighted_completion.big_m(weighted_completion.generate(7, 2))
    liked = smsbench.solve(mip).solution
    away = np.where(mip.integer, 1 - 2 * liked, 0)[None, :]
    lower = np.array([8 - liked[mip.integer].sum()])
    mip = mip.with_rows(sparse.csr_array(away), lower, np.array([np.inf]), ["differs"])
    start = warm_point(mip)
    assert worst_violation(mip, start) is None
    assert mip.objective(start) <= 1.02 * smsbench.solve(mip).primal_bound
