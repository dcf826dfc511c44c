"""How far a solver's "optimal" LP point may be from the optimum.

A solver lets duals have the wrong sign by 1e-7, and a big M multiplies that. So its value is no
bound until the duals have confirmed it.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip.model import Matrix, Mip

_ROUNDING = 1e-13  # of the terms of a reduced cost
_NOISE = 1e-10  # of the objective
_REACH = 10.0  # times the point's largest value: how far a column without a bound may move


class LpRows(NamedTuple):
    matrix: Matrix
    lower: Floats
    upper: Floats

    @staticmethod
    def of(mip: Mip) -> "LpRows":
        return LpRows(mip.matrix, mip.row_lower, mip.row_upper)


def excess_cost(lp: Mip, rows: LpRows, point: Floats, duals: Floats) -> float:
    """No point of `lp` with these rows beats `point` by more than this, whatever the duals y are.

    With r = c - y A, the cost is y A x + r x, and each term is least at a side or at a bound.
    """
    cost, duals = (-lp.cost, -duals) if lp.maximize else (lp.cost, duals)
    side = np.where(duals > 0, rows.lower, rows.upper)
    used = np.flatnonzero((duals != 0) & np.isfinite(side))
    matrix, y = rows.matrix[used], duals[used]
    reduced = cost - y @ matrix
    reduced[abs(reduced) <= _ROUNDING * (abs(cost) + abs(y) @ abs(matrix))] = 0.0
    room = np.where(reduced > 0, point - lp.col_lower, lp.col_upper - point)
    room[np.isinf(room)] = _REACH * (1 + abs(point).max())
    excess = float(y @ (matrix @ point - side[used]) + abs(reduced) @ room)
    return excess if excess > _NOISE * max(abs(cost).max(), abs(cost @ point)) else 0.0
