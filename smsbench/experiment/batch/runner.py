"""Run the jobs of a plan that the store lacks, and keep the tables up to date."""

import logging
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace

from smsbench.errors import SmsbenchError
from smsbench.experiment.batch.config import Local
from smsbench.experiment.batch.finished import Finished, decode, encode, failed
from smsbench.experiment.batch.folder import ResultFolder
from smsbench.experiment.batch.jobs import Job
from smsbench.experiment.batch.late_verdict import with_known
from smsbench.experiment.batch.local import run_locally
from smsbench.experiment.batch.manifest import describe_run
from smsbench.experiment.batch.plan import Plan
from smsbench.experiment.records import SolveResult
from smsbench.experiment.worker import Failure
from smsbench.fingerprint import source_fingerprint
from smsbench.search.clock import Clock
from smsbench.solvers import Status

log = logging.getLogger(__name__)

_PUBLISH_EVERY_SECONDS = 60.0


class Batch:
    """A plan, and how far a folder has got with it. Creating one changes nothing."""

    def __init__(
        self, plan: Plan, folder: ResultFolder, *, retry_failed: bool = False, fresh: bool = False
    ) -> None:
        self.plan = plan
        self.folder = folder
        self.pending: list[Job] = []
        self.reused = 0
        self._finished: dict[str, Finished] = {}
        self._outdated: list[str] = []
        readable = [source.name for source in plan.sources if source.digest]
        self._known = {name: plan.known.of(name) for name in readable if plan.known}
        stored = folder.store.load()
        self.stored_besides = len(stored.keys() - {job.key for job in plan.jobs})
        for job in plan.jobs:
            if job.source.problem is not None:
                self._note(job, failed(job, Failure(Status.ERROR, job.source.problem)))
            elif job.key not in stored:
                self.pending.append(job)
            elif fresh:
                self._outdated.append(job.key)
                self.pending.append(job)
            elif self._note(job, decode(stored[job.key], job)).broke_down and retry_failed:
                self.pending.append(job)
            else:
                self.reused += 1

    @property
    def reused_from_other_code(self) -> int:
        """How many of the stored jobs that this run keeps were run by other code than this."""
        pending, here = {job.key for job in self.pending}, source_fingerprint()
        kept = (each.environment for key, each in self._finished.items() if key not in pending)
        return sum(place is not None and place.fingerprint != here for place in kept)

    def results(self) -> list[tuple[Job, Finished]]:
        """The jobs that have a row, in the config's order."""
        finished = self._finished
        return [(job, finished[job.key]) for job in self.plan.jobs if job.key in finished]

    def run(self, on_finished: Callable[[Job, Finished], None]) -> None:
        """The caller has claimed the folder. An interrupted run publishes the rows that it has."""
        if self._outdated:  # at once, or resuming a fresh run would mix old rows with new ones
            self.folder.store.forget(self._outdated)
        next_tables, news = Clock(_PUBLISH_EVERY_SECONDS), False
        try:
            with closing(self._execute(self.pending)) as results:
                for job, finished in results:
                    if finished.environment is not None and not finished.was_interrupted:
                        self.folder.store.save({job.key: encode(finished)})
                    news = True
                    on_finished(job, self._note(job, finished))
                    if next_tables.is_out:
                        self._publish()
                        next_tables = Clock(_PUBLISH_EVERY_SECONDS)
        except BaseException:
            try:
                if news:
                    self._publish()
            except SmsbenchError as error:  # the first failure is the one to report
                log.debug("%s", error)
            raise
        self._publish()

    def _execute(self, jobs: Sequence[Job]) -> Generator[tuple[Job, Finished]]:
        config = self.plan.config
        if isinstance(config.executor, Local):
            yield from run_locally(
                jobs, config.executor.jobs, config.memory_limit_mb, self.folder.logs
            )
        elif jobs:
            try:
                from smsbench.experiment.batch.cluster import run_on_cluster
            except ModuleNotFoundError as error:
                raise SmsbenchError(
                    f"the {config.executor.kind} executor needs {error.name}; "
                    "install smsbench with its extra: pip install '.[cluster]'"
                ) from error
            yield from run_on_cluster(jobs, config, self.folder.logs)

    def _note(self, job: Job, finished: Finished) -> Finished:
        if isinstance(finished.row, SolveResult):
            row = with_known(finished.row, self._known.get(job.source.name))
            finished = replace(finished, row=row)
        self._finished[job.key] = finished
        return finished

    def _publish(self) -> None:
        results = [finished for _, finished in self.results()]
        self.folder.publish([each.row for each in results], describe_run(self.plan, results))
