"""A stretch of prices from a table of day-ahead prices: one row is one period."""

import logging
import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import FileError, OptionError
from smsbench.files import Table, read_table
from smsbench.files.numbers import readings
from smsbench.problems.energy_job_shop.inputs import periods
from smsbench.problems.energy_job_shop.inputs.clock import (
    HOUR,
    is_repeated,
    is_skipped,
    parse_moment,
    shown,
)

log = logging.getLogger(__name__)

_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d\d")
_UNIT = re.compile(r"\s*(?:[€$£]|\b(?:EUR|USD|GBP|CHF|[DNS][KOE]K|PLN|CZK|ct|kr))(?:/[kM]Wh)?\s*")
_NEARBY_ROWS = 4
_AMOUNT = re.compile(
    r"(?:[A-Z]{3} )?\W*\d"
)  # with a unit too, so that such a column is not passed over


@dataclass(frozen=True)
class PriceSource:
    """Without `start`, the first row. Without `column`, the first with numbers after the times."""

    file: Path
    start: str | None = None
    length: int | None = None
    column: str | None = None


def read_prices(source: PriceSource) -> tuple[Floats, tuple[str, ...]]:
    """The prices and the times of their periods. Only the rows that are used must be complete."""
    if source.length is None:
        raise OptionError("prices from a table need a length: the number of periods")
    table = read_table(source.file, is_key=periods.is_moment)
    table = table if source.column else periods.one_row_per_period(table)
    place, moments = periods.starts(table)
    column = source.column or _price_column(table, place)
    # Some exports keep an empty row for the hour that the clock skips.
    cells = [_UNIT.sub("", cell) for cell in table.texts(column)]
    in_europe = any(map(_DOTTED_DATE.match, table.rows[0]))
    rows = [k for k, m in enumerate(moments) if readings(cells[k]) or not is_skipped(m, in_europe)]
    if moments[0] > moments[-1]:
        rows.reverse()
    first = 0 if source.start is None else _find(table, [moments[k] for k in rows], source.start)
    used = rows[first : first + source.length]
    if len(used) < source.length:
        cause = f"from {shown(moments[rows[first]])} on there are {len(used)} prices"
        raise FileError(table.path, f"{cause}, but the length is {source.length}")
    part = replace(
        table, rows=tuple(table.rows[k] for k in used), lines=tuple(table.lines[k] for k in used)
    )
    nearby = rows[max(first - _NEARBY_ROWS, 0) : first + source.length + _NEARBY_ROWS]
    step = _period(part, [moments[k] for k in used], [moments[k] for k in nearby])
    _require_even_steps(part, [moments[k] for k in used], step, in_europe)
    return np.array(_without_unit(part, column).numbers(column)), tuple(
        shown(moments[k]) for k in used
    )


def _without_unit(table: Table, column: str) -> Table:
    """Prices such as 81,5 € as bare numbers, if all have the same unit."""
    cells = table.texts(column)
    units = {"".join(_UNIT.findall(cell)).strip() for cell in cells if cell}
    return table.with_cells(column, [_UNIT.sub("", c) for c in cells]) if len(units) == 1 else table


def _price_column(table: Table, after: int) -> str:
    def has_amounts(place: int) -> bool:
        cells = (row[place] for row in table.rows)
        return any(_AMOUNT.match(c) and ":" not in c and not periods.is_moment(c) for c in cells)

    later = [name for k, name in enumerate(table.header) if k > after and has_amounts(k)]
    names = later or [name for k, name in enumerate(table.header) if k < after and has_amounts(k)]
    if not names:
        raise FileError(table.path, "there is no column of prices beside the times")
    before = table.rows[0][after + 1 : table.header.index(names[0])]
    if len(names) > 1 or any(":" not in cell and not periods.is_moment(cell) for cell in before):
        hint = "choose another with --price-column or the key column"
        log.warning("%s: the prices are those of the column %r; %s", table.path, names[0], hint)
    return names[0]


def _find(table: Table, moments: list[datetime], start: str) -> int:
    """A start without a time zone is read on the table's own clock. Of two, the first counts."""
    wanted, other = parse_moment(start), parse_moment(start, month_first=True)
    if wanted and other and wanted != other:
        raise OptionError(f"the start {start!r} is ambiguous; write it as 2021-03-01 00:00")
    if (wanted := wanted or other) is None:
        raise OptionError(f"the start {start!r} is not a time such as 2021-03-01 00:00")
    if wanted.tzinfo is None:
        moments = [moment.replace(tzinfo=None) for moment in moments]
    elif moments[0].tzinfo is None:
        raise FileError(table.path, "its times have no time zone, so give the start without one")
    if wanted in moments:
        return moments.index(wanted)
    cause = f"the prices run from {shown(min(moments))} to {shown(max(moments))}"
    if min(moments) < wanted < max(moments):
        cause = f"the next one starts at {shown(min(m for m in moments if m > wanted))}"
    raise FileError(table.path, f"no period starts at {shown(wanted)}; {cause}")


def _period(table: Table, used: list[datetime], nearby: list[datetime]) -> timedelta:
    """The usual step. Two equal steps and then two others are a change of period, not a gap."""
    steps = [after - before for before, after in pairwise(nearby)]
    runs = [(step, len(list(run))) for step, run in groupby(steps)]
    at = 0
    for (old, count), (new, later) in pairwise(runs):
        at += count
        if min(count, later) > 1 and timedelta(0) < min(old, new) < max(old, new) <= HOUR:
            if nearby[at] not in used[1:]:
                return new if nearby[at] <= used[0] else old
            change = f"from {old.seconds // 60} to {new.seconds // 60} minutes"
            cause = f"the period changes {change}; choose a start and a length on one side"
            raise FileError(table.path, f"line {table.lines[used.index(nearby[at])]}: {cause}")
    counts = Counter(step for step in steps if step > timedelta(0))
    return max(counts, key=lambda each: (counts[each], -each), default=HOUR)


def _require_even_steps(
    table: Table, moments: list[datetime], step: timedelta, in_europe: bool
) -> None:
    set_back: set[datetime] = set()
    for line, (before, moment) in zip(table.lines[1:], pairwise(moments), strict=True):
        expected = before + step
        if moment == expected:
            continue
        if moment == expected - HOUR and is_repeated(moment, in_europe) and moment not in set_back:
            set_back.add(moment)
        elif not (moment == expected + HOUR and is_skipped(expected, in_europe)):
            fault = "prices are missing" if moment > expected else "the row comes too early"
            raise FileError(
                table.path,
                f"line {line}: {fault}: after {shown(before)} comes {shown(moment)}, "
                f"but a period has {step / timedelta(minutes=1):g} minutes",
            )
        if not (is_repeated(moment, in_europe=True) or is_skipped(expected, in_europe=True)):
            jump = f"{shown(before)} to {shown(moment)}"
            log.warning("%s: line %d: %s is taken as a clock change", table.path, line, jump)
