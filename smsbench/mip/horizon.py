"""Bounds on the times that keep an optimum, proved from the rows alone.

Take a feasible point and fix its binaries. Call a *date* the value beyond which a time no longer
helps a row other than a difference of two times. Past the last date D, close every idle stretch
between the sorted times. Differences still hold, since each time keeps the largest gap that a row
asks after it, and nothing costs more. So some optimum has no time beyond D plus the sum of those
gaps. The same with time reversed gives an earliest time.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip.bounds import Box, Sides, implied_bounds
from smsbench.mip.model import Mip


class Timing:
    """The columns that rows link to `tasks` as times, and the differences between them."""

    def __init__(self, mip: Mip, tasks: Ints) -> None:
        self._mip, self.sides = mip, _all_sides(mip)
        self.box = lower, upper = implied_bounds(mip)
        self.binary = mip.integer & (lower >= 0) & (upper <= 1)
        self.movable = ~self.binary & ~mip.semicontinuous & (lower < upper)
        for each in mip.ordered_sets:
            self.movable[each.columns] = False
        rows_of = np.bincount(mip.matrix.indices, minlength=mip.cols)
        if mip.indicators is not None:
            rows_of += np.bincount(mip.indicators.matrix.indices, minlength=mip.cols)
        shared = self.movable & (rows_of > 1)
        _, tail, head = _differences(self.sides, shared)
        links = sparse.csr_array((np.ones(len(tail)), (tail, head)), (mip.cols, mip.cols))
        component = csgraph.connected_components(links, directed=False)[1]
        self.is_time: Bools = shared & np.isin(component, component[tasks])

    def gaps(self) -> Floats:
        """The most that each difference of two times must be."""
        return _gaps(self.sides, self.is_time, self.box)[1]

    def horizon(self) -> Box:
        """Bounds on all columns that keep some optimum. They are infinite where none is proved."""
        mip = self._mip
        cost = -mip.cost if mip.maximize else mip.cost
        own, box = Box(*mip.hull_bounds()), self.box
        latest = self._latest(self.sides, cost, own, box)
        box = Box(box.lower, np.where(self.is_time, np.minimum(box.upper, latest), box.upper))
        backwards = replace(self.sides, matrix=-self.sides.matrix)
        earliest = -self._latest(backwards, -cost, _reversed(own), _reversed(box))
        box = Box(np.where(self.is_time, np.maximum(box.lower, earliest), box.lower), box.upper)
        box = implied_bounds(mip, box)
        return Box(box.lower, self._most_needed(cost, box))

    def _latest(self, sides: Sides, cost: Floats, own: Box, box: Box) -> float:
        times, a, column = self.is_time, sides.matrix.data, sides.matrix.indices
        tail, gap = _gaps(sides, times, box)
        longest = np.zeros(len(times))
        np.maximum.at(longest, tail, gap)
        is_difference = np.zeros(len(sides.need), dtype=bool)
        is_difference[_differences(sides, times)[0]] = True
        # A column such as a tardiness falls with its time, and so counts at its best.
        follows = self._followers(sides, cost)
        terms = np.where(follows, sides.most_terms(own), sides.least_terms(box))
        absorbs = sides.total((terms == np.inf).astype(float)) > 0
        dated = times[column] & (a > 0) & ~(is_difference | absorbs)[sides.side]
        dates = (
            sides.left_for_each(terms, np.inf)[dated],
            box.lower[times],
            box.upper[times & (cost < 0)],
        )
        last_date = np.concatenate(dates).max(initial=-np.inf)
        if last_date == -np.inf:
            return np.inf
        # Times move by whole amounts, as some may be integer; that can cost 1 each.
        return float(np.ceil(last_date + longest.sum()) + times.sum())

    def _followers(self, sides: Sides, cost: Floats) -> Bools:
        """By entry: moving its column to help the side costs nothing, and harms no other row."""
        a, column, size = sides.matrix.data, sides.matrix.indices, len(cost)
        rising, falling = (np.bincount(column[s], minlength=size) for s in (a > 0, a < 0))
        own_other_side = (np.bincount(sides.row) == 2)[sides.row[sides.side]]
        harmless = np.where(a > 0, falling[column], rising[column]) == own_other_side
        # Between two sides, an integer column can only follow a time step by step.
        uneven = sides.total((self.is_time[column] & (a != np.round(a))).astype(float)) > 0
        keeps_step = ~self._mip.integer[column] | ((abs(a) == 1) & ~uneven[sides.side])
        free = (self.movable & ~self.is_time)[column] & (cost[column] * a <= 0)
        return np.asarray(free & harmless & (keeps_step | ~own_other_side))

    def _most_needed(self, cost: Floats, box: Box) -> Floats:
        """A column that gains nothing by rising stays at the most that any row can ask of it."""
        sides = self.sides
        helps = sides.matrix.data > 0
        asked = sides.left_for_each(sides.least_terms(box), np.inf)
        most = box.lower.copy()
        np.maximum.at(most, sides.matrix.indices[helps], asked[helps])
        settles = self.movable & (cost >= 0) & np.isfinite(most)
        return np.where(settles, np.minimum(np.ceil(most), box.upper), box.upper)


def _all_sides(mip: Mip) -> Sides:
    """An indicator row counts as switched on: keeping more rows than needed does no harm."""
    if (rows := mip.indicators) is not None:
        mip = mip.with_rows(rows.matrix, rows.lower, rows.upper, rows.names)
    return Sides.of(mip.matrix, mip.row_lower, mip.row_upper)


def _differences(sides: Sides, among: Bools) -> tuple[Ints, Ints, Ints]:
    """Side, tail and head, where just two columns `among` these occur, as c (head - tail)."""
    a, column = sides.matrix.data, sides.matrix.indices.astype(np.int64)
    counted = among[column]
    is_pair = (sides.total(counted.astype(float)) == 2) & (sides.total(a * counted) == 0)
    counted &= is_pair[sides.side]
    return np.flatnonzero(is_pair), column[counted & (a < 0)], column[counted & (a > 0)]


def _gaps(sides: Sides, times: Bools, box: Box) -> tuple[Ints, Floats]:
    """The tail of each difference, and the most that the head must lie after it."""
    side, tail, _ = _differences(sides, times)
    is_time = times[sides.matrix.indices]
    others = sides.total(np.where(is_time, 0.0, sides.least_terms(box)))
    scale = sides.total(abs(sides.matrix.data) * is_time)[side] / 2
    return tail, (sides.need - others)[side] / scale


def _reversed(box: Box) -> Box:
    return Box(-box.upper, -box.lower)
