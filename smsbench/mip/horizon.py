"""A time by which some optimum is over.

Sort a point's times. If two neighbours lie further apart than any row asks, all later times can
move down together: every difference among them stays, and so does every row. That costs nothing if
no cost falls with time. So the times end by the latest fixed date plus each column's longest lag.

A *slack* is a column of one row, such as an earliness. It is no time: it just falls towards its
lower bound as the times in its row close up.
"""

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.mip.sides import Sides


def horizon(sides: Sides, lower: Floats, upper: Floats) -> Floats:
    """Upper bounds, at most the given ones, that keep some optimum."""
    binary = sides.integer & (upper - lower <= 1)
    movable = (sides.cost >= 0) & (lower < upper) & ~binary & ~sides.pinned
    time, slack = _roles(sides, movable, lower)
    # Integer columns move in whole steps, which need that much more room.
    step = float((sides.integer & (time | slack)).any())
    at_rest = np.where(slack, lower, upper)

    if time.any():
        is_time = time[sides.column]
        later = is_time & (sides.value > 0)
        is_relative = (sides.total(is_time & ~later) > 0)[sides.side]
        # A sum of times holds from the date at which each of them alone makes it hold.
        terms = np.where(is_time & is_relative, 0.0, sides.least_terms(lower, at_rest))
        lag = ((sides.least[sides.side] - sides.others(terms)) / sides.value)[later]
        relative = is_relative[later]
        dates = np.concatenate([lag[~relative], lower[time]])
        longest = np.zeros(len(lower))
        np.maximum.at(longest, sides.column[later][relative], lag[relative])
        latest_date = dates.max() if dates.max() > -np.inf else 0.0
        end = latest_date + longest.sum() + step * time.sum()
        upper = np.where(time, np.minimum(upper, end), upper)

    # Two slacks that pull against each other can both fall, until one is at its lower bound.
    terms = sides.least_terms(lower, np.where(slack, lower, upper))
    helps = slack[sides.column] & (sides.value > 0)
    side = sides.side[helps]
    need = (sides.least - sides.total(terms))[side] / sides.value[helps]
    rise = np.zeros(len(lower))
    np.maximum.at(rise, sides.column[helps], need + step * sides.total(slack[sides.column])[side])
    return np.where(slack, np.minimum(upper, np.where(slack, lower, 0.0) + rise), upper)


def _roles(sides: Sides, movable: Bools, lower: Floats) -> tuple[Bools, Bools]:
    """The times and the slacks. Each side that a falling time could break is a difference,
    or a sum of times."""
    size = abs(sides.value)
    moves = movable[sides.column]
    is_smaller = moves & (size != sides.largest(size * moves)[sides.side])
    in_company = sides.total(np.ones(len(size)))[sides.side] > 1
    slack = movable & sides.in_one_row(in_company) & np.isfinite(lower)
    slack &= ~sides.columns_with(is_smaller | ~sides.sure[sides.side] & ~in_company)
    time = movable & ~slack
    while True:
        later, earlier = (time[sides.column] & (sign * sides.value > 0) for sign in (1, -1))
        moves = (time | slack)[sides.column]
        uneven = sides.total(moves & (size != sides.largest(size * moves)[sides.side])) > 0
        unfit = uneven | (sides.total(later) > 1) | (sides.total(earlier) > 1)
        unfit &= sides.total(moves & ~later) > 0
        stuck = sides.columns_with(later & unfit[sides.side])
        if not stuck.any():
            return time, slack
        time &= ~stuck
