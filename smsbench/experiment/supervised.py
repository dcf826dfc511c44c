"""Run a job in a process of its own, so that an overrun or Ctrl-C still leaves a row."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias, TypeVar

from smsbench.experiment.records import SolveResult
from smsbench.experiment.worker import INTERRUPTED, Failure, Limits, Worker, kill_time
from smsbench.search import Snapshot

Row = TypeVar("Row", bound=SolveResult)
Show: TypeAlias = Callable[[Snapshot], object]


def run_supervised(
    job: Callable[[], Row], time_limit: float, failed: Callable[[Failure], Row], show: Show
) -> Row:
    """After Ctrl-C, the row so far has the error `INTERRUPTED`."""
    with Worker(job, Limits(seconds=kill_time(time_limit))) as worker:
        result = worker.result(show)
    row = failed(result) if isinstance(result, Failure) else result
    return replace(row, error=INTERRUPTED) if worker.got_ctrl_c else row
