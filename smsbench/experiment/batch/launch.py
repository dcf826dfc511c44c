"""Give one job a process of its own, and make a row of whatever becomes of it."""

import math
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from smsbench.errors import FileError
from smsbench.experiment.batch.environment import this_environment
from smsbench.experiment.batch.finished import Finished, failed
from smsbench.experiment.batch.jobs import Job, RecognizeTask, ScheduleTask
from smsbench.experiment.batch.sources import digest_of
from smsbench.experiment.instances import Instance
from smsbench.experiment.permutation import permuted
from smsbench.experiment.recognize_job import recognize_instance
from smsbench.experiment.scheduling.job import load_method, run_method
from smsbench.experiment.solve_job import load_code, solve_model
from smsbench.experiment.worker import Failure, Limits, Worker, kill_time, start_clock
from smsbench.files import os_cause
from smsbench.mip import Mip
from smsbench.recognition import load_kernels
from smsbench.search.clock import Clock
from smsbench.solvers import Status

# Reading is outside the time limit, but must not hang. MIPLIB's largest files take minutes.
_READING_SECONDS = 1800.0


class RunningJob:
    """Starts at once. `worker.stop()` ends it."""

    def __init__(self, job: Job, memory_limit_mb: float | None, log_path: Path) -> None:
        self.job = job
        self._environment = this_environment()
        if isinstance(job.task, RecognizeTask):
            load_kernels()
        elif isinstance(job.task, ScheduleTask):
            load_method(job.task.request)
        else:
            load_code(job.task.request)
        write_log(log_path, b"")  # a full disk must stop the run, not pass as the job's failure
        limits = Limits(
            kill_time(job.task.time_limit), memory_limit_mb or math.inf, _READING_SECONDS
        )
        self.worker = Worker(partial(_perform, job), limits, log_path)

    def poll(self) -> Finished | None:
        result = self.worker.poll()
        if result is None:
            return None
        if isinstance(result, Failure):
            result = failed(self.job, result, self._environment)
        if result.row.error is None:
            return result
        # Tables get published, and the folders of this machine are nobody's business.
        path = self.job.source.path
        error = result.row.error.replace(str(path), path.name)
        return replace(result, row=replace(result.row, error=error))


def log_name(job: Job) -> str:
    """Readable, yet safe whatever the instance and the variant are called."""
    words = "_".join((job.source.name, *job.task.words)).replace("seed ", "seed")
    return f"{re.sub(r'[^A-Za-z0-9_+-]', '-', words)[:150]}_{job.key[:8]}.log"


def write_log(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise FileError(path, f"cannot write: {os_cause(error)}") from error


@dataclass(frozen=True)
class _OffTheClock(Instance):
    def read(self) -> Mip:
        mip = super().read()
        start_clock()
        return mip


def _perform(job: Job) -> Finished:
    source, task = job.source, job.task
    if isinstance(task, ScheduleTask):
        assert source.loaded is not None
        start_clock()
        return Finished(run_method(source.loaded, task.request, log=True), this_environment())
    try:
        if digest_of(source.path) != source.digest:
            raise FileError(source.path, "the file is not the one that the run started with")
    except FileError as error:
        return failed(job, Failure(Status.ERROR, error.cause))
    instance = _OffTheClock(source.path)
    if isinstance(task, RecognizeTask):
        found = recognize_instance(instance, task.profile, task.time_limit)
        return Finished(found.row, this_environment())
    reading = Clock()
    mip = instance.read()
    read_s = reading.seconds
    if task.permute:
        mip = permuted(mip, task.request.seed)
        start_clock()
    result = solve_model(mip, task.request, read_s=read_s, log=True)
    return Finished(replace(result, solution=None), this_environment())
