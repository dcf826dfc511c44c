"""Intervals of time that hang on columns, and choices among them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from smsbench.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Tasks:
    """Task j starts at `x[columns[j]] - offsets[j]` and runs for `lengths[j]`.

    It is present if the literal `presence[j]` holds, which may be TRUE. Then it lies between
    `releases[j]` and `deadlines[j]`; either may be infinite. Several tasks may share a column.
    """

    columns: Ints
    offsets: Floats
    lengths: Floats
    releases: Floats
    deadlines: Floats
    presence: Ints

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, which: Ints | Bools) -> "Tasks":
        return Tasks(**{part.name: getattr(self, part.name)[which] for part in fields(self)})

    @staticmethod
    def joined(parts: Sequence["Tasks"]) -> "Tasks":
        whole, real = np.zeros(0, dtype=np.int64), np.zeros(0)
        return Tasks(
            columns=np.concatenate([whole, *(part.columns for part in parts)]),
            offsets=np.concatenate([real, *(part.offsets for part in parts)]),
            lengths=np.concatenate([real, *(part.lengths for part in parts)]),
            releases=np.concatenate([real, *(part.releases for part in parts)]),
            deadlines=np.concatenate([real, *(part.deadlines for part in parts)]),
            presence=np.concatenate([whole, *(part.presence for part in parts)]),
        )

    def starts(self, point: Floats) -> Floats:
        return point[self.columns] - self.offsets


@dataclass(frozen=True, eq=False)
class Alternatives:
    """At most one of `literals` holds, or exactly one: an operation on one of several machines.

    The tasks of a literal are those that have it as their presence. There may be none, as on a
    machine with a single candidate. With two alternatives, one literal is the other's negation.
    No column occurs in two `Alternatives`.
    """

    literals: Ints
    exactly_one: bool
