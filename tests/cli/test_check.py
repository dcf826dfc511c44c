import pytest

from smsbench.cli.check import check
from smsbench.cuts.inequalities import Inequalities
from smsbench.experiment.records import Verdict
from smsbench.experiment.requests import CutRequest, SolveRequest
from smsbench.experiment.solve_job import solve_model
from smsbench.mip import read
from smsbench.solvers import Status
from tests.analysis.folders import (
    cut,
    failure,
    invoke,
    recognition,
    relaxation,
    solve,
    write_folder,
)
from tests.support.shared import SAMPLES


@pytest.fixture
def compare(tmp_path):
    def compare(new, old, *flags, status):
        folders = write_folder(tmp_path / "new", new), write_folder(tmp_path / "old", old)
        return invoke(check, folders[0], "--against", folders[1], *flags, status=status).output

    return compare


def test_it_fails_when_a_cut_family_is_weakened(compare, monkeypatch):
    mip = read(SAMPLES / "weighted_completion_12.mps.gz")

    def lp_bound():
        return [solve_model(mip, SolveRequest(cuts=CutRequest(families=("release",)), relax=True))]

    baseline = lp_bound()
    assert "1 LP bound" in compare(lp_bound(), baseline, status=0)
    at_least = Inequalities.at_least
    monkeypatch.setattr(Inequalities, "at_least", lambda self, side: at_least(self, side - 0.1))
    assert "weaker LP bound: weighted_completion_12" in compare(lp_bound(), baseline, status=1)


@pytest.mark.parametrize(
    ("new", "old", "finding"),
    [
        ([solve(verdict=Verdict.WRONG_BOUND)], [solve(verdict=Verdict.WRONG_BOUND)], "wrong verd"),
        ([solve(), solve("b", verdict=Verdict.INFEASIBLE_SOLUTION)], [solve()], "wrong verdict: b"),
        ([solve()], [solve(), solve(seed=1)], "missing row: a (baseline, highs, default, seed 1)"),
        ([solve()], [solve(), solve(time_limit_s=5.0)], "missing row"),
        ([solve()], [solve(), recognition()], "missing row: a (recognition, default)"),
        ([solve()], [solve(), cut()], "release cuts"),
        ([solve(variant="lp")], [relaxation(5.0)], "missing row"),
        ([failure()], [solve()], "failed: a (baseline, highs, default, seed 0): it crashed"),
        ([solve(status=Status.INTERRUPTED)], [solve()], "seed 0): interrupted"),
        ([solve(), failure("b")], [solve()], "failed: b"),
        ([recognition(filtered_max_jobs=10)], [recognition()], "filtered_max_jobs 10, was 9"),
        ([recognition(status="time_limit")], [recognition()], "failed: a"),
        ([solve(machines=1)], [solve(machines=2)], "machines 1, was 2"),
        ([solve(cuts_exact=False)], [solve()], "inexact cuts"),
        ([solve(primal_bound=51.0)], [solve()], "optimum 51, was 50"),
        ([solve(status=Status.INFEASIBLE, primal_bound=None)], [solve()], "was optimal"),
        ([relaxation(999.99)], [relaxation(1000.0)], "weaker LP bound"),
        ([relaxation(-4.0, sense="max")], [relaxation(-5.0, sense="max")], "weaker LP bound"),
        ([relaxation(6.0, sense=None)], [relaxation(5.0, sense=None)], "sense is unknown"),
        ([relaxation(None, status=Status.TIME_LIMIT)], [relaxation(5.0)], "changed LP status"),
    ],
)
def test_it_names_each_regression(compare, new, old, finding):
    output = compare(new, old, status=1)
    assert finding in output
    assert "failed with 1 finding:" in output


@pytest.mark.parametrize(
    ("new", "old", "remark"),
    [
        ([relaxation(6.0)], [relaxation(5.0)], "note: stronger LP bound"),
        ([relaxation(4.0, sense="max")], [relaxation(5.0, sense="max")], "note: stronger"),
        ([relaxation(6.0, sense=None), solve(sense=None)], [relaxation(5.0, sense=None)], "strong"),
        ([relaxation(1000.0 - 1e-5)], [relaxation(1000.0)], "passed"),
        ([solve(total_s=90.0, nodes=9999, root_bound=1.0, time_limit_s=99.0)], [solve()], "passed"),
        ([solve(status=Status.TIME_LIMIT)], [solve()], "note: no longer finishes"),
        ([solve(), solve("b")], [solve()], "lacks 1 row"),
        ([failure()], [failure()], "no result in the baseline either"),
    ],
)
def test_it_passes_gains_and_noise(compare, new, old, remark):
    assert remark in compare(new, old, status=0)


@pytest.mark.parametrize("origin", [1_700_000_000.0, None])
def test_a_calendar_origin_hides_no_change(compare, origin):
    """The baseline is an old folder, which records no origin."""

    def rows(optimum, lp_bound, **more):
        value, root = 1_700_000_000 + optimum, 1_700_000_000 + lp_bound
        solved = solve(primal_bound=value, dual_bound=value, root_bound=root, **more)
        return [solved, relaxation(root, **more)]

    output = compare(rows(72, 30.5, objective_origin=origin), rows(59, 31), status=1)
    assert "optimum 1700000072, was 1700000059" in output
    assert "weaker LP bound: a (lp, highs, default, seed 0, relax): 1700000030.5, was" in output
    compare(rows(59.00001, 31.00001, objective_origin=origin), rows(59, 31), status=0)


def test_a_large_objective_that_does_vary_keeps_its_relative_tolerance(compare):
    old = solve(primal_bound=5e9, dual_bound=5e9, root_bound=4e9)
    compare([solve(primal_bound=5e9 + 50, dual_bound=5e9 + 50, root_bound=4e9)], [old], status=0)


@pytest.mark.parametrize("row", [solve, recognition])
@pytest.mark.parametrize(("now", "before", "status"), [(2.1, 1, 1), (1.9, 1, 0), (0.1, 0.01, 0)])
def test_time_counts_past_the_ratio_and_the_floor(compare, row, now, before, status):
    output = compare([row(total_s=now)], [row(total_s=before)], "--time-ratio", 2, status=status)
    assert ("slower" in output) == bool(status)


@pytest.mark.parametrize("flags", [("--time-ratio", "nan"), ("--time-floor", 1)])
def test_a_time_rule_that_cannot_fail_is_wrong_usage(compare, flags):
    assert "--time-ratio" in compare([solve()], [solve()], *flags, status=2)


def test_a_baseline_without_rows_is_refused(tmp_path):
    table = write_folder(tmp_path, [solve()]) / "solves.csv"
    table.write_text(table.read_text().splitlines()[0])
    assert "nothing to check" in invoke(check, tmp_path, "--against", tmp_path, status=1).stderr
