"""The time unit on whose multiples some optimum lies, proved from the rows alone.

Two arguments serve. *Rounding down* keeps a side that has one positive coefficient and whole data
relative to it, and costs nothing where no cost is negative; rounding up is its mirror. And with the
integer columns fixed, rows that are *differences* form a network, whose vertices are whole.
"""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.mip import Mip
from smsbench.mip.sides import Sides
from smsbench.solvers.cp_sat.switched_columns import SwitchedColumns
from smsbench.solvers.cp_sat.units import common_unit, is_whole


@dataclass(frozen=True)
class Grid:
    """Some optimum is integer in the columns `whole`, and a multiple of `unit / parts` in the rest.

    That stays true under further bounds, if they are multiples of 1 and of `unit` in turn. Without
    a unit, only the first half is proved.
    """

    whole: Bools
    unit: float | None
    parts: int = 1


def find_grid(mip: Mip) -> Grid:
    """The model must minimise, and have no ordered sets and no semi-continuous columns."""
    sides = Sides.of(mip)
    # A continuous column that only stands for a product of binaries is best seen as an integer.
    whole = mip.integer.copy()
    for direction in (sides, sides.mirrored()):
        fits = ~whole & is_whole(mip.col_lower) & is_whole(mip.col_upper)
        whole |= _can_round_down(direction, fits, whole, 1.0)
    if whole.all():
        return Grid(whole, 1.0)

    timed = ~whole[sides.column]
    scale = sides.largest(abs(sides.value) * timed)
    in_timed_side = scale[sides.side] > 0
    data = [
        sides.least[scale > 0] / scale[scale > 0],
        sides.value[in_timed_side & ~timed] / scale[sides.side][in_timed_side & ~timed],
        mip.col_lower[~whole],
        mip.col_upper[~whole],
    ]
    if (found := common_unit(np.concatenate(data))) is None:
        return Grid(whole, None)
    unit = float(found)
    for direction in (sides, sides.mirrored()):
        if (_can_round_down(direction, ~whole, whole, unit) | whole).all():
            return Grid(whole, unit)
    parts = _network_parts(mip, sides, ~whole, scale)
    return Grid(whole, unit, parts) if parts else Grid(whole, None)


def _can_round_down(sides: Sides, chosen: Bools, whole: Bools, unit: float) -> Bools:
    """The largest set among `chosen` that can be rounded down to multiples of `unit` together."""
    chosen = chosen & (sides.cost >= 0)
    while chosen.any():
        is_chosen = chosen[sides.column]
        rising = is_chosen & (sides.value > 0)
        scale = sides.largest(sides.value * rising)
        scale[scale == 0] = 1.0
        relative = sides.value / scale[sides.side]
        fits = np.where(
            is_chosen, is_whole(relative), whole[sides.column] & is_whole(relative, 1 / unit)
        )
        unfit = (sides.total(~fits) > 0) | (sides.total(rising) > 1)
        unfit |= ~is_whole(sides.least / scale, 1 / unit)
        stuck = sides.columns_with(rising & unfit[sides.side])
        if not stuck.any():
            break
        chosen &= ~stuck
    return chosen


def _network_parts(mip: Mip, sides: Sides, timed: Bools, scale: Floats) -> int | None:
    """1 if the rows are differences, 2 if some are sums of two, which give halves; else None.

    Columns do not count if they are fixed, or meet other continuous ones in a single row.
    Columns of which at most one is nonzero count as one.
    """
    is_timed = timed[sides.column]
    if (is_timed & (abs(abs(sides.value) / scale[sides.side].clip(1e-300) - 1) > 1e-12)).any():
        return None
    moves = is_timed & (mip.col_lower < mip.col_upper)[sides.column]
    slack = sides.in_one_row(moves & (sides.total(moves) > 1)[sides.side])
    shared = moves & ~slack[sides.column]
    signs = [shared & (sign * sides.value > 0) for sign in (1, -1)]
    counts = np.array([sides.total(entries) for entries in signs])
    crowded = np.flatnonzero(counts.max(axis=0, initial=0) > 1)
    if not len(crowded):
        return 1
    switched = SwitchedColumns(mip, sides)
    parts = 1
    for k, first, end in zip(
        crowded, *np.searchsorted(sides.side, [crowded, crowded + 1]), strict=True
    ):
        for count, entries in zip(counts, signs, strict=True):
            columns = sides.column[first:end][entries[first:end]]
            if count[k] > 1 and switched.exclude_each_other(columns):
                count[k] = 1
        if counts[:, k].sum() > 2:
            return None
        parts = max(parts, int(counts[:, k].max()))
    return parts
