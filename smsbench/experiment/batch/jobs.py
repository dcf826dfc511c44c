"""A job is a task on an instance. Its key says whether the store has it already."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from itertools import product
from typing import Any, TypeAlias

from smsbench.experiment.batch.config import Config, Solve
from smsbench.experiment.batch.sources import Source
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.scheduling.request import ScheduleRequest


@dataclass(frozen=True)
class RecognizeTask:
    profile: str
    time_limit: float

    @property
    def words(self) -> tuple[str, ...]:
        return ("recognize", self.profile)


@dataclass(frozen=True)
class SolveTask:
    """With `permute`, the request's seed also reorders the model."""

    request: SolveRequest
    permute: bool = False

    @property
    def time_limit(self) -> float:
        return self.request.time_limit

    @property
    def words(self) -> tuple[str, ...]:
        request = self.request
        return (request.variant, request.solver, request.settings, f"seed {request.seed}")


@dataclass(frozen=True)
class ScheduleTask:
    request: ScheduleRequest

    @property
    def time_limit(self) -> float:
        return self.request.common.time_limit

    @property
    def words(self) -> tuple[str, ...]:
        request, common = self.request, self.request.common
        setup = (request.solver, common.settings) if request.solver else ()
        return (request.variant, *setup, f"seed {common.seed}")


Task: TypeAlias = RecognizeTask | SolveTask | ScheduleTask


@dataclass(frozen=True)
class Job:
    key: str
    source: Source
    task: Task

    def __str__(self) -> str:
        return f"{self.source.name} ({', '.join(self.task.words)})"


def expand(config: Config, sources: Sequence[Source]) -> list[Job]:
    """All jobs in the order of the tables: recognition first, and variants side by side."""
    groups: list[list[Task]] = []
    if section := config.recognize:
        groups.append([RecognizeTask(profile, section.time_limit) for profile in section.profiles])
    if config.solve and config.problem:
        groups.append(list(_schedule_tasks(config.problem, config.solve)))
    elif config.solve:
        groups.append(list(_solve_tasks(config.solve)))
    jobs = []
    # Twins, such as a copied file or two equal variants, each get a measurement of their own.
    twins: Counter[str] = Counter()
    for tasks in groups:
        described = [(task, json.dumps(parameters(task), sort_keys=True)) for task in tasks]
        for source, (task, text) in product(sources, described):
            identity = f"{source.digest} {text}"
            key = hashlib.sha256(f"{identity} {twins[identity]}".encode()).hexdigest()[:32]
            twins[identity] += 1
            jobs.append(Job(key, source, task))
    return jobs


def parameters(value: Any) -> Any:
    """What sets a task apart. Labels do not, nor do defaults: a new field keeps old keys valid.

    >>> parameters(SolveTask(SolveRequest(label="mine", solver="scip", seed=0)))
    {'request': {'solver': 'scip'}}
    """
    if isinstance(value, Mapping):
        return dict(value)
    if not is_dataclass(value):
        return value
    chosen = {}
    for field in fields(value):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.name != "label" and getattr(value, field.name) != default:
            chosen[field.name] = parameters(getattr(value, field.name))
    return chosen


def _solve_tasks(solve: Solve) -> Iterator[SolveTask]:
    for request in solve.solve_requests():
        own = solve.variants[request.variant].permute
        yield SolveTask(request, (solve.permute if own is None else own) and request.seed != 0)


def _schedule_tasks(problem: str, solve: Solve) -> Iterator[ScheduleTask]:
    for seed, label in product(solve.seeds, solve.variants):
        yield from map(ScheduleTask, solve.schedule_requests(problem, label, seed))
