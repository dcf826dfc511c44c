"""A ceiling that is wrongly ruled out gives a wrong optimum, so optima meet independent ones."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import smsbench
from smsbench.engines.mip.ceilings import climb, search_below_ceilings
from smsbench.engines.mip.solver_step import run_solver
from smsbench.problems import job_shop, weighted_completion
from smsbench.propagation.ceilings import Ceilings
from smsbench.search import Clock
from smsbench.solvers.linear_program import LinearProgram
from tests.support import shared
from tests.support.disguises import with_objective
from tests.support.engines import minimising, new_search
from tests.support.enumeration import extreme_points

SOLVERS = pytest.mark.parametrize("solver", ["highs", "scip"])


def ceilings_of(mip):
    """From the plain LP, whose weak bound leaves many ceilings to rule out."""
    structure, lp = smsbench.recognize(mip).structure, LinearProgram(mip).solve(math.inf)
    if lp is None or not Ceilings.fit(mip, structure, lp.value):
        return None
    return Ceilings(mip, structure, lp.value)


def solved(mip, ceilings, solver, seconds=math.inf):
    """The status and the search, after so many seconds under ceilings and a last solve."""
    search = new_search(mip)
    search.solver, search.ceilings, search.noise = solver, 0, 1e-6
    model = climb(ceilings, mip, search, Clock(seconds)) or ceilings.floored(mip)
    return run_solver(mip, model, search, Clock()), search


def shop(seed, scale=1.0):
    data = job_shop.generate(4, 3, seed, max_length=20)
    return job_shop.big_m(replace(data, processing=scale * data.processing))


def sum_of_starts(mip):
    return np.array([[name.startswith("S_") for name in mip.col_names]], dtype=float)


def with_late_starts(mip):
    """A row that no window knows of, so that it takes the solver to rule a ceiling out."""
    starts = sum_of_starts(mip)
    least = starts.sum() * 0.8 * smsbench.solve(mip).primal_bound
    return mip.with_rows(sparse.csr_array(starts), np.array([least]), np.array([np.inf]), ["late"])


@SOLVERS
def test_disguised_machines_get_their_enumerated_optimum(solver):
    kinds = set()
    for seed in range(0, 160, 2):
        mip = minimising(with_objective(seed))
        if (ceilings := ceilings_of(mip)) is None:
            continue
        if seed % 4:
            ceilings.raise_by_windows(Clock())
        status, search = solved(mip, ceilings, solver)
        values = extreme_points(mip) @ mip.cost + mip.offset
        if len(values) == 0:
            assert status == "infeasible", seed
            continue
        assert status == "optimal", seed
        assert [search.cost, search.bound] == pytest.approx([values.min()] * 2, abs=1e-3), seed
        kinds.add(mip.cost.sum() > 0)
    assert len(kinds) == 2


@SOLVERS
@pytest.mark.parametrize("scale", [1.0, 0.37])
@pytest.mark.parametrize("seed", range(3))
def test_the_solver_rules_out_what_the_windows_cannot(solver, seed, scale):
    mip = with_late_starts(shop(seed, scale))
    _, search = solved(mip, ceilings_of(mip), solver)
    optimum = smsbench.solve(mip).primal_bound
    assert search.ceilings > 1
    assert search.cost == pytest.approx(optimum, abs=1e-4)
    assert all((step.dual or 0) <= optimum + 1e-4 for step in search.progress)


def test_with_a_huge_coefficient_the_solver_rules_out_no_ceiling():
    mip = with_late_starts(shop(0))
    optimum = smsbench.solve(mip).primal_bound
    idle_row = sparse.csr_array(1e7 * np.eye(1, mip.cols, mip.integer.argmax()))
    mip = mip.with_rows(idle_row, np.array([0.0]), np.array([np.inf]), ["huge"])
    _, search = solved(mip, ceilings_of(mip), "highs")
    assert search.cost == pytest.approx(optimum, abs=1e-4)
    assert search.ceilings == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_windows_raise_the_bound_but_not_past_the_optimum(seed):
    mip = shop(seed, scale=[1.0, 0.37][seed % 2])
    ceilings = ceilings_of(mip)
    before = ceilings.bound
    ceilings.raise_by_windows(Clock())
    assert before < ceilings.bound <= smsbench.solve(mip).primal_bound + 1e-6


@SOLVERS
def test_an_infeasible_shop_is_reported_as_such(solver):
    mip = shop(1)
    optimum = smsbench.solve(mip).primal_bound
    mip = replace(mip, col_upper=np.where(mip.cost != 0, optimum - 1, mip.col_upper))
    ceilings = ceilings_of(mip)
    ceilings.raise_by_windows(Clock())
    assert solved(mip, ceilings, solver)[0] == "infeasible"


def test_the_ceilings_of_an_infeasible_shop_end_though_its_makespan_has_no_bound():
    mip = shop(1)
    starts = sum_of_starts(mip)
    most = 0.6 * smsbench.solve(replace(mip, cost=starts[0])).primal_bound
    mip = mip.with_rows(sparse.csr_array(starts), np.array([-np.inf]), np.array([most]), ["early"])
    ceilings = ceilings_of(replace(shop(1), col_upper=np.where(mip.cost, np.inf, mip.col_upper)))
    status, search = solved(mip, ceilings, "highs")
    assert status == "infeasible"
    assert search.ceilings <= 8


def test_only_automatic_cuts_on_a_makespan_use_ceilings():
    mip = job_shop.big_m(job_shop.generate(6, 3, 1))
    first = smsbench.solve(mip, with_cuts=True)
    assert (first.ceilings in (0, 1), first.status, first.verdict) == (True, "optimal", "ok")
    for other in ({"ceilings": False}, {"cut_mode": "root"}, {"settings": "plain"}):
        result = smsbench.solve(mip, with_cuts=True, **other)
        assert (result.ceilings, result.primal_bound) == (None, pytest.approx(first.primal_bound))
    lone = weighted_completion.big_m(weighted_completion.generate(6, 1))
    assert smsbench.solve(lone, with_cuts=True).ceilings is None


@SOLVERS
def test_without_time_for_ceilings_the_whole_model_is_solved(solver):
    mip = with_late_starts(shop(1))
    status, search = solved(mip, ceilings_of(mip), solver, seconds=0)
    assert (search.ceilings, status) == (0, "optimal")
    assert search.cost == pytest.approx(smsbench.solve(mip).primal_bound)


def test_a_schedule_is_in_hand_before_the_first_ceiling():
    mip = job_shop.big_m(job_shop.generate(10, 8, 1))
    search = new_search(mip)
    search.solver, search.bound = "highs", LinearProgram(mip).solve(math.inf).value
    search.on_change = lambda _: search.best is None or search.clock.stop()
    search_below_ceilings(mip, smsbench.recognize(mip).structure, search, search.clock)
    assert (search.cost < math.inf, search.ceilings) == (True, 0)


@shared.needs_data
def test_a_shop_that_stays_open_gets_a_true_bound():
    result = smsbench.solve(shared.model("jssp_ft10"), with_cuts=True, time_limit=2)
    assert not result.failed
    assert (result.dual_bound or 0) <= 930
