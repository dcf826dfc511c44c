import numpy as np
import pytest

import smsbench
from smsbench.cuts.modes import add_cuts
from smsbench.problems import weighted_completion
from smsbench.search import Clock
from tests.support import shared
from tests.support.models import from_lp, three_jobs


def cuts_of(mip, strengthened):
    """Each added row as ({column: coefficient}, right side)."""
    dense = strengthened.matrix[mip.rows :].toarray()
    return [
        ({mip.col_names[c]: row[c] for c in np.flatnonzero(row)}, side)
        for row, side in zip(dense, strengthened.row_lower[mip.rows :], strict=True)
    ]


def test_equal_release_dates_give_one_row_per_job():
    mip = three_jobs()
    assert cuts_of(mip, smsbench.strengthen(mip, cuts="release")) == [
        ({"x1": 1, "y12": 2, "y13": 4}, 6),
        ({"x2": 1, "y12": -3, "y23": 4}, 4),
        ({"x3": 1, "y13": -3, "y23": -2}, 0),
    ]


def test_a_release_row_splits_a_job_at_the_threshold():
    # Threshold r2 = 2, for job 3: job 1 has 1 late and 2 early units.
    # x3 >= 2 y23 + y13 + 2 y23 + 2 ((1 - y12) + y13 - 1)
    mip = three_jobs(bounds="x2 >= 2")
    row = ({"x3": 1, "y12": 2, "y13": -3, "y23": -4}, 0)
    assert row in cuts_of(mip, smsbench.strengthen(mip, cuts="release"))


def test_a_precedence_row_counts_the_job_in_between():
    mip = three_jobs("x3 - x1 >= 3")
    assert cuts_of(mip, smsbench.strengthen(mip, cuts="precedence")) == [
        ({"x1": -1, "x3": 1, "y12": -2, "y23": -2}, 1)
    ]


def test_a_binary_that_orders_two_pairs_is_merged():
    rows = """x2 - x1 >= 3; x3 - x1 - 99 y >= -96; x1 - x3 + 99 y >= 4;
              x3 - x2 - 99 y >= -97; x2 - x3 + 99 y >= 4"""
    mip = from_lp(rows, binaries="y")
    assert ({"x3": 1, "y": -5}, 0) in cuts_of(mip, smsbench.strengthen(mip, cuts="release"))


def test_jobs_without_a_release_date_get_no_release_row():
    mip = three_jobs(bounds="x1 free; x2 free; x3 free")
    assert smsbench.strengthen(mip, cuts="release") is mip


def test_a_stand_in_for_minus_infinity_makes_no_huge_coefficient():
    mip = three_jobs(bounds="x1 >= -1e12")
    assert abs(smsbench.strengthen(mip, cuts="release").matrix.data).max() == 99


def test_strengthening_twice_adds_nothing():
    once = smsbench.strengthen(
        shared.SAMPLES / "weighted_completion_10_setups.lp", cut_mode="static"
    )
    assert smsbench.strengthen(once, cut_mode="static") is once


def test_cut_names_avoid_those_of_the_model():
    strengthened = smsbench.strengthen(
        three_jobs("sms_release_2: x1 + x2 + x3 <= 90"), cuts="release"
    )
    assert strengthened.row_names[-3:] == ("sms_release_1", "sms_release_3", "sms_release_4")


def test_dominance_runs_only_when_named_and_warns(caplog):
    mip = three_jobs(bounds="x3 >= 3", objective="10 x3")
    assert smsbench.solve(mip, with_cuts=True).cuts_exact
    assert not caplog.records
    result = smsbench.solve(mip, cuts=["dominance"])
    assert (result.cuts, result.cuts_exact) == (1, False)
    assert "can remove the optimum" in caplog.text


def test_a_large_machine_gets_its_budget_and_a_notice(caplog):
    mip = weighted_completion.big_m(weighted_completion.generate(400, seed=0))
    strengthened = smsbench.strengthen(mip, cuts="release")
    assert 490_000 < strengthened.nonzeros - mip.nonzeros <= 500_000
    assert "budget of 500,000 nonzeros" in caplog.text
    assert np.count_nonzero(strengthened.matrix[mip.rows :][:, :400].sum(axis=0)) == 400


def test_a_small_budget_keeps_most_of_the_gain():
    mip = weighted_completion.big_m(weighted_completion.generate(30, seed=3))
    none, few, all_rows = (
        smsbench.solve(mip, cuts="release", max_nonzeros=budget, relax=True)
        for budget in (0, 3000, 10**6)
    )
    assert few.cuts < all_rows.cuts / 5
    assert few.dual_bound - none.dual_bound > 0.75 * (all_rows.dual_bound - none.dual_bound) > 0


def test_the_budget_is_shared_between_machines():
    mip = smsbench.read(shared.SAMPLES / "job_shop_6x4.mps.gz")
    added = smsbench.strengthen(mip, cuts="release", max_nonzeros=100).matrix[mip.rows :]
    assert added.nnz <= 100
    for machine in smsbench.recognize(mip).machines:
        assert added[:, machine.columns].nnz > 0


def test_no_time_gives_no_cuts_and_says_so(caplog):
    mip = three_jobs()
    structure = smsbench.recognize(mip).structure
    assert add_cuts(mip, structure, None, "static", 100, Clock(0)).mip is mip
    assert "the time for cuts" in caplog.text


@shared.needs_data
@pytest.mark.parametrize("profile", ["default", "thesis"])
def test_murg_has_the_published_cut_counts_and_bound(profile):
    mip = shared.model("neos-3046615-murg")
    every = smsbench.solve(mip, cuts="release,precedence,dominance", profile=profile, relax=True)
    generated = {row.family: row.generated for row in every.cut_rows}
    assert generated == {"release": 256, "precedence": 0, "dominance": 9}
    assert smsbench.solve(mip, relax=True).dual_bound == pytest.approx(192)
    assert (
        1556 <= smsbench.solve(mip, with_cuts=True, profile=profile, relax=True).dual_bound < 1600
    )


@shared.needs_data
def test_scip_proves_murg_with_cuts():
    solu = shared.DATA / "miplib" / "miplib2017-v36.solu"
    mip = shared.model("neos-3046615-murg")
    result = smsbench.solve(mip, with_cuts=True, solver="scip", solu=solu, time_limit=120)
    assert (result.status, result.verdict) == ("optimal", "ok")
    assert result.primal_bound == pytest.approx(1600)


@shared.needs_data
def test_dominance_loses_the_optimum_where_jobs_are_paid_to_be_late():
    path = shared.DATA / "inputs" / "late-job-first.lp"
    assert smsbench.solve(path, with_cuts=True).primal_bound == pytest.approx(30)
    assert smsbench.solve(path, cuts="dominance").primal_bound == pytest.approx(37)
