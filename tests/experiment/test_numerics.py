"""Models whose numbers are awkward enough for rounding to matter."""

import math
from dataclasses import replace

import numpy as np
import pytest

import smsbench
from smsbench.experiment.known_results import Known
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.solve_job import solve_model
from smsbench.problems import job_shop, weighted_completion
from smsbench.propagation.windows import WindowTightener
from smsbench.search import Clock
from tests.support.models import from_lp, three_jobs

EPOCH = 1_700_000_000_000
BOTH = {"with_cuts": True, "warm_start": True, "time_limit": math.inf}


@pytest.mark.parametrize("mode", ["static", "root"])
def test_an_order_that_fits_exactly_survives_at_epoch_milliseconds(mode):
    bounds = f"x1 = {EPOCH}; {EPOCH} <= x2 <= {EPOCH + 3}; {EPOCH} <= x3 <= {EPOCH + 5}"
    mip = three_jobs(bounds=bounds)
    point = np.array([EPOCH, EPOCH + 3, EPOCH + 5, 1, 1, 1], dtype=float)
    strengthened = smsbench.strengthen(mip, cut_mode=mode)
    assert strengthened.rows > mip.rows
    assert (strengthened.matrix @ point >= strengthened.row_lower).all()


@pytest.mark.parametrize("lower", [-1e19, -1e12, -math.inf])
def test_a_huge_bound_on_a_cost_does_not_swallow_the_other_costs(lower):
    rows = "z - x1 >= 3; z - x2 >= 2; z - x3 >= 24"
    mip = three_jobs(rows, objective="z - 100 y12 - 100 y23", bounds="z free")
    mip = replace(mip, col_lower=np.append(lower, mip.col_lower[1:]))
    structure = replace(smsbench.recognize(mip).structure, lower=mip.col_lower)
    tight = WindowTightener(mip, structure).tightened(-171, Clock())
    assert tight.col_upper[0] >= 29
    assert smsbench.solve(mip, **BOTH).primal_bound == pytest.approx(-171)


@pytest.mark.parametrize("upper", [1e17, 9.2e18])
def test_huge_windows_with_maximal_lags_are_solved(upper):
    bounds = "; ".join(f"x{j} <= {upper}" for j in (1, 2, 3))
    mip = three_jobs(
        "x2 - x1 <= 6; x1 - x2 <= 6; x3 - x1 <= 5", objective="- y12 + y13", bounds=bounds
    )
    assert smsbench.solve(mip, **BOTH).primal_bound == pytest.approx(-1)


def test_windows_that_collapse_to_rounding_noise_end_the_shaving():
    rows = """x2 - x1 - 9 y12 >= -8.9; x1 - x2 + 9 y12 >= 0.2; x3 - x1 - 9 y13 >= -8.9;
              x1 - x3 + 9 y13 >= 0.3; x3 - x2 - 9 y23 >= -8.8; x2 - x3 + 9 y23 >= 0.3"""
    bounds = "x1 <= 0; x2 <= 0.1; x3 <= 0.3"
    mip = from_lp(rows, objective="- x3 - x2", bounds=bounds, binaries="y12 y13 y23")
    tight = WindowTightener(mip, smsbench.recognize(mip).structure).tightened(-0.4, Clock())
    assert (tight.col_lower[tight.integer] == 1).all()


def test_scip_solves_with_cuts_what_the_root_loop_cannot_load():
    mip = three_jobs("1e16 u + w >= 1")
    assert smsbench.solve(mip, solver="scip", **BOTH).primal_bound == pytest.approx(10)


def with_tiny_costs(mip):
    return replace(mip, cost=1e-9 * mip.cost, offset=1e-9 * (mip.offset + 5))


@pytest.mark.parametrize("switches", [{}, {"with_cuts": True}, BOTH], ids=["none", "cuts", "both"])
@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_tiny_costs_get_the_optimum_of_the_same_costs_in_a_larger_unit(solver, switches, caplog):
    lone = weighted_completion.big_m(weighted_completion.generate(6, 2))
    for mip in (lone, job_shop.big_m(job_shop.generate(4, 3, 1))):
        best = 1e-9 * (smsbench.solve(mip).primal_bound + 5)
        row = smsbench.solve(with_tiny_costs(mip), solver=solver, **switches)
        assert (row.status, row.verdict) == ("optimal", "ok")
        assert [row.primal_bound, row.dual_bound] == pytest.approx([best, best], rel=1e-6, abs=0)
        assert 0 < row.root_bound <= row.primal_bound
    assert "the solver gets them times 2^" in caplog.text


@pytest.mark.parametrize(("factor", "verdict"), [(1.0, "ok"), (0.9, "wrong_bound")])
def test_tiny_optima_are_held_against_known_values(factor, verdict):
    mip = three_jobs()
    known = factor * 1e-9 * (smsbench.solve(mip).primal_bound + 5)
    row = solve_model(with_tiny_costs(mip), SolveRequest(), Known(known, known))
    assert row.verdict == verdict
    assert ("1.5e-08 cuts off" in (row.error or "")) == (verdict != "ok")


def test_tiny_costs_that_cannot_be_scaled_get_a_warning(caplog):
    mip = with_tiny_costs(three_jobs())
    solve_model(mip, SolveRequest(solver_options={"objective_bound": 1e-6}))
    smsbench.solve(replace(mip, offset=1e9))
    assert caplog.text.count("scale the objective") == 2
