"""Tell models in which some optimum has whole numbers throughout, as most shop models do."""

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip import Mip


def has_integral_optimum(mip: Mip) -> bool:
    """Whether, with the integer columns fixed, a network LP with whole data is left.

    Each row may have one continuous column with the coefficient c, one with -c, and further ones
    with either that occur nowhere else. Such a matrix is totally unimodular.
    """
    if mip.indicators or not (_whole(mip.col_lower) and _whole(mip.col_upper)):
        return False
    entries = mip.matrix.tocoo()
    continuous = ~mip.integer[entries.col]
    c = np.zeros(mip.rows)
    np.maximum.at(c, entries.row[continuous], abs(entries.data[continuous]))
    timed = c[entries.row] > 0
    scaled = np.divide(entries.data, c[entries.row], out=np.zeros(entries.nnz), where=timed)
    shared = continuous & ~(np.bincount(mip.matrix.indices, minlength=mip.cols) == 1)[entries.col]
    return (
        bool((abs(scaled[continuous]) == 1).all())
        and _whole(scaled)
        and all(_whole(side[c > 0] / c[c > 0]) for side in (mip.row_lower, mip.row_upper))
        and all(
            np.bincount(entries.row[shared & (scaled == s)]).max(initial=0) <= 1 for s in (1, -1)
        )
    )


def has_integral_value(mip: Mip, integral_optimum: bool) -> bool:
    """Whether the optimal value is the model's constant plus a whole number."""
    return _whole(mip.cost) and (integral_optimum or not mip.cost[~mip.integer].any())


def _whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())
