"""What a job leaves behind, and its form in the store."""

import json
from dataclasses import dataclass, fields
from typing import Any

from smsbench.experiment.batch.environment import Environment
from smsbench.experiment.batch.jobs import Job, RecognizeTask, ScheduleTask
from smsbench.experiment.records import CutRow, RecognitionRow, SolveResult, Verdict
from smsbench.experiment.scheduling.job import failed_method
from smsbench.experiment.solve_job import failed_solve
from smsbench.experiment.worker import Failure
from smsbench.solvers import Status

_STORED = {each.name for row in (RecognitionRow, SolveResult) for each in fields(row)} - {
    "remarks",
    "solution",
    "values",
    "model",
    "data",
}


@dataclass(frozen=True)
class Finished:
    """A solve's row has not met the known optima yet.

    `environment` is None if the job never got to run. Such a row is shown but not stored.
    """

    row: RecognitionRow | SolveResult
    environment: Environment | None = None

    @property
    def was_interrupted(self) -> bool:
        return self.row.status == Status.INTERRUPTED

    @property
    def broke_down(self) -> bool:
        """Whether it ended in an error or was killed. A wrong answer is still an answer."""
        row = self.row
        timed = row.solve_s if isinstance(row, SolveResult) else row.total_s
        killed = row.status == Status.TIME_LIMIT and row.error is not None and timed is None
        return killed or row.status in (Status.ERROR, Status.MEMORY_LIMIT)


def failed(job: Job, failure: Failure, environment: Environment | None = None) -> Finished:
    source, task = job.source, job.task
    error = failure.cause_for(source.path.name)
    row: RecognitionRow | SolveResult
    if isinstance(task, RecognizeTask):
        status = "time_limit" if failure.status is Status.TIME_LIMIT else "error"
        row = RecognitionRow(instance=source.name, profile=task.profile, status=status, error=error)
    elif isinstance(task, ScheduleTask):
        row = failed_method(source.name, task.request, failure, error)
    else:
        row = failed_solve(source.name, task.request, failure, error)
    return Finished(row, environment)


def encode(finished: Finished) -> str:
    row = {key: value for key, value in vars(finished.row).items() if key in _STORED}
    record = {"row": row, "environment": finished.environment}
    return json.dumps(record, default=_plain)


def decode(text: str, job: Job) -> Finished:
    """Under the names that `job` has now: a file or a variant may have been renamed."""
    record = json.loads(text)
    cells = record["row"] | {"instance": job.source.name}
    row: RecognitionRow | SolveResult
    if isinstance(job.task, RecognizeTask):
        row = RecognitionRow(**cells)
    else:
        names = {"instance": job.source.name, "variant": job.task.request.variant}
        cells |= names
        cells["status"], cells["verdict"] = Status(cells["status"]), Verdict(cells["verdict"])
        cells["cut_rows"] = tuple(CutRow(**cut | names) for cut in cells["cut_rows"])
        row = SolveResult(**cells)
    place = record["environment"]
    versions = tuple(map(tuple, place["versions"]))
    return Finished(
        row, Environment(place["cpu"], place["cores"], versions, place.get("fingerprint"))
    )


def _plain(value: Any) -> Any:
    """numpy's scalars as Python's, and dataclasses as mappings."""
    return value.item() if hasattr(value, "item") else vars(value)
