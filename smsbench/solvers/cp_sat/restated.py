"""A model restated with rows and indicators alone, and without columns that only hold a total."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats
from smsbench.mip import Mip
from smsbench.mip.builder import MipBuilder
from smsbench.mip.conditions import Indicators
from smsbench.mip.model import Matrix
from smsbench.mip.sides import all_rows


@dataclass(frozen=True)
class _Total:
    """`x[column] = constant + terms @ x`."""

    column: int
    constant: float
    terms: Matrix


class Restated:
    """`mip` has the optima of a model that minimises, and its rows and columns keep their places.

    Binaries that replace ordered sets and semi-continuous columns come last. A continuous column
    that is defined by one row, such as `total = 3 x + 0.7 y`, would spoil the grid: it is fixed at
    zero, and its cost and bounds go to the row's other columns, unless it is among `needed`.
    """

    def __init__(self, original: Mip, needed: Bools | None = None) -> None:
        self._cols = original.cols
        self._totals: list[_Total] = []
        self.mip = _with_indicators(original)
        free = ~self.mip.integer
        if needed is not None:
            free[: self._cols] &= ~needed
        while self._remove_totals(free):
            pass

    def original_point(self, values: Floats) -> Floats:
        point = values.copy()
        for total in reversed(self._totals):
            point[total.column] = total.constant + total.terms.data @ point[total.terms.indices]
        return point[: self._cols]

    def values_of(self, point: Floats) -> Floats:
        """The reverse, with NaN for the added binaries."""
        values = np.concatenate([point, np.full(self.mip.cols - self._cols, np.nan)])
        values[[total.column for total in self._totals]] = 0.0
        return values

    def _remove_totals(self, free: Bools) -> bool:
        mip = self.mip
        rows, lower, upper = all_rows(mip)
        entries = rows.tocoo()
        binding = (np.isfinite(lower) | np.isfinite(upper))[entries.row]
        alone = free & (np.bincount(entries.col[binding], minlength=mip.cols) == 1)
        longer = np.bincount(entries.row[alone[entries.col]], minlength=len(lower)) == 1
        longer &= np.diff(rows.indptr) > 2
        chosen = binding & alone[entries.col] & longer[entries.row] & (entries.row < mip.rows)
        lower, upper = mip.row_lower.copy(), mip.row_upper.copy()
        cost, offset = mip.cost.copy(), mip.offset
        removed = np.zeros(mip.cols, dtype=bool)
        for i, j, a in zip(
            entries.row[chosen], entries.col[chosen], entries.data[chosen], strict=True
        ):
            if (total := _defined_by(mip, i, j, a)) is None:
                continue
            self._totals.append(total)
            removed[j] = True
            cost[total.terms.indices] += mip.cost[j] * total.terms.data
            offset += mip.cost[j] * total.constant
            least, most = _range(mip, total)
            bounds = [
                mip.col_lower[j] if least < mip.col_lower[j] else -np.inf,
                mip.col_upper[j] if most > mip.col_upper[j] else np.inf,
            ]
            lower[i], upper[i] = sorted(a * (total.constant - bound) for bound in bounds)
        if not removed.any():
            return False
        free &= ~removed
        self.mip = replace(
            mip,
            matrix=sparse.csr_array(mip.matrix.multiply(~removed[None])),
            row_lower=lower,
            row_upper=upper,
            cost=np.where(removed, 0.0, cost),
            offset=offset,
            col_lower=np.where(removed, 0.0, mip.col_lower),
            col_upper=np.where(removed, 0.0, mip.col_upper),
        )
        return True


def _defined_by(mip: Mip, row: int, column: int, coefficient: float) -> _Total | None:
    """The column's value, if the row is an equation or the cost always makes it tight."""
    lower, upper, cost = mip.row_lower[row], mip.row_upper[row], mip.cost[column]
    side = lower if cost * coefficient > 0 else upper
    if lower != upper and (cost == 0 or np.isinf(side)):
        return None
    entries = slice(*mip.matrix.indptr[row : row + 2])
    columns, values = mip.matrix.indices[entries], mip.matrix.data[entries]
    other = columns != column
    terms = (-values[other] / coefficient, columns[other], np.array([0, other.sum()]))
    total = _Total(column, side / coefficient, sparse.csr_array(terms, shape=(1, mip.cols)))
    least, most = _range(mip, total)
    is_free = least >= mip.col_lower[column] if cost > 0 else most <= mip.col_upper[column]
    return total if lower == upper or is_free else None


def _range(mip: Mip, total: _Total) -> tuple[float, float]:
    columns = total.terms.indices
    ends = total.terms.data * np.array([mip.col_lower[columns], mip.col_upper[columns]])
    return total.constant + ends.min(axis=0).sum(), total.constant + ends.max(axis=0).sum()


def _with_indicators(mip: Mip) -> Mip:
    """Each member of an ordered set and each semi-continuous column gets a binary for "nonzero"."""
    members = [each.columns for each in mip.ordered_sets]
    switched = np.unique(np.concatenate([np.flatnonzero(mip.semicontinuous), *members]))
    if not len(switched):
        return mip
    builder = MipBuilder(mip.name)
    lower, upper = mip.hull_bounds()
    builder.add_columns(mip.col_names, lower=lower, upper=upper, cost=mip.cost, integer=mip.integer)
    nonzero = builder.add_columns([""] * len(switched), upper=1, integer=True)
    for each in mip.ordered_sets:
        if (count := len(each.columns) - each.order + 1) > 1:
            # One group of neighbours is chosen, and only its members may be nonzero.
            groups = builder.add_columns([""] * count, upper=1, integer=True)
            builder.add_rows([each.name], [(1, group) for group in groups], upper=1)
            for place, binary in enumerate(nonzero[np.searchsorted(switched, each.columns)]):
                around = groups[max(place - each.order + 1, 0) : place + 1]
                builder.add_rows([each.name], [(-1, binary), *((1, g) for g in around)], lower=0)
    added = builder.build(offset=mip.offset)

    def widened(matrix: Matrix) -> Matrix:
        parts = (matrix.data, matrix.indices, matrix.indptr)
        return sparse.csr_array(parts, shape=(matrix.shape[0], added.cols))

    zero = np.zeros(len(switched))
    single = sparse.eye_array(added.cols, format="csr")[switched]
    blocks = [
        (single, zero, zero, nonzero, zero > 0),
        (single, mip.col_lower[switched], mip.col_upper[switched], nonzero, zero == 0),
    ]
    if (old := mip.indicators) is not None:
        blocks.append((widened(old.matrix), old.lower, old.upper, old.column, old.value))
    matrices, *vectors = zip(*blocks, strict=True)
    least, most, column, value = (np.concatenate(each) for each in vectors)
    return replace(
        added,
        matrix=sparse.vstack([widened(mip.matrix), added.matrix], format="csr"),
        row_lower=np.concatenate([mip.row_lower, added.row_lower]),
        row_upper=np.concatenate([mip.row_upper, added.row_upper]),
        row_names=mip.row_names + added.row_names,
        indicators=Indicators(
            matrix=sparse.vstack(matrices, format="csr"),
            lower=least,
            upper=most,
            names=("",) * len(least),
            column=column,
            value=value,
            rows_before=np.zeros(len(least), dtype=np.int64),
        ),
    )
