"""Phase CG: read the rows as guarded arcs between times, and as logic among binaries."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.recognition.copies import Operations, Summands, place_times
from smsbench.recognition.domains import Domains
from smsbench.recognition.elimination import eliminate_followers
from smsbench.recognition.flags import find_flags
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.linear import (
    Inequalities,
    at_shortest_lengths,
    read_inequalities,
    simplify,
)
from smsbench.recognition.logic import Choices, equal_literals, find_choices
from smsbench.recognition.sides import NONE, ROUNDING, Sides, guards
from smsbench.recognition.tables import at, count_by, largest_by, marked
from smsbench.structure import ColumnRole
from smsbench.structure.literals import TRUE, evaluate, literal, literal_count, negate


@dataclass(frozen=True)
class Graphs:
    """`sides` say all that the model says, but for the rows that the ledger doubts.

    `lags` are those of them that may push one time after another without a choice of order, as they
    stood before any time was eliminated.
    """

    sides: Sides
    lags: Sides
    choices: Choices
    operations: Operations
    ledger: Ledger


@dataclass(frozen=True)
class _Equals:
    columns: Ints
    literals: Ints

    def fill(self, point: Floats) -> None:
        point[self.columns] = evaluate(self.literals, point)


def construct_graphs(mip: Mip, domains: Domains) -> Graphs:
    ledger = Ledger.of(mip, domains)
    rows = simplify(read_inequalities(mip, ledger), ledger)
    ledger.is_flag = find_flags(rows, ledger)
    ledger.binary |= ledger.is_flag
    ledger.upper[ledger.is_flag] = 1
    sides, times, is_even = _split(at_shortest_lengths(rows, ledger), ledger)
    is_logic = sides.is_hard & ~marked(len(sides), times.side) & is_even
    sides = _with_equal_literals(sides, sides[is_logic], ledger)
    is_flag_literal = np.repeat(np.append(False, ledger.is_flag), 2)
    choices = find_choices(sides[is_logic], is_flag_literal)

    sides = replace(sides, gap=np.where(is_even, sides.gap, -np.inf))
    sides, operations = place_times(sides, times, choices, ledger)
    sides = _settled(sides, choices, ledger)
    lags = sides[sides.is_arc & ~sides.is_switched & ~sides.is_spent]
    k, column, a = rows.entries
    is_in_doubt = marked(mip.cols, column[ledger.is_doubted[rows.row[k]] & (a > 0)])
    shorter = eliminate_followers(sides, is_in_doubt, ledger)
    sides = _settled(choices.levelled(shorter), choices, ledger)
    operations = replace(operations, lags=choices.levelled(operations.lags))
    return Graphs(sides, choices.levelled(lags), choices, operations, ledger)


def _split(rows: Inequalities, ledger: Ledger) -> tuple[Sides, Summands, Bools]:
    """Sides without tails and heads, their times, and whether those all have the same factor.

    A tolerance there, times a large start, would make a gap wrong.
    """
    k, column, a = rows.entries
    count, is_term = len(rows), ledger.binary[column]
    slack = _slack_entries(rows, ledger)
    is_time = ~is_term & ~marked(len(a), slack)
    t, size = k[is_time], abs(a[is_time])
    scale = largest_by(t, size, count, 0)
    is_even = ~marked(count, t[size != scale[t]])
    is_implied = rows[~is_even].least_left(ledger.lower, ledger.upper) >= rows.side[~is_even]
    ledger.is_doubted[rows.row[~is_even][~is_implied]] = True
    scale[scale == 0] = 1

    slack = slack[is_even[k[slack]]]
    defines = np.full(count, NONE)
    defines[k[slack]], ledger.is_defined[column[slack]] = column[slack], True
    ledger.rate[column[slack]] = a[slack] / scale[k[slack]]

    # A term is tight at the value of its binary that lowers the left side.
    side, value = k[is_term], a[is_term]
    gap = (rows.side - np.bincount(side, np.minimum(value, 0), count)) / scale
    first = np.concatenate([[0], np.cumsum(count_by(side, count))])
    terms = (abs(value) / scale[side], literal(column[is_term], value < 0), first)
    relief = sparse.csr_array(terms, shape=(count, literal_count(ledger.columns)))
    none, no = np.full(count, NONE), np.zeros(count, dtype=bool)
    sides = Sides(none, none, gap, relief, rows.row, defines, rows.is_equation, no)
    if (rows.guard != TRUE).any():
        sides = replace(sides, relief=relief + guards(rows.guard, relief.shape[1])).merged()
    is_time &= is_even[k]
    return sides, Summands(k[is_time], column[is_time], a[is_time] > 0), is_even


def _slack_entries(rows: Inequalities, ledger: Ledger) -> Ints:
    """Columns that only take up what one inequality on other times is short of."""
    k, column, a = rows.entries
    is_slack = ledger.is_free & (count_by(column, ledger.columns) == 1) & (ledger.cost >= 0)
    entry = np.flatnonzero(is_slack[column] & (a > 0))
    times = count_by(k[~ledger.binary[column]], len(rows))
    is_whole = rows.keeps_whole(k[entry], a[entry], ledger.integer) | ~ledger.integer[column[entry]]
    has_least = np.isfinite(ledger.lower[column[entry]]) | (rows.guard[k[entry]] == TRUE)
    entry = entry[is_whole & has_least & (times[k[entry]] > 1)]
    return np.asarray(entry[count_by(k[entry], len(rows))[k[entry]] == 1])


def _with_equal_literals(sides: Sides, logic: Sides, ledger: Ledger) -> Sides:
    """One literal stands for all that equal it. A binary that gains nothing relieves its side."""
    is_own = ledger.binary & (ledger.roles == ColumnRole.TIME)
    fixed = np.flatnonzero(is_own & (ledger.lower == ledger.upper))
    canonical = equal_literals(logic, literal(fixed, ledger.lower[fixed] > 0))
    own = literal(np.arange(ledger.columns), 1)
    is_fixed = (canonical[own] <= TRUE) & ~ledger.is_flag
    ledger.lower[is_fixed] = ledger.upper[is_fixed] = canonical[own[is_fixed]]
    ledger.roles[canonical[own] != own] = ColumnRole.DERIVED
    ledger.roles[is_fixed] = ColumnRole.FIXED

    uses = count_by(sides.terms[1], len(canonical))
    is_idle = ledger.binary & ~ledger.is_special & (uses[own] + uses[negate(own)] <= 1)
    is_idle &= (ledger.roles == ColumnRole.TIME) & (count_by(canonical, len(canonical))[own] == 1)
    to_one = is_idle & (uses[own] == 0) & (ledger.cost <= 0)
    to_zero = is_idle & (uses[negate(own)] == 0) & (ledger.cost >= 0)
    idle = np.flatnonzero((to_one | to_zero) & (ledger.lower < ledger.upper))
    canonical[own[idle]], canonical[negate(own[idle])] = ~to_zero[idle], to_zero[idle]
    ledger.roles[idle] = ColumnRole.DERIVED

    moved = np.flatnonzero(canonical[own] != own)
    prices, ledger.cost[moved] = ledger.cost[moved], 0
    ledger.charge(canonical[own[moved]], prices)
    ledger.canonical = canonical
    ledger.fillers.append(_Equals(moved, canonical[own[moved]]))
    return sides.renamed(canonical)


def _settled(sides: Sides, choices: Choices, ledger: Ledger) -> Sides:
    """Tighten the bounds by the sides of one time, and drop the sides that the bounds imply."""
    is_limited = ~sides.is_hard & np.isfinite(at(ledger.upper, sides.defines, np.inf))
    if is_limited.any():
        limited = sides[is_limited]
        most = (ledger.rate * ledger.upper)[limited.defines]
        none, no = np.full(len(limited), NONE), np.zeros(len(limited), dtype=bool)
        ledger.upper[limited.defines] = np.inf
        sides += replace(limited, gap=limited.gap - most, defines=none, is_equation=no)
    for end, other, sign, bound in (
        (sides.head, sides.tail, 1, ledger.lower),
        (sides.tail, sides.head, -1, ledger.upper),
    ):
        window = sides[sides.is_hard & (end != NONE) & (other == NONE)]
        sure = _sure_gaps(window, np.maximum(window.tail, window.head), choices, ledger.columns)
        sure = np.where(ledger.integer, np.ceil(sure - 1e-6), sure)
        bound[:] = sign * np.maximum(sign * bound, sure) + 0.0
    is_implied = sides.gap <= sides.room(ledger.lower, ledger.upper) + ROUNDING
    is_void = sides.gap < -1e29
    return sides[~(is_void | (sides.is_hard & ~sides.is_arc & is_implied))]


def _sure_gaps(windows: Sides, column: Ints, choices: Choices, size: int) -> Floats:
    """The gap of each column that holds in any case, or in every case of one choice."""
    is_plain = (windows.size == 0) | (windows.least_gap >= 0)
    sure: Floats = largest_by(column[is_plain], windows.least_gap[is_plain], size, -np.inf)
    side, literals, _ = windows.terms
    single = windows.size[side] == 1
    side, literals = side[single], literals[single]
    is_member = choices.group[literals] != NONE
    keys, case = np.unique(column[side] << 32 | literals, return_inverse=True)
    gap = largest_by(case, windows.gap[side], len(keys), -np.inf)
    unit = np.zeros(len(keys), dtype=np.int64)
    unit[case] = np.where(is_member, choices.group[literals], len(choices.size) + (literals >> 1))
    units, which, count = np.unique(
        keys >> 32 << 32 | unit, return_inverse=True, return_counts=True
    )
    cases = np.append(np.where(choices.is_exact, choices.size, 0), 2)
    is_full = count == cases[np.minimum(units & 0xFFFFFFFF, len(choices.size))]
    least = -largest_by(which, -gap, len(units), -np.inf)
    np.maximum.at(sure, units[is_full] >> 32, least[is_full])
    return sure
