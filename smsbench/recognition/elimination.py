"""Take out the times that only follow others: ends, tardiness, the makespan.

Each side that leaves such a column is added to each side that enters it (Fourier and Motzkin).
So `s_j >= e_i - M (1 - y)` and `e_i >= s_i + p` give an arc between two starts. The sides that
entered the column then define it. That is exact, since nothing gains from a larger value.
"""

from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Ints, find, join
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.tables import at, common_by, count_by, largest_by, marked

_ROUNDS = 4


def eliminate_followers(sides: Sides, is_in_doubt: Bools, ledger: Ledger) -> Sides:
    """`is_in_doubt` marks the columns of doubted rows, which may gain from a larger value."""
    is_done = np.zeros(ledger.columns, dtype=bool)
    for select in (_ends, _sinks):
        for _ in range(_ROUNDS):
            is_open = (
                ledger.is_free & ~ledger.is_defined & ~is_done & ~_in_two_way_pair(sides, ledger)
            )
            equation = _equations(sides, is_open)
            chosen = select(sides, is_open, equation)
            arcs = sides.is_arc
            chosen[sides.head[arcs][chosen[sides.tail[arcs]] & chosen[sides.head[arcs]]]] = False
            if not chosen.any():
                break
            is_done |= chosen
            is_exact = _may_rest_low(sides, equation, ledger)
            if select is _ends:
                is_exact &= (equation != NONE) | ~is_in_doubt
                sides = _bypassed(sides, chosen & ~is_exact, ledger)
                equation = _equations(sides, is_open)
            sides = _eliminated(sides, chosen & is_exact, equation, ledger)
    return sides


def _in_two_way_pair(sides: Sides, ledger: Ledger) -> Bools:
    has_binary = sides.is_arc & (sides.size > 0) & ~sides.is_equation
    tail, head = sides.tail[has_binary], sides.head[has_binary]
    return marked(ledger.columns, tail[find(head << 32 | tail, np.sort(tail << 32 | head)) >= 0])


def _equations(sides: Sides, is_open: Bools) -> Ints:
    """For each column a side that ties it to another, if possible to one that is not open."""
    equation = np.full(len(is_open), NONE)
    ties = np.flatnonzero(sides.is_arc & sides.is_equation)
    for each in (ties, ties[~is_open[sides.tail[ties]]]):
        equation[sides.head[each]] = each
    return equation


def _ends(sides: Sides, is_open: Bools, equation: Ints) -> Bools:
    """Columns that big-M rows leave, and that hang on one other column or on none."""
    size, switched = len(is_open), sides.is_switched
    leaving, entering = (
        largest_by(end[switched], sides.largest_relief[switched], size, 0)
        for end in (sides.tail, sides.head)
    )
    tail, head = sides.tail[sides.is_arc], sides.head[sides.is_arc]
    has_one_source = (common_by(head, tail, size) != NONE) | (count_by(head, size) == 0)
    is_tied = (equation != NONE) & (leaving > entering)
    return np.asarray(is_open & (leaving > 0) & (has_one_source | is_tied))


def _sinks(sides: Sides, is_open: Bools, equation: Ints) -> Bools:
    """Columns that other times lead to, and that lead to none or are tied to a task."""
    size, arcs, switched = len(is_open), sides.is_arc, sides.is_switched
    is_tied = (equation != NONE) & ~at(is_open, at(sides.tail, equation, NONE), True)
    is_tied &= ~marked(size, sides.head[switched])
    is_sink = marked(size, sides.head[arcs]) & ~marked(size, sides.tail[arcs])
    # A lag by mode on either side would become a lag by two modes.
    is_reverse = sides.is_equation & (
        sides.row == at(at(sides.row, equation, NONE), sides.tail, NONE)
    )
    has_modes = sides.size > 0
    is_between = marked(size, sides.head[has_modes]) & marked(
        size, sides.tail[has_modes & ~is_reverse]
    )
    return np.asarray(is_open & (is_tied | is_sink) & ~is_between)


def _may_rest_low(sides: Sides, equation: Ints, ledger: Ledger) -> Bools:
    """Whether a column's least value is its best one, and is whole where it has to be."""
    size = ledger.columns
    side, _, relief = sides.terms
    is_broken = marked(len(sides), side[(relief % 1 != 0) & (relief < OFF / 2)])
    is_broken |= (sides.gap % 1 != 0) | ~at(ledger.integer, sides.tail, True)
    is_whole = ~ledger.integer | ~marked(size, sides.head[is_broken])
    has_least = np.isfinite(ledger.lower) | marked(size, sides.head[sides.least_gap > -OFF / 2])
    is_pulled_up = marked(size, sides.head[~sides.is_hard]) | (ledger.cost < 0)
    return np.asarray(is_whole & ((equation != NONE) | (has_least & ~is_pulled_up)))


def _chained(first: Sides, second: Sides) -> Sides:
    order = np.argsort(first.head, kind="stable")
    in_second, in_first = join(second.tail, first.head[order])
    return first[order[in_first]].then(second[in_second])


def _bypassed(sides: Sides, chosen: Bools, ledger: Ledger) -> Sides:
    """The columns stay, but the big-M rows that leave them start earlier. That only relaxes."""
    if not chosen.any():
        return sides
    leaves = sides.is_switched & at(chosen, sides.tail, False)
    enters = np.flatnonzero(sides.is_arc & at(chosen, sides.head, False))
    enters = enters[np.argsort(~sides.is_equation[enters], kind="stable")]
    enters = enters[np.unique(sides.head[enters], return_index=True)[1]]
    leaves &= at(marked(len(chosen), sides.head[enters]), sides.tail, False)
    ledger.is_doubted[sides.row[leaves]] = True
    return sides[~leaves] + _chained(sides[enters], sides[leaves])


def _eliminated(sides: Sides, chosen: Bools, equation: Ints, ledger: Ledger) -> Sides:
    if not chosen.any():
        return sides
    z, is_tied = np.flatnonzero(chosen), chosen & (equation != NONE)
    enters, leaves = at(chosen, sides.head, False), at(chosen, sides.tail, False)
    is_source = enters & (~at(is_tied, sides.head, False) | marked(len(sides), equation[is_tied]))
    sources = sides[is_source]

    none = np.full(len(z), NONE)
    pushed = at(ledger.lower, sources.tail, 0) + sources.least_gap
    is_floor = (
        ledger.lower[z] > largest_by(sources.head, pushed, len(chosen), -np.inf)[z] + ROUNDING
    )
    floors = sides.plain(none, z, ledger.lower[z])[is_floor]
    ceilings = sides.plain(z, none, -ledger.upper[z])[np.isfinite(ledger.upper[z])]
    ties = sides[equation[is_tied]].reversed()
    others = sides[enters & ~is_source] + floors[is_tied[floors.head]]
    back = ties[np.searchsorted(ties.tail, others.head)]
    back = replace(back, row=np.where(others.row == NONE, back.row, NONE))
    through = _chained(sources + floors[~is_tied[floors.head]], sides[leaves] + ceilings)

    ledger.is_defined[z] = True
    ledger.lower[is_tied] = -np.inf
    definitions = replace(sources, head=np.full(len(sources), NONE), defines=sources.head)
    return sides[~enters & ~leaves] + through[through.row != NONE] + others.then(back) + definitions
