"""What a cut family offers. A new one is a module beside this and a line in `registry`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from smsbench import registry
from smsbench.arrays import Floats, Ints
from smsbench.cuts.inequalities import Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine, Structure
from smsbench.structure.literals import TRUE

# The least violation that is worth a row: of a row in binaries, or as a share of a mean length.
MIN_VIOLATION = 1e-4
_FEWEST_JOBS = 3


@dataclass(frozen=True)
class Candidates:
    """The rows of a family on one view, before any is built.

    `keys` has one line of indices per row, the most useful first. It may leave out rows known to
    repeat another; `defined` counts those too.
    """

    keys: Ints
    defined: int


View = TypeVar("View", bound=Sized)


class Family(Protocol[View]):
    """A *view* is a part of the structure that rows are written on, such as a `Timeline`."""

    exact: bool
    """Whether every row holds at every feasible point. Inexact families run only when named."""

    upfront: bool
    """Whether the rows belong in the model even if the LP does not violate them."""

    def views(self, structure: Structure) -> list[View]: ...

    def candidates(self, view: View, /, most: int) -> Candidates:
        """The rows of static mode. No more than the first `most` keys will be used."""
        ...

    def rows(self, view: View, /, keys: Ints) -> Rows:
        """One row per line of `keys`."""
        ...

    def separate(self, view: View, /, point: Floats) -> Rows | None:
        """A few rows per job that the point violates, if there is any such row."""
        ...


class OnSureJobs(ABC):
    """For a family that is written on the jobs of a machine that are always present."""

    @abstractmethod
    def timelines(self, machine: Machine) -> list[Timeline]: ...

    def views(self, structure: Structure) -> list[Timeline]:
        sure = (
            machine.restricted_to(machine.presence == TRUE)
            if machine.has_optional_tasks
            else machine
            for machine in structure.machines
            if (machine.presence == TRUE).sum() >= _FEWEST_JOBS
        )
        machines = (machine.schedulable() for machine in sure)
        return [line for each in machines if len(each) > 1 for line in self.timelines(each)]


def optional_machines(structure: Structure) -> list[Machine]:
    machines = (each.schedulable() for each in structure.machines if each.has_optional_tasks)
    return [machine for machine in machines if len(machine) > 1]


class Source(NamedTuple):
    """One family on one view."""

    name: str
    family: Family[Any]
    view: Any


def resolve_families(names: Sequence[str] | None) -> dict[str, Family[Any]]:
    """The named families, or all exact ones, in the registry's order."""
    known = registry.CUT_FAMILIES
    for name in names or ():
        registry.require_choice("cut family", name, known)
    families: dict[str, Family[Any]] = {
        name: registry.create("cut family", name, known) for name in known
    }
    return {
        name: family
        for name, family in families.items()
        if (family.exact if names is None else name in names)
    }


def sources_of(structure: Structure, families: Mapping[str, Family[Any]]) -> list[Source]:
    return [
        Source(name, family, view)
        for name, family in families.items()
        for view in family.views(structure)
    ]


def most_violated(violation: Floats, threshold: float, most: int) -> Ints:
    """The indices, one line each, of up to `most` entries above the threshold, largest first."""
    indices = np.argwhere(violation > threshold)
    return indices[np.argsort(-violation[tuple(indices.T)], kind="stable")[:most]]


def work_between(weights: Floats, y_from: Floats, y: Floats) -> Floats:
    """Entry (t, j) is the sum over k of weights[t, k] max(0, y_from[t, k] + y[k, j] - 1)."""
    total = np.empty(y_from.shape)
    lines_at_once = max(1, 200_000 // y.size)
    for first in range(0, len(y_from), lines_at_once):
        lines = slice(first, first + lines_at_once)
        between = np.maximum(y_from[lines, :, None] + (y - 1), 0)
        total[lines] = (weights[lines, None, :] @ between)[:, 0]
    return total
