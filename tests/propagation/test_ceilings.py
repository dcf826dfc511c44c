"""A ceiling that is wrongly ruled out gives a wrong optimum, so optima meet independent ones."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from smsbench.experiment.ceiling_solves import CeilingSolves

import smsbench
from smsbench.mip import worst_violation
from smsbench.problems import job_shop, weighted_completion
from smsbench.propagation.ceilings import Ceilings
from smsbench.solvers import SolverOptions
from smsbench.solvers.linear_program import LinearProgram
from tests.support import shared
from tests.support.disguises import with_objective
from tests.support.enumeration import extreme_points

SOLVERS = pytest.mark.parametrize("solver", ["highs", "scip"])


def ceilings_of(mip):
    """From the plain LP, whose weak bound leaves many ceilings to rule out."""
    found, lp = smsbench.recognize(mip), LinearProgram(mip).solve(math.inf)
    if lp is None or not Ceilings.fit(mip, found.network, lp):
        return None
    return Ceilings(mip, found.machines, found.network, lp)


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
        mip = with_objective(seed)
        if (ceilings := ceilings_of(mip)) is None:
            continue
        if seed % 4:
            ceilings.raise_by_windows(math.inf)
        outcome = CeilingSolves(ceilings, solver, SolverOptions()).solve(mip)
        values = extreme_points(mip) @ mip.cost + mip.offset
        if len(values) == 0:
            assert outcome.status == "infeasible", seed
            continue
        best = values.max() if mip.maximize else values.min()
        assert worst_violation(mip, outcome.point) is None, seed
        assert outcome.status == "optimal", seed
        assert [mip.objective(outcome.point), outcome.dual_bound] == pytest.approx(
            [best, best], abs=1e-3
        ), seed
        kinds.add((mip.maximize, mip.cost.sum() > 0))
    assert len(kinds) == 4


@SOLVERS
@pytest.mark.parametrize("scale", [1.0, 0.37])
@pytest.mark.parametrize("seed", range(3))
def test_the_solver_rules_out_what_the_windows_cannot(solver, seed, scale):
    mip = with_late_starts(shop(seed, scale))
    solves = CeilingSolves(ceilings_of(mip), solver, SolverOptions())
    outcome = solves.solve(mip)
    optimum = smsbench.solve(mip).primal_bound
    assert solves.tried > 1
    assert mip.objective(outcome.point) == pytest.approx(optimum, abs=1e-4)
    assert all(step.dual <= optimum + 1e-4 for step in outcome.progress)


def test_with_a_huge_coefficient_the_solver_rules_out_no_ceiling():
    mip = with_late_starts(shop(0))
    optimum = smsbench.solve(mip).primal_bound
    idle_row = sparse.csr_array(1e7 * np.eye(1, mip.cols, mip.integer.argmax()))
    mip = mip.with_rows(idle_row, np.array([0.0]), np.array([np.inf]), ["huge"])
    solves = CeilingSolves(ceilings_of(mip), "highs", SolverOptions())
    assert mip.objective(solves.solve(mip).point) == pytest.approx(optimum, abs=1e-4)
    assert solves.tried == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_windows_raise_the_bound_but_not_past_the_optimum(seed):
    mip = shop(seed, scale=[1.0, 0.37][seed % 2])
    ceilings = ceilings_of(mip)
    before = ceilings.bound
    ceilings.raise_by_windows(math.inf)
    assert before < ceilings.bound <= smsbench.solve(mip).primal_bound + 1e-6


@SOLVERS
def test_an_infeasible_shop_is_reported_as_such(solver):
    mip = shop(1)
    optimum = smsbench.solve(mip).primal_bound
    mip = replace(mip, col_upper=np.where(mip.cost != 0, optimum - 1, mip.col_upper))
    ceilings = ceilings_of(mip)
    ceilings.raise_by_windows(math.inf)
    assert CeilingSolves(ceilings, solver, SolverOptions()).solve(mip).status == "infeasible"


def test_the_ceilings_of_an_infeasible_shop_end_though_its_makespan_has_no_bound():
    mip = shop(1)
    starts = sum_of_starts(mip)
    most = 0.6 * smsbench.solve(replace(mip, cost=starts[0])).primal_bound
    mip = mip.with_rows(sparse.csr_array(starts), np.array([-np.inf]), np.array([most]), ["early"])
    ceilings = ceilings_of(replace(shop(1), col_upper=np.where(mip.cost, np.inf, mip.col_upper)))
    solves = CeilingSolves(ceilings, "highs", SolverOptions())
    assert solves.solve(mip).status == "infeasible"
    assert solves.tried <= 8


def test_only_automatic_cuts_on_a_makespan_use_ceilings():
    mip = job_shop.big_m(job_shop.generate(6, 3, 1))
    first = smsbench.solve(mip, with_cuts=True)
    assert (first.ceilings, first.status, first.verdict) == (1, "optimal", "ok")
    for other in ({"ceilings": False}, {"cut_mode": "root"}, {"settings": "plain"}):
        result = smsbench.solve(mip, with_cuts=True, **other)
        assert (result.ceilings, result.primal_bound) == (None, pytest.approx(first.primal_bound))
    lone = weighted_completion.big_m(weighted_completion.generate(6, 1))
    assert smsbench.solve(lone, with_cuts=True).ceilings is None


@SOLVERS
def test_without_time_for_ceilings_the_whole_model_is_solved(solver, monkeypatch):
    monkeypatch.setattr("smsbench.experiment.ceiling_solves._CEILING_SHARE", 0.0)
    mip = with_late_starts(shop(1))
    solves = CeilingSolves(ceilings_of(mip), solver, SolverOptions(time_limit=100))
    outcome = solves.solve(mip)
    assert (solves.tried, outcome.status) == (0, "optimal")
    assert mip.objective(outcome.point) == pytest.approx(smsbench.solve(mip).primal_bound)


def test_a_solve_that_is_killed_after_the_ceilings_keeps_their_point_and_bound(monkeypatch):
    mip, kept = with_late_starts(shop(1, scale=0.37)), []
    optimum = smsbench.solve(mip).primal_bound
    monkeypatch.setattr("smsbench.experiment.solve_job.leave_fallback", kept.append)
    smsbench.solve(mip, with_cuts=True, time_limit=math.inf)
    first, last = kept
    assert first.solution is None
    assert worst_violation(mip, last.solution) is None
    assert first.dual_bound < last.dual_bound <= optimum <= last.primal_bound + 1e-6


@shared.needs_data
def test_a_shop_that_stays_open_gets_a_true_bound():
    result = smsbench.solve(shared.model("jssp_ft10"), with_cuts=True, time_limit=2)
    assert not result.failed
    assert (result.dual_bound or 0) <= 930
