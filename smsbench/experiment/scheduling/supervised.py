"""Run a method in a process of its own, so that an overrun or Ctrl-C still leaves a schedule."""

import logging
import threading
from functools import partial

from smsbench.experiment.known_results import Known
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.job import (
    ScheduleResult,
    failed_method,
    load_method,
    run_method,
)
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.experiment.worker import Failure, Limits, Worker, kill_time
from smsbench.solvers import Status

log = logging.getLogger(__name__)

INTERRUPTED = "interrupted"
_LONGEST_LOAD_SECONDS = 5.0


def run_supervised(
    instance: Loaded, request: ScheduleRequest, known: Known | None, *, solver_log: bool
) -> ScheduleResult:
    """After Ctrl-C, the result so far has the error `INTERRUPTED`."""
    _load_with_notice(request)
    call = partial(run_method, instance, request, known, log=solver_log)
    with Worker(call, Limits(seconds=kill_time(request.common.time_limit))) as worker:
        try:
            result = worker.result()
        except KeyboardInterrupt:
            if worker.fallback is None:
                raise
            so_far = Failure(Status.TIME_LIMIT, INTERRUPTED, True, worker.seconds, worker.fallback)
            return failed_method(instance.name, request, so_far, INTERRUPTED)
    if isinstance(result, Failure):
        return failed_method(instance.name, request, result, result.cause_for(instance.name))
    return result


def _load_with_notice(request: ScheduleRequest) -> None:
    text = f"compiling {request.method}; this happens once, and is not part of the time limit"
    notice = threading.Timer(_LONGEST_LOAD_SECONDS, log.warning, [text])
    notice.start()
    try:
        load_method(request)
    finally:
        notice.cancel()
        notice.join()  # no thread may be left when the worker is forked
