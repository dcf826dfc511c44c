"""Times that are zero unless a literal holds: a convex hull's copies, and a start per machine.

A row on such columns is read case by case. In `sum_m s_bm - sum_m s_am >= p`, each choice of two
machines leaves a difference of two columns. In a hull, the copy that is left equals its original.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, expand
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.logic import Choices
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.tables import at, common_by, count_by, distinct, least_by, marked
from smsbench.structure import ColumnRole
from smsbench.structure.literals import TRUE, evaluate, negate

_MOST_CASES = 1024


@dataclass(frozen=True)
class Summands:
    """The times of sides that have no tail and head yet: `column[k]` is in `side[k]`."""

    side: Ints
    column: Ints
    is_head: Bools

    @property
    def end(self) -> Ints:
        """2 k for the tail of side k, and 2 k + 1 for its head."""
        return 2 * self.side + self.is_head


@dataclass(frozen=True)
class Operations:
    """Starts per machine. Column c is `total[c]` if `literal[c]` holds, and zero otherwise.

    A total is the sum of an operation's starts. It is no column of the model, and is numbered
    after those. `lags` are the arcs between totals and columns.
    """

    literal: Ints
    total: Ints
    lags: Sides


@dataclass(frozen=True)
class _Copies:
    columns: Ints
    originals: Ints
    literals: Ints

    def fill(self, point: Floats) -> None:
        point[self.columns] = point[self.originals] * evaluate(self.literals, point).round()


def place_times(
    sides: Sides, times: Summands, choices: Choices, ledger: Ledger
) -> tuple[Sides, Operations]:
    """Give the sides their tails and heads. Those that cannot have any are doubted."""
    end, ends = times.end, 2 * len(sides)
    size = count_by(end, ends)
    alone = common_by(end, times.column, ends)
    simple = replace(sides, tail=alone[::2], head=alone[1::2])
    is_simple = (size[::2] <= 1) & (size[1::2] <= 1)
    on, is_shaky = np.full(ledger.columns, NONE), np.zeros(ledger.columns, dtype=bool)
    if not is_simple.all():
        on, is_shaky = _switching_literals(sides, times, size, ledger)
    own = on[times.column]
    unit = common_by(end, np.where(own == NONE, NONE, choices.unit(own)), ends)
    is_sum = (unit != NONE) & (count_by(distinct(end << 32 | own + 1) >> 32, ends) == size)
    full_size = np.append(np.where(choices.is_exact, choices.size, 0), 2)
    is_member = (choices.group[own] != NONE) | (unit[end] >= len(choices.size))
    is_sum &= (size == 1) | ~marked(ends, end[~is_member])
    is_full = is_sum & (size > 1) & (size == full_size[np.minimum(unit, len(choices.size))])

    original, is_hull = _hulls(sides, times, is_full, alone, on, ledger)
    is_copy = original != np.arange(ledger.columns)
    is_cased = is_sum & ((size > 1) | marked(ends, end[is_copy[times.column]]))
    fits = ((size <= 1) | is_cased).reshape(-1, 2).all(axis=1)
    fits &= size[::2] * size[1::2] <= _MOST_CASES
    has_cases = fits & is_cased.reshape(-1, 2).any(axis=1) & ~is_hull
    _doubt_the_wide(sides, times, ~fits & ~is_hull, ledger)
    ledger.is_doubted[sides.row[times.side[is_cased[end] & is_shaky[times.column]]]] = True

    placed = simple[fits & ~has_cases & ~is_hull]
    if has_cases.any():
        cased = has_cases[times.side]
        options = _options(sides, times, cased, np.where(is_cased[end], own, TRUE), original)
        is_open = np.repeat(has_cases, 2) & ((size == 0) | (is_cased & ~is_full))
        placed += _by_cases(sides, has_cases, options, _zero(sides, times, is_open, own))
        placed += _bounds_of_copies(sides, times, is_hull, original, on, ledger)
    is_total = is_full & ~marked(ends, end[is_copy[times.column]])
    return placed, _operations(simple, times, is_total, on)


def _doubt_the_wide(sides: Sides, times: Summands, is_wide: Bools, ledger: Ledger) -> None:
    column = times.column
    least = np.where(times.is_head, ledger.lower[column], -ledger.upper[column])
    is_implied = sides.is_hard & (np.bincount(times.side, least, len(sides)) >= sides.gap)
    ledger.is_doubted[sides.row[is_wide & ~is_implied]] = True


def _switching_literals(
    sides: Sides, times: Summands, size: Ints, ledger: Ledger
) -> tuple[Ints, Bools]:
    """For each column a literal without which it is zero, and whether only a wide row says so."""
    side, literals, _ = sides.terms
    is_switch = sides.is_hard & (sides.size == 1) & (abs(sides.gap) <= ROUNDING)
    switch = np.where(is_switch, negate(common_by(side, literals, len(sides))), NONE)
    has_negative = marked(len(sides), times.side[ledger.lower[times.column] < 0])
    tails, heads = size[::2], size[1::2]
    caps = (heads == 0) & ((tails == 1) | ~has_negative)
    floors = (heads == 1) & (tails == 0)
    found = np.full((2, ledger.columns), NONE)
    for each, kind in ((found[0], caps), (found[0], caps & (tails == 1)), (found[1], floors)):
        entry = (kind & (switch > TRUE))[times.side]
        each[times.column[entry]] = switch[times.side[entry]]
    vanishes = ledger.is_free & ((ledger.lower >= 0) | (found[0] == found[1]))
    is_alone = (caps & (tails == 1) & (switch > TRUE))[times.side]
    return np.where(vanishes, found[0], NONE), ~marked(ledger.columns, times.column[is_alone])


def _hulls(
    sides: Sides, times: Summands, is_full: Bools, alone: Ints, on: Ints, ledger: Ledger
) -> tuple[Ints, Bools]:
    """Each column's original, and the sides that say "the original is the sum of its copies"."""
    size, column = ledger.columns, times.column
    is_plain = sides.is_equation & (sides.size == 0) & (sides.gap == 0)
    whole = alone[times.end ^ 1]
    is_copy = is_full[times.end] & is_plain[times.side] & (whole != NONE) & (on[whole] == NONE)
    is_unfit = (count_by(column[is_copy], size) != 2) | (ledger.cost != 0)
    is_unfit |= (ledger.lower > 0) | (ledger.upper < 0)
    is_unfit = is_unfit[column] | (ledger.integer[column] & ~ledger.integer[whole])
    is_copy &= ~marked(len(sides), times.side[is_copy & is_unfit])[times.side]
    original = np.arange(size)
    original[column[is_copy]] = whole[is_copy]
    copies = distinct(column[is_copy])
    ledger.roles[copies] = ColumnRole.COPY
    ledger.fillers.append(_Copies(copies, original[copies], on[copies]))
    return original, marked(len(sides), times.side[is_copy])


def _bounds_of_copies(
    sides: Sides, times: Summands, is_hull: Bools, original: Ints, on: Ints, ledger: Ledger
) -> Sides:
    entry = is_hull[times.side] & (original[times.column] != times.column)
    copy, is_floor = times.column[entry], times.is_head[entry]
    tail, head = np.where(is_floor, NONE, original[copy]), np.where(is_floor, original[copy], NONE)
    gap = np.where(is_floor, ledger.lower[copy], -ledger.upper[copy])
    bounds = replace(sides.plain(tail, head, gap, on[copy]), row=sides.row[times.side[entry]])
    return bounds[np.isfinite(gap)]


def _options(
    sides: Sides, times: Summands, cased: Bools, guard: Ints, original: Ints
) -> tuple[Ints, Sides]:
    """For each end of a side, what may stand there: a column as the head, under its guard."""
    column = original[times.column[cased]]
    none = np.full(len(column), NONE)
    return times.end[cased], sides.plain(none, column, np.zeros(len(column)), guard[cased])


def _zero(sides: Sides, times: Summands, is_open: Bools, own: Ints) -> tuple[Ints, Sides]:
    """The option that none of an end's columns is switched on."""
    ends = np.flatnonzero(is_open)
    none, entry = np.full(len(ends), NONE), is_open[times.end]
    places = (np.searchsorted(ends, times.end[entry]), negate(own[entry]))
    shape = (len(ends), sides.relief.shape[1])
    relief = sparse.csr_array((np.full(entry.sum(), OFF), places), shape=shape)
    return ends, replace(sides.plain(none, none, np.zeros(len(ends))), relief=relief)


def _by_cases(
    sides: Sides, has_cases: Bools, some: tuple[Ints, Sides], more: tuple[Ints, Sides]
) -> Sides:
    end, options = np.append(some[0], more[0]), some[1] + more[1]
    order = np.argsort(end, kind="stable")
    count = count_by(end, 2 * len(sides))
    first = np.cumsum(count) - count
    side = np.flatnonzero(has_cases)
    which, case = expand(np.zeros(len(side), dtype=np.int64), (count[::2] * count[1::2])[side])
    side = side[which]
    of_tail, of_head = divmod(case, count[2 * side + 1])
    tails, heads = (
        options[order[first[2 * side] + of_tail]],
        options[order[first[2 * side + 1] + of_head]],
    )
    base = sides[side]
    guarded = replace(base, relief=base.relief + tails.relief, is_equation=base.is_equation & False)
    cases = replace(guarded, tail=tails.head).then(heads)
    return cases[cases.gap > -OFF / 2]


def _operations(simple: Sides, times: Summands, is_total: Bools, on: Ints) -> Operations:
    size, ends = len(on), len(is_total)
    entry = is_total[times.end]
    end, column = times.end[entry], times.column[entry]
    first = least_by(end, column, ends, size)
    total = least_by(column, first[end], size, size)
    # Sums count as the same total only if they have the same columns.
    is_total = is_total & (count_by(total, size + 1)[first] == count_by(end, ends))
    is_total &= common_by(end, total[column], ends) == first
    alone = np.column_stack([simple.tail, simple.head]).ravel()
    node = np.where(is_total, size + first, alone)
    is_empty = count_by(times.end, ends) == 0
    is_known = ((node != NONE) | is_empty).reshape(-1, 2).all(axis=1)
    is_used = is_known & is_total.reshape(-1, 2).any(axis=1)
    is_summed = at(marked(size, first[is_total]), np.where(total < size, total, NONE), False)
    lags = replace(simple, tail=node[::2], head=node[1::2])[is_used]
    return Operations(on, np.where(is_summed, size + total, NONE), lags)
