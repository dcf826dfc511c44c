"""Arcs between time columns, as parallel arrays."""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.structure.literals import TRUE, negate


@dataclass(frozen=True)
class Arcs:
    """Arc k says: if `literal[k]` holds, then x[head[k]] - x[tail[k]] >= gap[k].

    A precedence arc has the literal TRUE; any other is a regular arc.
    """

    tail: Ints
    head: Ints
    gap: Floats
    literal: Ints

    @staticmethod
    def fixed(tail: Ints, head: Ints, gap: Floats) -> "Arcs":
        return Arcs(tail, head, gap, np.broadcast_to(np.int64(TRUE), len(tail)))

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, which: Ints | Bools | slice) -> "Arcs":
        return Arcs(self.tail[which], self.head[which], self.gap[which], self.literal[which])

    def __add__(self, other: "Arcs") -> "Arcs":
        return Arcs(
            np.concatenate([self.tail, other.tail]),
            np.concatenate([self.head, other.head]),
            np.concatenate([self.gap, other.gap]),
            np.concatenate([self.literal, other.literal]),
        )

    def reversed(self) -> "Arcs":
        return Arcs(self.head, self.tail, self.gap, self.literal)

    def keys(self) -> Ints:
        """One integer per ordered pair of columns; sorts by tail, then head."""
        return self.tail << 32 | self.head


@dataclass(frozen=True)
class Disjunctions:
    """Pairs of opposite arcs of which one holds. `forward` leads to the higher column.

    A pair of columns occurs once, and the pairs are sorted. `twins` are forward arcs of further
    disjunctions, sorted likewise, whose literals equal that of the pair's own forward arc.
    """

    forward: Arcs
    backward: Arcs
    twins: Arcs | None = None

    def __len__(self) -> int:
        return len(self.forward)

    def both_ways(self) -> Arcs:
        """All arcs. Exactly one of a pair holds, so one literal and its negation serve for both."""
        return self.forward + replace(self.backward, literal=negate(self.forward.literal))

    def columns(self) -> Ints:
        return np.flatnonzero(np.bincount(np.concatenate([self.forward.tail, self.forward.head])))
