from dataclasses import replace

import numpy as np
import pytest

from smsbench.engines.mip.solver_step import report_answer
from smsbench.engines.pipeline import Pipeline
from smsbench.errors import FileError
from smsbench.experiment.job import Job, blank_result
from smsbench.experiment.known_results import Known, read_solu
from smsbench.experiment.requests import SolveRequest
from smsbench.search.gaps import primal_dual_integral
from smsbench.solvers import Outcome, Progress, Status
from tests.support.models import from_lp

ROWS = "b - a - 1e6 y >= -999997; a - b + 1e6 y >= 5"
MIP = from_lp(ROWS, objective="a + b + 0 y", binaries="y")
BEST = np.array([0.0, 3.0, 1.0])


def judge(mip, outcome, known):
    """The row of a solve whose solver gave this answer. Its bounds are costs."""
    request = SolveRequest()
    pipeline = Pipeline(mip, request.plan, "highs", request.search_settings())
    job = Job(pipeline.search, blank_result("m", request, Status.ERROR), known, lambda row: row)
    return job.run(lambda: report_answer(pipeline.frame.mip, outcome, pipeline.search))


def optimum(value):
    return Known(attained=value, bound=value, feasible=True)


@pytest.mark.parametrize(
    ("status", "point", "dual", "known", "verdict"),
    [
        ("optimal", BEST, 3, None, "ok"),
        ("optimal", BEST, 3, optimum(2.99993), "ok"),
        ("optimal", BEST, 3, Known(attained=4), "ok"),
        ("optimal", BEST, 3, optimum(2), "wrong_bound"),
        ("optimal", BEST, 3, optimum(4), "wrong_bound"),
        ("optimal", BEST, 3, Known(feasible=False), "wrong_bound"),
        ("optimal", BEST, 3, Known(unbounded=True), "wrong_bound"),
        ("time_limit", BEST, 4, None, "wrong_bound"),
        ("time_limit", None, 2, optimum(3), "unchecked"),
        ("time_limit", None, 4, Known(attained=3), "wrong_bound"),
        ("infeasible", None, None, optimum(3), "wrong_bound"),
        ("infeasible", None, None, Known(feasible=False), "ok"),
        ("infeasible", None, None, None, "unchecked"),
        ("unbounded", None, None, optimum(3), "wrong_bound"),
        ("optimal", np.array([0, 0, 0.5]), 0, None, "infeasible_solution"),
        ("optimal", np.array([0, 0, 1 - 3e-6]), 0, None, "infeasible_solution"),
    ],
)
def test_verdicts(status, point, dual, known, verdict):
    judgement = judge(MIP, Outcome(status=Status(status), point=point, dual_bound=dual), known)
    assert judgement.verdict == verdict
    assert (judgement.error is None) == (verdict in ("ok", "unchecked"))
    assert (judgement.primal_bound is not None) == (point is BEST)


def test_a_maximum_is_checked_in_its_own_sense():
    mip = from_lp(ROWS, objective="- a - b + 0 y", binaries="y", sense="Maximize")
    outcome = Outcome(status=Status.TIME_LIMIT, point=BEST, dual_bound=2)
    assert [judge(mip, outcome, optimum(v)).verdict for v in (-3, -1)] == ["ok", "wrong_bound"]


@pytest.mark.parametrize("constant", [1e6, 2e9, -2e9])
def test_a_large_constant_hides_neither_a_wrong_bound_nor_a_gap(constant):
    mip = replace(MIP, offset=constant)
    claim = Outcome(status=Status.OPTIMAL, point=BEST, dual_bound=3)
    assert judge(mip, claim, optimum(constant + 2)).verdict == "wrong_bound"
    early = judge(mip, replace(claim, dual_bound=1), None)
    assert (early.status, early.dual_bound) == ("feasible", constant + 1)
    assert early.gap == pytest.approx(2 / abs(constant), rel=1e-3)


def test_a_point_that_leans_on_a_big_m_is_repaired_and_reported_at_its_true_value():
    outcome = Outcome(status=Status.TIME_LIMIT, point=np.array([0, 2.5, 1 - 5e-7]), dual_bound=1)
    judgement = judge(MIP, outcome, None)
    assert (judgement.verdict, judgement.primal_bound) == ("ok", pytest.approx(3))


def test_the_integral_counts_a_missing_bound_as_a_full_gap():
    progress = [Progress(1, None, 50), Progress(2, 100, 50), Progress(6, 100, 90)]
    assert primal_dual_integral(progress, 0.5, 8) == pytest.approx(0.5 + 2 + 4 * 0.5 + 2 * 0.1)


def test_every_solu_tag(tmp_path):
    text = "=opt= a b 1\n=best= c 5\n=bestdual= c 2\n\n=inf= d\n=unbd= e\n=unkn= f\n=feas= g\n"
    (tmp_path / "k.solu").write_text(text)
    assert read_solu(tmp_path / "k.solu").by_instance == {
        "a b": optimum(1),
        "c": Known(attained=5, bound=2, feasible=True),
        "d": Known(feasible=False),
        "e": Known(feasible=True, unbounded=True),
        "f": Known(),
        "g": Known(feasible=True),
    }


@pytest.mark.parametrize("line", ["=opt= b", "=opt= b nan", "b 1", "=opt= a 2", "=inf= a"])
def test_a_bad_solu_line_is_named(line, tmp_path):
    (tmp_path / "k.solu").write_text(f"=opt= a 1\n{line}\n")
    with pytest.raises(FileError, match="line 2"):
        read_solu(tmp_path / "k.solu")
