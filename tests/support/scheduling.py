"""Run a scheduling method on an instance that a test has made."""

from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.job import run_method
from smsbench.experiment.scheduling.request import ScheduleRequest


def scheduled(problem, instance, method=None, *, time_limit=60, **choices):
    """`choices` are those of `ScheduleRequest.of`: solver, options, without, relax, settings."""
    request = ScheduleRequest.of(problem, method, time_limit=time_limit, **choices)
    result = run_method(Loaded("test", instance, 0.0), request)
    assert not result.failed, result.error
    return result
