"""A machine as a family sees it: from time zero or from an anchor, forwards or backwards.

Seen backwards, ends become starts and deadlines become release dates. So does the tail from a job
to a common successor such as the makespan. One family then serves for all of these.
"""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.structure import Machine, Tasks
from smsbench.structure.literals import evaluate


@dataclass(frozen=True, eq=False, kw_only=True)
class Timeline:
    """S_j = direction * (x[columns[j]] - x[anchor]) - offsets[j] >= releases[j].

    x[anchor] is at least `anchor_floor`. Up to `capacity` jobs may run at once.
    """

    machine: Machine
    direction: int
    anchor: int | None
    offsets: Floats
    releases: Floats
    order: Ints
    anchor_floor: float = -np.inf
    capacity: int = 1

    def __len__(self) -> int:
        return len(self.machine)

    @property
    def columns(self) -> Ints:
        return self.machine.columns

    @property
    def lengths(self) -> Floats:
        return self.machine.lengths

    def starts(self, point: Floats) -> Floats:
        origin = 0.0 if self.anchor is None else point[self.anchor]
        return np.asarray(self.direction * (point[self.columns] - origin) - self.offsets)

    def orders(self, point: Floats) -> Floats:
        """The matrix of y_ij at a point."""
        return evaluate(self.order, point)

    def by_release(self) -> Ints:
        """The jobs with a finite release date, earliest first."""
        jobs = np.flatnonzero(np.isfinite(self.releases))
        return jobs[np.argsort(self.releases[jobs], kind="stable")]

    def thresholds(self) -> Ints:
        """One job for each finite release date, earliest first."""
        jobs = self.by_release()
        return jobs[np.unique(self.releases[jobs], return_index=True)[1]]


def of_tasks(tasks: Tasks, capacity: int) -> list[Timeline]:
    """For tasks without order literals, and so only for rows without any."""
    square = np.zeros((len(tasks), len(tasks)))
    machine = Machine(**vars(tasks), order=square.astype(np.int64), setups=square).schedulable()
    lines = from_starts(machine) + from_ends(machine) if len(machine) > capacity else []
    return [replace(line, capacity=capacity) for line in lines]


def plain(machine: Machine) -> Timeline:
    return _forwards(machine, None, machine.releases)


def from_starts(machine: Machine) -> list[Timeline]:
    """The timelines that have a release date."""
    anchored = [_forwards(machine, anchor.column, anchor.lags) for anchor in machine.predecessors]
    return [line for line in (*anchored, plain(machine)) if np.isfinite(line.releases).any()]


def from_ends(machine: Machine) -> list[Timeline]:
    anchored = [_backwards(machine, anchor.column, anchor.lags) for anchor in machine.successors]
    lines = (*anchored, _backwards(machine, None, -machine.deadlines))
    return [line for line in lines if np.isfinite(line.releases).any()]


def _forwards(machine: Machine, anchor: int | None, releases: Floats) -> Timeline:
    return Timeline(
        machine=machine,
        direction=1,
        anchor=anchor,
        offsets=machine.offsets,
        releases=releases,
        order=machine.order,
    )


def _backwards(machine: Machine, anchor: int | None, releases: Floats) -> Timeline:
    return Timeline(
        machine=machine,
        direction=-1,
        anchor=anchor,
        offsets=machine.lengths - machine.offsets,
        releases=releases,
        order=machine.order.T,
    )
