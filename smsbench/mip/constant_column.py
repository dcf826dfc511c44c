"""An objective's constant, carried as a column that is fixed at 1.

In an LP file Gurobi takes a bare constant for a column's name, Cbc drops it and GLPK refuses it.
A fixed column means the same to all. A comment names the column, so that reading restores the
model.
"""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from smsbench.mip.model import Matrix, Mip
from smsbench.mip.naming import unused_name

_COMMENT = re.compile(rb"(?:[*\\] smsbench: .*\n)*?[*\\] smsbench: (\S+) carries the constant\n")


def comment(mark: str, carrier: Mip) -> str:
    return f"{mark} smsbench: {carrier.col_names[-1]} carries the constant\n"


def added(mip: Mip) -> Mip:
    """The model with a last column in place of its constant."""
    return replace(
        _of_width(mip, mip.cols + 1, unused_name("sms_constant", set(mip.col_names))), offset=0.0
    )


def removed(mip: Mip, data: bytes) -> Mip:
    """The reverse of `added`, if the file `data` says so and nobody has changed that column."""
    named = _COMMENT.match(data)
    if not named or mip.cols < 2 or mip.col_names[-1] != named[1].decode():
        return mip
    last, rows = mip.cols - 1, mip.indicators
    uses: list[Any] = [mip.matrix.indices, *(each.columns for each in mip.ordered_sets)]
    uses += [rows.matrix.indices, rows.column] if rows else []
    fixed = mip.col_lower[last] == mip.col_upper[last] == 1 and not mip.semicontinuous[last]
    if not fixed or any(last in columns for columns in uses):
        return mip
    return replace(_of_width(mip, last), offset=mip.offset + float(mip.cost[last]))


def _of_width(mip: Mip, width: int, name: str = "") -> Mip:
    """Without its last column, or with the constant's column after it."""

    def resized(matrix: Matrix) -> Matrix:
        entries = (matrix.data, matrix.indices, matrix.indptr)
        return sparse.csr_array(entries, shape=(matrix.shape[0], width))

    rows = mip.indicators
    return replace(
        mip,
        matrix=resized(mip.matrix),
        indicators=replace(rows, matrix=resized(rows.matrix)) if rows else None,
        col_names=(*mip.col_names, name)[:width],
        cost=np.append(mip.cost, mip.offset)[:width],
        col_lower=np.append(mip.col_lower, 1.0)[:width],
        col_upper=np.append(mip.col_upper, 1.0)[:width],
        integer=np.append(mip.integer, False)[:width],
        semicontinuous=np.append(mip.semicontinuous, False)[:width],
    )
