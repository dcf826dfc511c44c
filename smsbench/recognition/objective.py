"""The costs of the columns that sides define, as functions of the times."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.recognition.cases import Cases, by_cases
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.logic import Choices
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.tables import at, common_by, count_by, distinct, largest_by, marked
from smsbench.structure import ColumnRole, Hinges, Maximum


@dataclass(frozen=True)
class _LeastValues:
    sides: Sides
    columns: Ints
    floor: Floats
    rate: Floats

    def fill(self, point: Floats) -> None:
        point[self.columns] = self.floor
        np.maximum.at(point, self.sides.defines, self.sides.shortfall(point) / self.rate)


def explain_costs(
    sides: Sides, room: Floats, choices: Choices, ledger: Ledger
) -> tuple[Hinges, tuple[Maximum, ...]]:
    """Move the cost of each defined column to the times, and settle whether it is DERIVED.

    `sides` are the definitions, and `room` is the gap that the bounds give them anyway. A side that
    no kind of cost can express is doubted, and plays no part in its column's value.
    """
    size, z, rate = ledger.columns, sides.defines, ledger.rate[sides.defines]
    is_constant = (sides.tail == sides.head) & (
        (sides.size == 0) | (sides.gap <= rate * ledger.lower[z])
    )
    floor = np.maximum(
        ledger.lower, largest_by(z[is_constant], (sides.gap / rate)[is_constant], size, -np.inf)
    )
    # The least that `tail - head` can be, where `room` is the least of `head - tail`.
    least = at(ledger.lower, sides.tail, 0) - at(ledger.upper, sides.head, 0) + sides.least_gap
    is_linear = (count_by(z[~is_constant], size) == 1)[z] & ~is_constant
    is_linear &= (least >= rate * floor[z] - ROUNDING) & (sides.largest_relief < OFF / 2)
    is_priced = (ledger.cost[z] != 0) & ~is_constant & ~is_linear

    has_one_time = (sides.tail == NONE) != (sides.head == NONE)
    cases, fits = by_cases(sides, np.where(is_priced & has_one_time, 1, -1), choices)
    cases = cases[cases.gap - room[cases.side] > (rate * floor[z])[cases.side] + ROUNDING]
    is_hinged = _have_exclusive_cases(z[cases.side], cases, choices, size) & np.isfinite(floor)
    is_peak = ~is_hinged & ~marked(size, z[fits & ((sides.head != NONE) | (rate != 1))])
    is_kept = ~is_priced | (fits & (is_hinged | is_peak)[z])
    ledger.is_doubted[sides.row[~is_kept]] = True
    has_value = marked(size, z[is_kept & ~is_constant]) | (
        np.isfinite(floor) & ~marked(size, z[~is_kept])
    )
    is_derived = ledger.is_defined & has_value
    ledger.roles[ledger.is_defined] = np.where(has_value, ColumnRole.DERIVED, ColumnRole.REST)[
        ledger.is_defined
    ]
    columns, used = np.flatnonzero(is_derived), is_kept & is_derived[z]
    ledger.fillers.append(_LeastValues(sides[used], columns, floor[columns], rate[used]))

    price = np.where(is_derived, ledger.cost, 0)
    ledger.cost[is_derived] = 0
    _charge_linearly(sides[is_linear], (price[z] / rate)[is_linear], ledger)
    price[z[is_linear]] = 0
    is_peak &= (price != 0) & marked(size, z[cases.side])
    is_flat = (price != 0) & ~is_peak
    ledger.constant += float(price[is_flat] @ floor[is_flat])
    hinged = cases[is_flat[z[cases.side]]]
    return (
        _hinges(sides[hinged.side], hinged, price, floor, ledger),
        _maxima(sides, cases[is_peak[z[cases.side]]], price, floor),
    )


def _have_exclusive_cases(column: Ints, cases: Cases, choices: Choices, size: int) -> Bools:
    when, count = cases.when[:, 0], count_by(column, size)
    is_member = choices.group[when] != NONE
    unit = np.where(is_member, choices.group[when], len(choices.size) + (when >> 1))
    are_distinct = count_by(distinct(column << 32 | when) >> 32, size) == count
    return np.asarray((count <= 1) | (are_distinct & (common_by(column, unit, size) != NONE)))


def _charge_linearly(sides: Sides, price: Floats, ledger: Ledger) -> None:
    for end, sign in ((sides.tail, 1), (sides.head, -1)):
        np.add.at(ledger.cost, end[end != NONE], sign * price[end != NONE])
    side, literals, relief = sides.terms
    ledger.constant += float(price @ sides.least_gap)
    ledger.charge(literals, price[side] * relief)


def _hinges(sides: Sides, cases: Cases, price: Floats, floor: Floats, ledger: Ledger) -> Hinges:
    z, sign = sides.defines, np.where(sides.head == NONE, 1.0, -1.0)
    return Hinges(
        column=np.maximum(sides.tail, sides.head),
        sign=sign,
        at=sign * (ledger.rate[z] * floor[z] - cases.gap) + 0.0,
        slope=price[z] / ledger.rate[z],
        jump=np.zeros(len(z)),
        when=cases.when[:, 0],
    )


def _maxima(sides: Sides, cases: Cases, price: Floats, floor: Floats) -> tuple[Maximum, ...]:
    cases = cases[np.argsort(sides.defines[cases.side], kind="stable")]
    columns, first = np.unique(sides.defines[cases.side], return_index=True)
    return tuple(
        Maximum(
            column=int(z),
            weight=float(price[z]),
            floor=float(floor[z]),
            times=sides.tail[cases.side[own]],
            lags=cases.gap[own],
            when=cases.when[own, 0],
        )
        for z, own in zip(columns, np.split(np.arange(len(cases)), first[1:]), strict=False)
    )
