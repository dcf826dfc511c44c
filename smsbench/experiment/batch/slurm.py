"""Dask workers in Slurm allocations, through dask-jobqueue."""

import math
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from smsbench.errors import OptionError, SmsbenchError
from smsbench.experiment.batch.allocations import Allocations
from smsbench.experiment.batch.config import Config, Slurm
from smsbench.experiment.batch.jobs import Job
from smsbench.experiment.worker import kill_time

# Dask's worker and the process that watches the job live in the allocation too.
_OVERHEAD_MB = 1000


def job_script(config: Config, jobs: Sequence[Job]) -> str:
    """What sbatch would be given for each allocation. Starts nothing."""
    job = _jobqueue().slurm.SLURMJob("SCHEDULER", name="WORKER", **_allocation(config, jobs))
    return str(job.job_script())


@contextmanager
def slurm_cluster(
    config: Config, jobs: Sequence[Job], logs: Path
) -> Iterator[tuple[str, Callable[[], None]]]:
    """The address of a scheduler in this process, and a call that submits the allocations.

    Calling it again replaces those that have ended. Leaving the block cancels them all.
    """
    allocation = _allocation(config, jobs)
    if shutil.which("sbatch") is None:
        raise SmsbenchError("sbatch is not on the PATH; start the run on a Slurm login node")
    with _jobqueue().SLURMCluster(
        job_cls=_job_class(),
        log_directory=str(logs.absolute()),
        scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **allocation,
    ) as cluster:
        wanted = min(config.executor.jobs or 1, len(jobs))
        yield cluster.scheduler_address, Allocations(cluster, wanted, logs).provide


def _allocation(config: Config, jobs: Sequence[Job]) -> dict[str, Any]:
    slurm, memory_mb = config.executor, config.memory_limit_mb
    assert isinstance(slurm, Slurm)
    assert memory_mb is not None
    longest = max((kill_time(job.task.time_limit) for job in jobs), default=0)
    if longest >= _seconds(slurm.walltime):
        raise OptionError(
            f"a job may take {longest:.0f} s, which the walltime {slurm.walltime} does not cover"
        )
    return {
        "job_name": "smsbench",
        "queue": slurm.queue,
        "account": slurm.account,
        "walltime": slurm.walltime,
        "interface": slurm.interface,
        "job_script_prologue": list(slurm.prologue),
        "job_extra_directives": list(slurm.directives),
        # One Dask thread, so one job at a time; the solver gets all of the allocation's CPUs.
        "cores": 1,
        "processes": 1,
        "job_cpu": config.threads,
        "memory": f"{math.ceil(memory_mb) + _OVERHEAD_MB}MiB",
        "job_mem": f"{math.ceil(memory_mb) + _OVERHEAD_MB}M",
    }


def _seconds(walltime: str) -> int:
    """
    >>> _seconds("01:30:00"), _seconds("2-00:00:10")
    (5400, 172810)
    """
    parts = reversed(re.split("[-:]", walltime))
    return sum(int(part) * unit for part, unit in zip(parts, (1, 60, 3600, 86400), strict=False))


def _job_class() -> type:
    from distributed.deploy.spec import ProcessInterface

    class Allocation(_jobqueue().slurm.SLURMJob):  # type: ignore[misc]
        async def close(self) -> None:
            # dask-jobqueue 0.9 leaves the status as it was, which Dask asserts on when it closes.
            await super().close()
            await ProcessInterface.close(self)

    return Allocation


def _jobqueue() -> Any:
    try:
        import dask_jobqueue
    except ModuleNotFoundError as error:
        advice = "install smsbench with its extra: pip install '.[cluster]'"
        raise SmsbenchError(f"the slurm executor needs {error.name}; {advice}") from error
    return dask_jobqueue
