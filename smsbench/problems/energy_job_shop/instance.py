"""The data of the problem. Machines, jobs, tasks and periods are counted from 0."""

from dataclasses import astuple, dataclass
from functools import cached_property

from smsbench.arrays import Floats


@dataclass(frozen=True)
class Power:
    """What a machine draws per period in each state. Off draws nothing."""

    ramp_up: float
    ramp_down: float
    setup: float
    processing: float
    standby: float


@dataclass(frozen=True)
class PoweredMachine:
    """Switching on takes `ramp_up` periods and switching off `ramp_down`, at least 1 each."""

    ramp_up: int
    ramp_down: int
    power: Power


@dataclass(frozen=True)
class Task:
    """The setup comes right before the processing. It needs the machine, but not the job."""

    machine: int
    setup: int
    processing: int


@dataclass(frozen=True)
class Job:
    name: str
    release: int
    deadline: int
    tasks: tuple[Task, ...]


@dataclass(frozen=True, eq=False)
class Instance:
    """One price per period. `times` holds the periods' clock times if they come from a table.

    A schedule gives the first period of processing of each task, job after job.
    """

    prices: Floats
    machines: tuple[PoweredMachine, ...]
    jobs: tuple[Job, ...]
    times: tuple[str, ...] = ()

    @property
    def horizon(self) -> int:
        return len(self.prices)

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        return tuple(task for job in self.jobs for task in job.tasks)

    @cached_property
    def task_names(self) -> tuple[str, ...]:
        return tuple(f"task {k} of job {j.name}" for j in self.jobs for k in range(len(j.tasks)))

    @property
    def cost_ceiling(self) -> float:
        """No schedule's cost is further from 0."""
        return float(abs(self.prices).sum()) * sum(max(astuple(m.power)) for m in self.machines)
