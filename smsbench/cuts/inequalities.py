"""Write inequalities in starts S_j and orders y_ij; get rows in the model's columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.cuts.timeline import Timeline
from smsbench.mip.model import Matrix
from smsbench.structure.literals import FALSE, TRUE, column_of, is_constant, value_of

# Solvers drop smaller coefficients on their own, without making up for them.
_NEGLIGIBLE = 1e-9
# With times as large as an epoch's milliseconds, rounding exceeds the solvers' tolerance.
ROUNDING = 1e-14
_LARGE = 1e7


@dataclass(frozen=True)
class Rows:
    """`matrix @ x >= lower`. The matrix may lack the model's last columns."""

    matrix: Matrix
    lower: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def slack(self, point: Floats) -> Floats:
        """Negative for a row that the point violates."""
        return np.asarray(self.matrix @ point[: self.matrix.shape[1]] - self.lower)

    def __getitem__(self, which: Ints | Bools) -> "Rows":
        return Rows(self.matrix[which], self.lower[which])

    @staticmethod
    def stack(parts: Sequence["Rows"], cols: int) -> "Rows":
        matrices = [sparse.csr_array((0, cols), dtype=np.float64)] + [
            sparse.csr_array((m.data, m.indices, m.indptr), shape=(m.shape[0], cols))
            for m in (part.matrix for part in parts)
        ]
        lower = np.concatenate([np.zeros(0), *(part.lower for part in parts)])
        return Rows(sparse.vstack(matrices, format="csr"), lower)


class Inequalities:
    """The left sides of `count` inequalities. Starts and orders need a timeline.

    All arguments broadcast to one line per inequality and one entry per term of a sum: a job that
    differs by inequality has the shape (count, 1), and a summation index the shape (jobs,).
    """

    def __init__(self, count: int, line: Timeline | None = None) -> None:
        self._timeline = line
        self._row = np.arange(count)[:, None]
        self._constant = np.zeros(count)
        self._entries: list[tuple[Floats, Ints, Ints]] = []

    @property
    def _line(self) -> Timeline:
        assert self._timeline is not None
        return self._timeline

    def add_column(self, column: int) -> None:
        self._entries.append(self._terms(1.0, np.array([column])))

    def add_starts(self, coefficient: ArrayLike, j: Ints) -> None:
        """Add coefficient * S_j."""
        value, row, job = self._terms(coefficient, j)
        line = self._line
        self._entries.append((line.direction * value, row, line.columns[job]))
        if line.anchor is not None:
            self._entries.append((-line.direction * value, row, np.full(len(row), line.anchor)))
        self._add_constants(-value * line.offsets[job], row)

    def add_orders(self, coefficient: ArrayLike, i: Ints, j: Ints) -> None:
        """Add coefficient * y_ij, which is 1 if i runs before j; y_jj is 0."""
        self.add_literals(coefficient, self._line.order[i, j])

    def add_literals(self, coefficient: ArrayLike, literals: Ints) -> None:
        value, row, literals = self._terms(coefficient, literals)
        free = ~is_constant(literals)
        negated = free & (value_of(literals) == 0)
        signed = np.where(negated, -value, value)
        self._entries.append((signed[free], row[free], column_of(literals[free])))
        self._add_constants(value * (negated | (literals == TRUE)), row)

    def subtract_between(self, weight: ArrayLike, i: Ints, k: Ints, j: Ints) -> None:
        """Subtract weight * (y_ik + y_kj - 1), for weights of zero or more.

        The bracket is 1 if k runs between i and j, and at most 0 otherwise. Where k cannot run
        between them the term would only weaken the row, so it is left out.
        """
        order = self._line.order
        possible = (order[i, k] != FALSE) & (order[k, j] != FALSE) & (i != j)
        coefficient = -np.asarray(weight, dtype=float) * possible
        self.add_orders(coefficient, i, k)
        self.add_orders(coefficient, k, j)
        self._constant -= coefficient.sum(axis=1)

    def at_least(self, right_side: ArrayLike) -> Rows:
        """The rows, with repeated columns merged: one binary may order several pairs."""
        value, row, column = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        count = len(self._constant)
        shape = (count, int(column.max(initial=0)) + 1)
        matrix = sparse.csr_array((value, (row, column)), shape=shape)
        lower = np.broadcast_to(right_side, (count, 1))[:, 0] - self._constant
        size = abs(lower) + abs(self._constant)
        lower -= np.where(size > _LARGE, ROUNDING * size, 0)
        tiny = np.flatnonzero(abs(matrix.data) <= _NEGLIGIBLE)
        tiny = tiny[~np.isin(matrix.indices[tiny], self._line.columns)] if self._timeline else tiny
        if len(tiny):
            # A binary's term is worth at most its positive part.
            owner = np.searchsorted(matrix.indptr, tiny, side="right") - 1
            lower -= np.bincount(owner, np.maximum(matrix.data[tiny], 0), count)
            matrix.data[tiny] = 0
            matrix.eliminate_zeros()
        return Rows(matrix, lower)

    def _terms(self, coefficient: ArrayLike, index: Ints) -> tuple[Floats, Ints, Ints]:
        value, row, index = np.broadcast_arrays(np.asarray(coefficient, float), self._row, index)
        present = value != 0
        return value[present], row[present], index[present]

    def _add_constants(self, value: Floats, row: Ints) -> None:
        self._constant += np.bincount(row, value, len(self._constant))
