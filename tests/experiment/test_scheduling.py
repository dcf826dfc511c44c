"""What a method claims is checked, not believed."""

import sys
import time

import numpy as np
import pytest

from smsbench.errors import InvalidScheduleError
from smsbench.experiment import supervised
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.job import failed_method, run_method
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.problems.contract import Method, Schedule
from smsbench.problems.weighted_completion import Instance
from smsbench.problems.weighted_completion.problem import WeightedCompletion
from smsbench.solvers import Status

BEST, WORSE, OVERLAPPING = [0, 1], [2, 0], [0, 0]  # the first two cost 4 and 5


@pytest.fixture
def result_of(monkeypatch):
    """Run a method that offers these starts and this bound, and then ends as told."""

    def result(starts, bound, ending, weight=1.0, runner=run_method):
        def method(_instance, search):
            search.raise_bound(bound)
            if starts is not None:
                search.offer(Schedule.of(starts))
            return ending() if callable(ending) else ending

        monkeypatch.setattr(sys.modules["builtins"], "scripted_method", method, raising=False)
        scripted = Method(summary="", run="builtins:scripted_method")
        monkeypatch.setitem(WeightedCompletion.methods, "scripted", scripted)
        jobs = Instance(np.array([1.0, 2.0]), np.full(2, weight), np.zeros(2))
        request = ScheduleRequest.of("weighted-completion", "scripted", time_limit=0.1)
        return runner(Loaded("two", jobs, 0.0), request)

    return result


@pytest.mark.parametrize(
    ("starts", "bound", "ending", "expected"),
    [
        (BEST, 3.2, Status.TIME_LIMIT, ("optimal", "ok", 4, 4)),
        (WORSE, 4.00001, Status.OPTIMAL, ("feasible", "ok", 5, 4)),
        (WORSE, 2.5, Status.TIME_LIMIT, ("time_limit", "ok", 5, 3)),
        (None, 3, Status.FEASIBLE, ("no_schedule", "unchecked", None, 3)),
        (BEST, 4.5, Status.OPTIMAL, ("optimal", "wrong_bound", 4, 5)),
        (BEST, 3, Status.INFEASIBLE, ("infeasible", "wrong_bound", 4, None)),
        (OVERLAPPING, 3, Status.OPTIMAL, ("error", "infeasible_solution", None, 3)),
    ],
)
def test_status_and_verdict_follow_from_the_figures(result_of, starts, bound, ending, expected):
    row = result_of(starts, bound, ending)
    assert (row.status, row.verdict, row.primal_bound, row.dual_bound) == expected


def test_a_bound_on_fractional_costs_is_not_rounded(result_of):
    row = result_of(BEST, 1.6, Status.TIME_LIMIT, weight=0.5)
    assert (row.status, row.primal_bound, row.dual_bound) == ("time_limit", 2, 1.6)


def test_tiny_costs_are_not_proved_by_their_size(result_of):
    row = result_of(WORSE, 0, Status.OPTIMAL, weight=1e-12)
    assert row.status == "feasible"


def test_a_method_that_overruns_is_killed_and_leaves_its_schedule(result_of, monkeypatch):
    def runner(instance, request):
        def failed(failure):
            return failed_method("two", request, failure, failure.cause)

        return supervised.run_supervised(lambda: run_method(instance, request), 60, failed, id)

    monkeypatch.setattr(supervised, "kill_time", lambda _limit: 2.0)
    row = result_of(WORSE, 3, lambda: time.sleep(60), runner=runner)
    assert (row.status, row.primal_bound, row.dual_bound) == ("time_limit", 5, 3)
    assert [slot.job for slot in row.slots] == ["2", "1"]
    assert "killed" in row.error


def test_the_checker_sees_an_overlap_of_one_millisecond_of_an_epoch():
    jobs = Instance(np.ones(2), np.ones(2), np.full(2, 1.7e12))
    with pytest.raises(InvalidScheduleError, match="1 and 2 overlap"):
        WeightedCompletion().check(jobs, Schedule.of([1.7e12, 1.7e12]))
