"""The warm start claims optima and removes feasible points, so both meet independent results."""

import math

import numpy as np
import pytest
from scipy import sparse
from smsbench.experiment.preparation import prepare_model

import smsbench
from smsbench.experiment.requests import CutRequest, SolveRequest
from smsbench.heuristics.local_search import LocalSearch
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
from smsbench.solvers import SolverOptions, get_solver
from tests.support import shared
from tests.support.disguises import with_objective
from tests.support.enumeration import extreme_points
from tests.support.models import from_lp, three_jobs


def tightener_of(mip, integral):
    found = smsbench.recognize(mip)
    return WindowTightener(mip, found.machines, found.network, integral)


@pytest.mark.parametrize("batch", range(4))
def test_windows_keep_every_schedule_up_to_the_value(batch):
    shrunk = 0
    for seed in range(40 * batch, 40 * (batch + 1)):
        mip = with_objective(seed)
        points = extreme_points(mip)
        if len(points) == 0:
            continue
        values = (points @ mip.cost + mip.offset) * (-1 if mip.maximize else 1)
        for limit in np.quantile(values, [0, 0.1]):
            value = -limit if mip.maximize else limit
            tight = tightener_of(mip, integral=False).tightened(value, math.inf)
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
    tightener = tightener_of(mip, has_integral_optimum(mip))
    assert smsbench.solve(tightener.tightened(optimum, math.inf)).primal_bound == pytest.approx(
        optimum
    )
    assert tightener.tightened(optimum - 1, math.inf) is None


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
    done = prepare_model(mip, SolveRequest(warm_start=True, time_limit=10))
    assert worst_violation(mip, done.start) is None
    options = SolverOptions(plain=True, root_only=True, start=done.start)
    found = get_solver(solver).solve(done.model, options).point
    assert mip.objective(found) <= mip.objective(done.start) + 1e-6


def test_a_model_without_a_machine_is_solved_as_it_is():
    mip = from_lp("x + y >= 1.5", objective="x + 2 y", binaries="y")
    done = prepare_model(mip, SolveRequest(cuts=CutRequest(), warm_start=True))
    assert (done.model is mip, done.start, done.heuristic_s) == (True, None, 0)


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
    done = prepare_model(mip, SolveRequest(warm_start=True))
    assert mip.objective(done.start) == pytest.approx(1745.1238)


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
    found = smsbench.recognize(mip)
    search = LocalSearch(mip, found.machines, found.network, None, seed=0)
    for _ in range(8):
        search.improve(math.inf)
    last_end = search.best().point[mip.col_names.index("x4")]
    assert last_end == pytest.approx(11, abs=0.5)


def test_rows_that_the_annealing_cannot_see_still_get_a_good_start():
    """The orders that it likes are all forbidden."""
    mip = weighted_completion.big_m(weighted_completion.generate(7, 2))
    liked = smsbench.solve(mip).solution
    away = np.where(mip.integer, 1 - 2 * liked, 0)[None, :]
    lower = np.array([8 - liked[mip.integer].sum()])
    mip = mip.with_rows(sparse.csr_array(away), lower, np.array([np.inf]), ["differs"])
    done = prepare_model(mip, SolveRequest(warm_start=True))
    assert worst_violation(mip, done.start) is None
    assert mip.objective(done.start) <= 1.02 * smsbench.solve(mip).primal_bound
