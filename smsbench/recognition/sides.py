"""The one form in which the default profile reads rows: a gap that literals can relieve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip.conditions import Matrix
from smsbench.recognition.tables import Table, at, entries, largest_by
from smsbench.structure.literals import FALSE, TRUE, negate

NONE = -1
"""No column, literal or row. As a tail or a head it stands for the time zero."""

OFF = 1e30
"""The relief of a literal that switches a side off altogether, as in an indicator row."""

ROUNDING = 1e-9


@dataclass(frozen=True)
class Sides(Table):
    """Side k says `x[head] - x[tail] >= gap`, less `relief[k, l]` for each literal l that fails.

    So `s_j - s_i >= p - M (1 - y)` has the gap p, and the relief M for the literal y. A side with
    neither tail nor head is *logic*: it speaks of binaries only. `row` is where it came from.

    A side that `defines` a column z has that column on its left too, times `Ledger.rate[z]`: z is a
    tardiness, a makespan or an end, and takes the least value that its sides allow. A side
    `is_spent` if a fixed binary has relieved it for good.
    """

    tail: Ints
    head: Ints
    gap: Floats
    relief: Matrix
    row: Ints
    defines: Ints
    is_equation: Bools
    is_spent: Bools

    def plain(self, tail: Ints, head: Ints, gap: Floats, guard: Ints | None = None) -> "Sides":
        """New sides over the same literals. They come from no row, and hold if `guard` does."""
        none, no = np.full(len(gap), NONE), np.zeros(len(gap), dtype=bool)
        relief = guards(np.full(len(gap), TRUE) if guard is None else guard, self.relief.shape[1])
        return Sides(tail, head, gap, relief, none, none, no, no)

    @cached_property
    def terms(self) -> tuple[Ints, Ints, Floats]:
        """The side, the literal and the relief of each term."""
        return entries(self.relief)

    @cached_property
    def size(self) -> Ints:
        return np.diff(self.relief.indptr).astype(np.int64)

    @cached_property
    def least_gap(self) -> Floats:
        """What holds whatever the binaries are."""
        return self.gap - np.bincount(self.terms[0], self.terms[2], len(self))

    @cached_property
    def largest_relief(self) -> Floats:
        return np.asarray(largest_by(self.terms[0], self.terms[2], len(self), 0))

    @cached_property
    def is_hard(self) -> Bools:
        return np.asarray(self.defines == NONE)

    @cached_property
    def is_arc(self) -> Bools:
        return np.asarray(self.is_hard & (self.tail != NONE) & (self.head != NONE))

    @cached_property
    def is_logic(self) -> Bools:
        return np.asarray(self.is_hard & (self.tail == NONE) & (self.head == NONE))

    @cached_property
    def is_switched(self) -> Bools:
        """Arcs that look like big-M rows: binaries can let the head come before the tail."""
        return self.is_arc & (self.size > 0) & (self.least_gap < 0) & ~self.is_equation

    def room(self, lower: Floats, upper: Floats) -> Floats:
        """The least value of `x[head] - x[tail]` between these bounds."""
        return np.asarray(at(lower, self.head, 0) - at(upper, self.tail, 0))

    def shortfall(self, point: Floats) -> Floats:
        """By how much a point with whole binaries misses each side."""
        fails = np.concatenate([[1, 0], np.column_stack([point, 1 - point]).ravel()]) > 0.5
        return np.asarray(self.gap - self.relief @ fails.astype(float) - self.room(point, point))

    def reversed(self) -> "Sides":
        """The other halves of equations."""
        side, literals, relief = self.terms
        flipped = sparse.csr_array((relief, (side, negate(literals))), shape=self.relief.shape)
        return replace(self, tail=self.head, head=self.tail, gap=-self.least_gap, relief=flipped)

    def then(self, other: "Sides") -> "Sides":
        """The sum of side k and the other's side k, which starts where it ends."""
        is_loop = self.tail == other.head
        return Sides(
            tail=np.where(is_loop, NONE, self.tail),
            head=np.where(is_loop, NONE, other.head),
            gap=self.gap + other.gap,
            relief=self.relief + other.relief,
            row=np.where(other.row == NONE, self.row, other.row),
            defines=np.maximum(self.defines, other.defines),
            is_equation=self.is_equation & other.is_equation,
            is_spent=self.is_spent | other.is_spent,
        ).merged()

    def renamed(self, canonical: Ints) -> "Sides":
        """With each literal replaced by an equal one, which may be a constant."""
        side, literals, relief = self.terms
        new = canonical[literals]
        if np.array_equal(new, literals):
            return self
        lost = np.bincount(side[new == FALSE], relief[new == FALSE], len(self))
        gap, kept = self.gap - lost, new > TRUE
        matrix = sparse.csr_array((relief[kept], (side[kept], new[kept])), shape=self.relief.shape)
        is_spent = self.is_spent | ((gap < 0) & (2 * lost > -gap))
        return replace(self, gap=gap, relief=matrix, is_spent=is_spent).merged()

    def merged(self) -> "Sides":
        """Of a literal and its negation one always fails, so the smaller relief is always given."""
        self.relief.sort_indices()
        side, literals, relief = self.terms
        both = np.flatnonzero((side[1:] == side[:-1]) & (literals[1:] == negate(literals[:-1])))
        if len(both) == 0:
            return self
        given, matrix = np.minimum(relief[both], relief[both + 1]), self.relief.copy()
        matrix.data[both] -= given
        matrix.data[both + 1] -= given
        matrix.eliminate_zeros()
        return replace(
            self, gap=self.gap - np.bincount(side[both], given, len(self)), relief=matrix
        )


def guards(literals: Ints, literal_count: int) -> Matrix:
    """A relief matrix in which side k is off unless its literal holds, which may be TRUE."""
    side = np.flatnonzero(literals != TRUE)
    shape = (len(literals), literal_count)
    return sparse.csr_array((np.full(len(side), OFF), (side, literals[side])), shape=shape)
