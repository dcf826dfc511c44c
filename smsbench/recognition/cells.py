"""Whether machines and rectangles say all that their rows say.

A *cell* is a set of order binaries that share rows, with those rows: most often one pair of jobs.
It is exact if, for each choice of the other binaries and each way in which the description lets
the pair lie, some values of its own binaries satisfy its rows. Cells are small, so all values are
tried, for all cells of one shape at once.
"""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints, expand, find
from smsbench.recognition.logic import Choices
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.recognition.tables import (
    Table,
    at,
    components,
    count_by,
    distinct,
    largest_by,
    marked,
    numbered,
    rank_in_group,
)
from smsbench.structure.literals import TRUE, column_of, negate

WAYS = 6
_MOST_BINARIES = 8
_MOST_STATES = 4096
_BASE_WORK = 20_000_000
_WORK_PER_SIDE = 400
_BATCH = 200_000


@dataclass(frozen=True)
class Demands(Table):
    """What the description asks of a cell while both `presence[k]` hold: one of `WAYS` arcs.

    The cell is that of the binary `column[k]`. A way with an infinite gap is never taken, and one
    with NONE at both ends asks nothing.
    """

    column: Ints
    presence: Ints
    tail: Ints
    head: Ints
    gap: Floats

    @staticmethod
    def of(column: Ints, presence: Ints, tail: Ints, head: Ints, gap: Floats) -> "Demands":
        room = ((0, 0), (0, WAYS - gap.shape[1]))
        tail, head = (np.pad(end, room, constant_values=NONE) for end in (tail, head))
        return Demands(column, presence, tail, head, np.pad(gap, room, constant_values=np.inf))


@dataclass(frozen=True)
class Audit:
    """By side: whether its cell is exact, and the largest gap that it asks while it is off."""

    is_exact: Bools
    off_gap: Floats
    columns: Bools
    filler: "_Orders"
    truncated: bool


@dataclass(frozen=True)
class _Orders:
    """Gives the binaries of each cell the values under which its sides miss least."""

    sides: Sides
    cell_of_side: Ints
    columns: Ints
    cell: Ints

    def fill(self, point: Floats) -> None:
        if len(self.columns) == 0:
            return
        place, cells = rank_in_group(self.cell), int(self.cell[-1]) + 1
        least, best = np.full(cells, np.inf), np.zeros(cells, dtype=np.int64)
        for state in range(2 << int(place.max())):
            point[self.columns] = state >> place & 1
            miss = largest_by(self.cell_of_side, self.sides.shortfall(point), cells, 0)
            best[miss < least], least = state, np.minimum(miss, least)
        point[self.columns] = best[self.cell] >> place & 1


class Cells:
    def __init__(self, sides: Sides, is_private: Bools, choices: Choices) -> None:
        self._sides, self._choices, self._is_private = sides, choices, is_private
        side, literals, _ = sides.terms
        own = is_private[column_of(literals)]
        column, side = column_of(literals[own]), side[own]
        some = np.full(len(sides), NONE)
        some[side] = column
        self._count = len(is_private)
        self._of_column = np.where(is_private, components(column, some[side], self._count), NONE)
        self._of_side = at(self._of_column, some, NONE)

    def audit(self, demands: Demands, room: Floats, stopwatch: Stopwatch) -> Audit:
        """`room` is the gap that the bounds give each side anyway."""
        sides, cell, count = self._sides, self._of_side, self._count
        demands = demands[self._is_private[demands.column]]
        is_live = sides.is_arc & ~sides.is_spent & (sides.gap > room)
        is_wanted = marked(count, self._of_column[demands.column]) | ~marked(count, cell[is_live])
        is_wanted &= marked(count, cell) & (
            count_by(self._of_column[self._is_private], count) <= _MOST_BINARIES
        )
        self._lay_out(is_wanted, demands)
        demands += self._free_demands(demands, is_wanted)
        demands = demands[np.argsort(self._of_column[demands.column], kind="stable")]
        side_order = np.argsort(cell, kind="stable")[np.count_nonzero(cell == NONE) :]
        side_count, demand_count = (
            count_by(cell[side_order], count),
            count_by(self._of_column[demands.column], count),
        )
        first_side, first_demand = (np.cumsum(each) - each for each in (side_count, demand_count))

        cells = np.flatnonzero(is_wanted & (self._states <= _MOST_STATES))
        shape = numbered(self._shape[cells], side_count[cells], demand_count[cells])
        order = np.argsort(shape, kind="stable")
        is_exact, off_gap = np.zeros(count, dtype=bool), np.full(len(sides), -np.inf)
        work_left = _BASE_WORK + _WORK_PER_SIDE * len(sides)
        for alike in (
            np.split(cells[order], np.flatnonzero(np.diff(shape[order])) + 1) if len(cells) else ()
        ):
            one = alike[0]
            work = int(self._states[one]) * max(side_count[one], demand_count[one])
            work_left -= work * len(alike)
            if work_left < 0:
                break
            for batch in np.array_split(
                alike, 1 + min(work * len(alike) // _BATCH, len(alike) - 1)
            ):
                stopwatch.check()
                own = side_order[first_side[batch] + np.arange(side_count[one])[:, None]]
                asked = demands[
                    (first_demand[batch] + np.arange(demand_count[one])[:, None]).ravel()
                ]
                is_exact[batch], off_gap[own] = self._try_all(batch, own, asked, room)

        of_side, of_column = at(is_exact, cell, False), at(is_exact, self._of_column, False)
        columns = np.flatnonzero(of_column)
        columns = columns[np.argsort(self._of_column[columns], kind="stable")]
        filler = _Orders(sides[of_side], cell[of_side], columns, self._of_column[columns])
        return Audit(of_side, np.where(of_side, off_gap, -np.inf), of_column, filler, work_left < 0)

    def _free_demands(self, demands: Demands, is_wanted: Bools) -> Demands:
        """What holds of any two times: nothing, and that one of them is not before the other."""
        is_sure = marked(
            self._count, self._of_column[demands.column[(demands.presence == TRUE).all(axis=1)]]
        )
        some = largest_by(
            self._of_column[self._is_private], np.flatnonzero(self._is_private), self._count, NONE
        )
        arcs = np.flatnonzero(self._sides.is_arc & (self._of_side != NONE))
        cells = np.flatnonzero(is_wanted & ~is_sure)
        arc = largest_by(self._of_side[arcs], arcs, self._count, NONE)[cells]
        ends = np.column_stack([at(self._sides.tail, arc, NONE), at(self._sides.head, arc, NONE)])
        always, none = np.full(ends.shape, TRUE), np.full((len(cells), 1), NONE)
        nothing = Demands.of(some[cells], always, none, none, np.zeros(none.shape))
        return nothing + Demands.of(some[cells], always, ends, ends[:, ::-1], np.zeros(ends.shape))

    def _lay_out(self, is_wanted: Bools, demands: Demands) -> None:
        """Number each cell's binaries: the others' first and by group, then its own."""
        choices, (side, literals, _) = self._choices, self._sides.terms
        kept = at(is_wanted, self._of_side[side], False)
        k, place = np.nonzero(
            (demands.presence != TRUE) & is_wanted[self._of_column[demands.column]][:, None]
        )
        cell = np.append(self._of_side[side[kept]], self._of_column[demands.column[k]])
        self._keys = distinct(
            cell << 32 | column_of(np.append(literals[kept], demands.presence[k, place]))
        )
        cell, column = self._keys >> 32, self._keys & 0xFFFFFFFF
        is_own, one = self._is_private[column], 2 * column + 3
        self._positive = np.where(choices.group[negate(one)] != NONE, negate(one), one)
        unit = np.where(is_own, len(choices.size) + 2 * self._count + column, choices.unit(one))
        order = np.argsort(cell << 32 | unit, kind="stable")
        self._place = np.zeros(len(order), dtype=np.int64)
        self._place[order] = rank_in_group(cell)
        units, self._members = np.unique(cell << 32 | unit, return_counts=True)
        self._cell_of_unit, group = units >> 32, np.minimum(units & 0xFFFFFFFF, len(choices.size))
        is_full = self._members == np.append(np.where(choices.is_exact, choices.size, 0), 0)[group]
        self._radix = self._members + ~is_full
        self._own = count_by(cell[is_own], self._count)
        bits = np.bincount(self._cell_of_unit, np.log2(self._radix), self._count)
        self._states = np.exp2(bits.clip(max=50)).round()
        tags = np.random.default_rng(0).integers(1 << 62, size=64)
        self._shape = self._own.copy()
        tag = tags[rank_in_group(self._cell_of_unit) % 64]
        np.add.at(self._shape, self._cell_of_unit, tag * (self._members + self._radix))

    def _truth(self, cell: int) -> Bools:
        """Lines 2 v and 2 v + 1: where binary v fails and holds. The last two are the constants."""
        first, last = np.searchsorted(self._cell_of_unit, [cell, cell + 1])
        digits = np.indices(self._radix[first:last].tolist()).reshape(last - first, -1)
        unit, member = expand(np.zeros(last - first, dtype=np.int64), self._members[first:last])
        holds = np.vstack([digits[unit] == member[:, None], np.ones(digits.shape[1], dtype=bool)])
        return np.stack([~holds, holds], axis=1).reshape(-1, digits.shape[1])

    def _line(self, cell: Ints, literals: Ints) -> Ints:
        """The literals' lines of `_truth`."""
        key = find(cell << 32 | column_of(literals).clip(0), self._keys)
        line = 2 * self._place[key] + (self._positive[key] == literals)
        return np.where(literals == TRUE, -1, line)

    def _try_all(
        self, cells: Ints, own: Ints, demands: Demands, room: Floats
    ) -> tuple[Bools, Floats]:
        """Which cells are exact, and what their sides ask while they are off.

        Arrays run over the others' values, the own values, the sides or demands, and the cells.
        """
        truth, sides, count = self._truth(cells[0]), self._sides[own.ravel()], len(cells)
        states = (truth.shape[1] >> self._own[cells[0]], 1 << self._own[cells[0]])
        side, literals, relief = sides.terms
        dense = np.zeros((len(truth), len(sides)))
        dense[self._line(cells[side % count], literals), side] = relief
        gap = (sides.gap - (~truth.T).astype(float) @ dense).reshape(*states, *own.shape)

        asks = gap > room[own] + ROUNDING
        may_be_off = np.where(sides.is_spent, np.inf, sides.gap - ROUNDING).clip(max=0)
        is_off = asks & (gap < np.where(sides.is_logic, -np.inf, may_be_off).reshape(own.shape))
        is_on = asks & ~is_off
        arc = (sides.tail + 1 << 32 | sides.head + 1).reshape(own.shape)
        highest = np.where(is_on, arc, -1).max(axis=2, keepdims=True)
        is_one_arc = ~(is_on & (arc != highest)).any(axis=2, keepdims=True)
        on_gap = np.where(is_on, gap, -np.inf).max(axis=2, keepdims=True)
        off_gap = np.where(is_off, gap, -np.inf)
        strain = off_gap.max(axis=2, keepdims=True).clip(-OFF / 2)

        lines = self._line(np.tile(cells, len(demands) // count)[:, None], demands.presence)
        lines[at(self._is_private, column_of(demands.presence), False)] = -2
        others = np.ascontiguousarray(truth[:, :: states[1]].T)
        is_met = (others[:, lines[:, 0]] & others[:, lines[:, 1]]).reshape(states[0], -1, count)
        ways = []
        for way in np.flatnonzero(np.isfinite(demands.gap).any(axis=0)):
            given = demands.gap[:, way].reshape(-1, count)
            along = (demands.tail[:, way] + 1 << 32 | demands.head[:, way] + 1).reshape(given.shape)
            fits = (
                is_one_arc & (along == highest) & (on_gap <= given + ROUNDING + 1e-14 * abs(given))
            )
            cost = np.where(fits | (highest == -1), strain, np.inf)
            is_taken = np.isfinite(given)
            is_met &= (cost.min(axis=1) < np.inf) | ~is_taken
            ways.append((cost, is_taken))

        # The first demand that can be met settles which own values are used.
        chosen, is_used = is_met.argmax(axis=1), np.zeros((*states, count), dtype=bool)
        other, cell = np.indices(chosen.shape, sparse=True)
        for cost, is_taken in ways if is_off.any() else ():
            is_used[other, cost[other, :, chosen, cell].argmin(axis=2), cell] |= is_taken[
                chosen, cell
            ]
        worst = np.where(is_used[:, :, None], off_gap, -np.inf).max(axis=(0, 1))
        return np.asarray(np.all(np.any(is_met, axis=1), axis=0)), worst
