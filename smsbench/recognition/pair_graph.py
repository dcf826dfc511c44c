"""Both digraphs merged: for each pair of columns that exclude each other, how they do."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, find, join
from smsbench.recognition.arcs import Arcs, Disjunctions
from smsbench.structure.literals import FALSE


@dataclass(frozen=True)
class PairTables:
    """The pairs of one clique, as matrices indexed by tail and head; -inf where there is no arc."""

    fixed_gap: Floats
    open_gap: Floats
    literal: Ints
    equal_literals: Ints

    @property
    def disjunctive(self) -> Bools:
        return np.isfinite(self.open_gap)


class PairGraph:
    def __init__(self, closure: Arcs, disjunctions: Disjunctions, size: int) -> None:
        self._open = disjunctions.both_ways()
        self._twins = disjunctions.twins
        self._fixed = closure
        self._open_index = _index(self._open, size)
        self._fixed_index = _index(closure, size)

    def disjunctive_edges(self) -> "sparse.csr_array[np.bool_]":
        return self._open_index.astype(np.bool_)

    def edges(self) -> "sparse.csr_array[np.bool_]":
        """The symmetric adjacency matrix over all columns."""
        fixed = self._fixed_index.astype(np.bool_)
        return sparse.csr_array(self.disjunctive_edges() + fixed + fixed.T)

    def tables(self, columns: Ints) -> PairTables:
        fixed, regular = _gather(self._fixed_index, columns), _gather(self._open_index, columns)
        fixed_gap, open_gap = np.full((2, *fixed.shape), -np.inf)
        literal = np.full(fixed.shape, FALSE)
        is_fixed, is_open = fixed >= 0, regular >= 0
        fixed_gap[is_fixed] = self._fixed.gap[fixed[is_fixed]]
        open_gap[is_open] = self._open.gap[regular[is_open]]
        literal[is_open] = self._open.literal[regular[is_open]]
        return PairTables(fixed_gap, open_gap, literal, self._equal_literals(columns, literal))

    def _equal_literals(self, columns: Ints, literal: Ints) -> Ints:
        if not self._twins:
            return np.zeros((0, 2), dtype=np.int64)
        tail, twin = join(columns, self._twins.tail)
        head = find(self._twins.head[twin], columns)
        return np.column_stack([literal[tail, head], self._twins.literal[twin]])[head >= 0]


def _index(arcs: Arcs, size: int) -> "sparse.csr_array[np.int32]":
    """Entry (tail, head) is the arc's position plus one."""
    position = np.arange(1, len(arcs) + 1, dtype=np.int32)
    ends = (arcs.tail.astype(np.int32), arcs.head.astype(np.int32))
    return sparse.csr_array((position, ends), shape=(size, size))


def _gather(index: "sparse.csr_array[np.int32]", columns: Ints) -> Ints:
    """Positions of the arcs between `columns`, or -1. scipy's slicing would cost O(all columns)."""
    positions = np.full((len(columns), len(columns)), -1)
    for row, tail in zip(positions, columns.tolist(), strict=True):
        first, last = index.indptr[tail], index.indptr[tail + 1]
        if first < last:
            at = np.minimum(first + index.indices[first:last].searchsorted(columns), last - 1)
            np.copyto(row, index.data[at] - 1, where=index.indices[at] == columns)
    return positions
