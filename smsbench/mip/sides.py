"""A model's rows as one-sided inequalities, which is how the proofs read them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip.model import Matrix, Mip


@dataclass(frozen=True)
class Sides:
    """Side k is `sum of value * x[column] >= least[k]` over the entries with `side == k`.

    `row[k]` is its row, with indicator rows counted after the others. A side that is not `sure`
    belongs to an indicator, and holds at some points only. `cost`, `integer` and `pinned` are by
    column. The cost is minimised. A pinned column is held by more than its sides: it switches an
    indicator, is semi-continuous or is in an ordered set.
    """

    side: Ints
    column: Ints
    value: Floats
    least: Floats
    row: Ints
    sure: Bools
    cost: Floats
    integer: Bools
    pinned: Bools

    @staticmethod
    def of(mip: Mip) -> "Sides":
        matrix, lower, upper = all_rows(mip)
        below, above = np.flatnonzero(lower > -np.inf), np.flatnonzero(upper < np.inf)
        entries = sparse.vstack([matrix[below], -matrix[above]], format="csr").tocoo()
        row = np.concatenate([below, above])
        pinned = mip.semicontinuous.copy()
        pinned[mip.indicators.column if mip.indicators else []] = True
        for each in mip.ordered_sets:
            pinned[each.columns] = True
        return Sides(
            entries.row.astype(np.int64),
            entries.col.astype(np.int64),
            entries.data,
            np.concatenate([lower[below], -upper[above]]),
            row,
            row < mip.rows,
            -mip.cost if mip.maximize else mip.cost,
            mip.integer,
            pinned,
        )

    def mirrored(self) -> "Sides":
        """The same sides in terms of -x."""
        return replace(self, value=-self.value, cost=-self.cost)

    def total(self, terms: Floats | Bools) -> Floats:
        """The sum for each side, given a term for each entry."""
        return np.bincount(self.side, terms, len(self.least)).astype(np.float64)

    def largest(self, terms: Floats) -> Floats:
        """The maximum for each side, and at least zero."""
        most = np.zeros(len(self.least))
        np.maximum.at(most, self.side, terms)
        return most

    def columns_with(self, entries: Bools) -> Bools:
        return np.bincount(self.column[entries], minlength=len(self.cost)) > 0

    def in_one_row(self, entries: Bools) -> Bools:
        """The columns whose chosen entries all lie in the same row."""
        column, row = self.column[entries], self.row[self.side[entries]]
        some_row = np.zeros(len(self.cost), dtype=np.int64)
        some_row[column] = row
        return np.asarray(
            np.bincount(column[some_row[column] != row], minlength=len(some_row)) == 0
        )

    def least_terms(self, lower: Floats, upper: Floats) -> Floats:
        return self.value * np.where(self.value > 0, lower[self.column], upper[self.column])

    def others(self, terms: Floats) -> Floats:
        """For each entry, the sum of its side's other terms. Infinite terms must share a sign."""
        endless = np.isinf(terms)
        finite = np.where(endless, 0.0, terms)
        rest = self.total(finite)[self.side] - finite
        infinity = terms[endless][0] if endless.any() else np.inf
        return np.where(self.total(endless)[self.side] > endless, infinity, rest)


def all_rows(mip: Mip) -> tuple[Matrix, Floats, Floats]:
    """The matrix and both sides of the plain rows, followed by the indicator rows."""
    if (switched := mip.indicators) is None:
        return mip.matrix, mip.row_lower, mip.row_upper
    matrix = sparse.vstack([mip.matrix, switched.matrix], format="csr")
    matrix.eliminate_zeros()
    return (
        matrix,
        np.concatenate([mip.row_lower, switched.lower]),
        np.concatenate([mip.row_upper, switched.upper]),
    )
