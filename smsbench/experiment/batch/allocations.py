"""Notice Slurm allocations that end before their worker connects. Dask waits for those forever."""

import logging
import subprocess
from collections.abc import Collection
from pathlib import Path
from typing import Any

from smsbench.errors import SmsbenchError
from smsbench.search import Clock

log = logging.getLogger(__name__)

MOST_FAILURES = 3
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 1.0, 30.0  # between two calls of squeue
_SQUEUE_SECONDS = 60
_ENDED = {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "TIMEOUT"}
_ENDED |= {"OUT_OF_MEMORY"}
_SHOWN_LINES = 10


class Allocations:
    """Those of a `SLURMCluster`. A failure is a round of them that ended unconnected."""

    def __init__(self, cluster: Any, wanted: int, logs: Path) -> None:
        self._cluster, self._wanted, self._logs = cluster, wanted, logs
        self._connected: set[str] = set()
        self._failures = 0
        self._pause = _FIRST_PAUSE_SECONDS
        self._next_look = Clock(self._pause)
        self._has_warned = False

    def provide(self) -> None:
        """Submit what is missing. Raises once new allocations keep failing and none is left."""
        working, waiting = self._cluster.sync(self._states)
        if working - self._connected:
            self._connected |= working
            self._failures = 0
        if waiting and self._next_look.is_out:
            self._pause = min(1.5 * self._pause, _LONGEST_PAUSE_SECONDS)
            self._next_look = Clock(self._pause)
            if ended := sorted(waiting.keys() - self._queued(waiting)):
                self._give_up(ended, [waiting.pop(job) for job in ended])
        if self._failures < MOST_FAILURES:
            self._submit()
        elif not (working or waiting):
            raise SmsbenchError(
                f"{MOST_FAILURES} times, Slurm's allocations ended before they connected; "
                f"check the prologue and the interface, and their output in {self._logs}"
            )

    async def _states(self) -> tuple[set[str], dict[str, Any]]:
        """The ids of connected allocations, and by id the names of those that never were."""
        names = {str(worker.name) for worker in self._cluster.scheduler.workers.values()}
        jobs = {str(job.job_id): name for name, job in self._cluster.workers.items() if job.job_id}
        working = {job for job, name in jobs.items() if str(name) in names}
        return working, {job: jobs[job] for job in jobs.keys() - working - self._connected}

    def _submit(self) -> None:
        async def scale() -> None:
            self._cluster.scale(jobs=self._wanted)
            await self._cluster  # or a refusal by sbatch would go unnoticed

        try:
            self._cluster.sync(scale)
        except RuntimeError as error:
            reason = str(error).rpartition("stderr:")[2].strip()
            raise SmsbenchError(f"sbatch refused the allocation: {reason}") from error

    def _give_up(self, jobs: list[str], names: list[Any]) -> None:
        self._failures += 1
        self._pause = _FIRST_PAUSE_SECONDS
        self._next_look = Clock(self._pause)
        self._cluster.sync(self._cluster.scale_down, names)
        log.warning("Slurm job %s ended before it connected; %s", jobs[0], self._output(jobs[0]))

    def _queued(self, jobs: Collection[str]) -> set[str]:
        """Which of these Slurm still has waiting or running; all of them if it does not answer."""
        command = ["squeue", "-h", "-o", "%i %T", "-j", ",".join(jobs)]
        try:
            answer = subprocess.run(
                command, capture_output=True, errors="replace", timeout=_SQUEUE_SECONDS, check=False
            )
            if answer.returncode == 0 or "invalid job id" in answer.stderr.lower():
                lines = (line.split() for line in answer.stdout.splitlines())
                return {words[0] for words in lines if words and _ENDED.isdisjoint(words)}
            cause = answer.stderr.strip()
        except (OSError, subprocess.TimeoutExpired) as error:
            cause = str(error)
        if not self._has_warned:
            log.warning("squeue fails, so an allocation that dies may go unnoticed: %s", cause)
        self._has_warned = True
        return set(jobs)

    def _output(self, job: str) -> str:
        paths = sorted(self._logs.glob(f"*-{job}.*"), key=lambda path: path.suffix != ".out")
        lines = [line for p in paths for line in p.read_text(errors="replace").splitlines()]
        if not lines:
            return f"it left no output in {self._logs}"
        return "its output ends: " + " | ".join(line[:300] for line in lines[-_SHOWN_LINES:])
