"""A stretch of prices from a table of day-ahead prices: one row is one period."""

import logging
import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import FileError, OptionError
from smsbench.files import Table, read_table
from smsbench.files.numbers import readings
from smsbench.problems.energy_job_shop.inputs.clock import (
    HOUR,
    is_repeated,
    is_skipped,
    parse_moment,
    shown,
)

log = logging.getLogger(__name__)

_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d.*")
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d\d")
_OFFSET_OR_END = re.compile(r"(?<=:\d\d)[-\u2013]\d\d?:\d\d$")
_NEARBY_ROWS = 4
_AMOUNT = re.compile(r"\W*\d")  # with a unit too, so that such a column is not passed over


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
    table = read_table(source.file)
    place, moments = _moments(table)
    column = source.column or _price_column(table, place)
    # Some exports keep an empty row for the hour that the clock skips.
    cells = table.texts(column)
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
    step = _usual_step([moments[k] for k in nearby])
    _require_even_steps(part, [moments[k] for k in used], step, in_europe)
    return np.array(part.numbers(column)), tuple(shown(moments[k]) for k in used)


def _moments(table: Table) -> tuple[int, list[datetime]]:
    """The last column that gives the start of a period, and those starts."""
    top = table.rows[0]
    dated = [k for k, cell in enumerate(top) if parse_moment(cell) or parse_moment(cell, True)]
    if not dated:
        cause = "no cell is a date and time such as 2021-03-01 00:00 or 01.03.2021 00:00"
        raise FileError(table.path, f"line {table.lines[0]}: {cause}")
    first = last = dated[0]
    if ":" not in top[first] and any(map(_TIME_OF_DAY.fullmatch, top[first + 1 : first + 2])):
        last += 1
    texts = [" ".join(row[first : last + 1]) for row in table.rows]
    # A zone has two offsets at most. More are the ends of periods, as in 02:00-03:00.
    if len({match[0] for text in texts if (match := _OFFSET_OR_END.search(text))}) > 2:
        texts = [_OFFSET_OR_END.sub("", text) for text in texts]
    by_day = [parse_moment(text) for text in texts]
    by_month = [parse_moment(text, month_first=True) for text in texts]
    parsed = min(by_day, by_month, key=lambda moments: moments.count(None))
    for text, line, moment in zip(texts, table.lines, parsed, strict=True):
        where = f"line {line}, column {table.header[first]}"
        if moment is None:
            raise FileError(table.path, f"{where}: {text!r} is not a date and time")
        if parsed[0] is not None and (moment.tzinfo is None) != (parsed[0].tzinfo is None):
            raise FileError(table.path, f"{where}: only some of the times have a time zone")
    fitting = [[m for m in moments if m] for moments in (by_day, by_month) if None not in moments]
    spans = [max(moments) - min(moments) for moments in fitting]
    if by_day != by_month and len(spans) == 2 and spans[0] == spans[1]:
        cause = f"{texts[0]!r} may have the day or the month first; write dates as 2021-03-01"
        raise FileError(table.path, f"line {table.lines[0]}: {cause}")
    return last, fitting[spans.index(min(spans))]


def _price_column(table: Table, after: int) -> str:
    def has_amounts(place: int) -> bool:
        cells = (row[place] for row in table.rows)
        return any(_AMOUNT.match(c) and ":" not in c and not parse_moment(c) for c in cells)

    later = [name for k, name in enumerate(table.header) if k > after and has_amounts(k)]
    names = later or [name for k, name in enumerate(table.header) if name and has_amounts(k)]
    if not names:
        raise FileError(table.path, "there is no column of prices beside the times")
    before = table.rows[0][after + 1 : table.header.index(names[0])]
    if len(names) > 1 or any(":" not in cell and not parse_moment(cell) for cell in before):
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


def _usual_step(moments: list[datetime]) -> timedelta:
    steps = Counter(after - before for before, after in pairwise(moments) if after > before)
    return max(steps, key=lambda each: (steps[each], -each), default=HOUR)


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
