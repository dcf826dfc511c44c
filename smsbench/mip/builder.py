"""Assemble a model from blocks of columns and rows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from smsbench.arrays import Floats, Ints
from smsbench.mip.model import Matrix, Mip


class MipBuilder:
    """Collects blocks; scalars are repeated over a block.

    >>> builder = MipBuilder("pair")
    >>> x = builder.add_columns(["a", "b"], upper=9, cost=1)
    >>> builder.add_rows(["lead"], [(1, x[1]), (-1, x[0])], lower=3)
    >>> builder.build()
    Mip('pair', rows=1, cols=2, nonzeros=2)
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._col_names: list[str] = []
        self._row_names: list[str] = []
        self._columns = [np.zeros((4, 0))]
        self._sides = [np.zeros((2, 0))]
        self._entries = [np.zeros((3, 0))]

    def add_columns(
        self,
        names: Sequence[str],
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> Ints:
        """Add one column per name and return their indices."""
        first = len(self._col_names)
        self._columns.append(_block(len(names), lower, upper, cost, integer))
        self._col_names += names
        return np.arange(first, first + len(names))

    def add_rows(
        self,
        names: Sequence[str],
        terms: Sequence[tuple[ArrayLike, ArrayLike]],
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> None:
        """Add one row per name. Each term is (coefficient, column), with one entry per row."""
        rows = len(self._row_names) + np.arange(len(names))
        self._entries += [_block(len(names), value, rows, column) for value, column in terms]
        self._sides.append(_block(len(names), lower, upper))
        self._row_names += names

    def build(self, *, offset: float = 0.0, maximize: bool = False) -> Mip:
        col_lower, col_upper, cost, integer = np.hstack(self._columns)
        row_lower, row_upper = np.hstack(self._sides)
        value, row, column = np.hstack(self._entries)
        shape = (len(self._row_names), len(self._col_names))
        return Mip(
            name=self._name,
            matrix=sparse.csr_array((value, (row.astype(int), column.astype(int))), shape=shape),
            row_lower=row_lower,
            row_upper=row_upper,
            row_names=tuple(self._row_names),
            cost=cost,
            col_lower=col_lower,
            col_upper=col_upper,
            integer=integer.astype(bool),
            semicontinuous=np.zeros(shape[1], dtype=bool),
            col_names=tuple(self._col_names),
            offset=offset,
            maximize=maximize,
        )


def with_columns(
    mip: Mip,
    names: Sequence[str],
    *,
    lower: float = 0.0,
    upper: float = np.inf,
    cost: float = 0.0,
    integer: bool = False,
) -> Mip:
    """A model with further columns, which no row mentions yet."""
    count = len(names)

    def widened(matrix: Matrix) -> Matrix:
        parts = matrix.data, matrix.indices, matrix.indptr
        return sparse.csr_array(parts, shape=(matrix.shape[0], mip.cols + count))

    rows = mip.indicators
    return replace(
        mip,
        matrix=widened(mip.matrix),
        indicators=replace(rows, matrix=widened(rows.matrix)) if rows else None,
        cost=np.append(mip.cost, np.full(count, cost)),
        col_lower=np.append(mip.col_lower, np.full(count, lower)),
        col_upper=np.append(mip.col_upper, np.full(count, upper)),
        integer=np.append(mip.integer, np.full(count, integer)),
        semicontinuous=np.append(mip.semicontinuous, np.full(count, False)),
        col_names=(*mip.col_names, *names),
    )


def _block(size: int, *values: ArrayLike) -> Floats:
    return np.array([np.broadcast_to(value, size) for value in values], dtype=float)
