"""When each row of a price table starts: by a time, a date and an hour, or a column per hour."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from smsbench.errors import FileError
from smsbench.files import Table
from smsbench.problems.energy_job_shop.inputs.clock import (
    HOUR,
    is_repeated,
    is_skipped,
    parse_epoch,
    parse_moment,
    shown,
)

_TIME_OF_DAY = re.compile(r"\d{1,2}:\d\d.*")
_OFFSET_OR_END = re.compile(r"(?<=:\d\d)[-\u2013]\d\d?:\d\d$")
# Hour 3, H03, 3B, 02 - 03, 02:00, 02:00-02:15
_PERIOD = re.compile(
    r"(?:(?:hour(?: ending)?|h[er]?|stunde|uur|heure|h?ora|period|q)[ _]?)?"
    r"(?P<number>\d{1,3})(?:[.,]0)?(?::(?P<minute>\d\d)(?::00)?)?h?\s*(?P<twice>[ab]?)"
    r"(?P<end>\s*[-\u2013]\s*\d\d?(?::\d\d)?h?\s*[ab]?)?",
    re.IGNORECASE | re.ASCII,
)
_FEWEST_HOURS = 23


def is_moment(cell: str) -> bool:
    return bool(parse_moment(cell) or parse_moment(cell, True) or parse_epoch(cell))


def starts(table: Table) -> tuple[int, list[datetime]]:
    """The last column that gives the start of a period, and those starts."""
    top = table.rows[0]
    dated = [k for k, cell in enumerate(top) if is_moment(cell)]
    if not dated:
        cause = "no cell is a date and time such as 2021-03-01 00:00 or 01.03.2021 00:00"
        raise FileError(table.path, f"line {table.lines[0]}: {cause}")
    first = min(dated, key=lambda k: top[k].isdecimal())
    texts = [row[first] for row in table.rows]
    if ":" in top[first] and (len(set(texts[:3])) > 1 or "0:00" not in top[first]):
        return first, _parsed(table, first, texts)
    following = [row[first + 1] for row in table.rows] if first + 1 < len(top) else [""]
    is_clock = ":" not in top[first] and _TIME_OF_DAY.fullmatch(following[0])
    if len(set(texts)) < len(texts) and not is_clock:
        for place in range(len(top)):
            if all(_PERIOD.fullmatch(row[place]) for row in table.rows):
                days, labels = _parsed(table, first, texts), [row[place] for row in table.rows]
                return max(first, place), _within_days(days, labels)
    if not is_clock:
        return first, _parsed(table, first, texts)
    texts = [f"{day} {clock}" for day, clock in zip(texts, following, strict=True)]
    moments = _parsed(table, first, texts)
    if any(clock.startswith("24:00") for clock in following) and len(moments) > 1:
        step = abs(moments[1] - moments[0])  # a day that goes to 24:00 names periods by their ends
        moments = [moment - step for moment in moments]
    return first + 1, moments


def one_row_per_period(table: Table) -> Table:
    """A table with a row per day and a column per hour, unrolled. Any other as it is."""
    hours = [k for k, heading in enumerate(table.header) if _PERIOD.fullmatch(heading)]
    if len(hours) < 2 and len(table.header) <= _FEWEST_HOURS:
        return table
    _, days = starts(table)
    if len({day.date() for day in days}) < len(days) or len({day.time() for day in days}) > 1:
        return table
    if len(hours) < 2:
        cause = "a row is a day, but the headings name no hours such as Hour 1 or 00:00"
        raise FileError(table.path, f"{cause}; for one period a day, give --price-column")
    cells = []
    for day, line, row in sorted(zip(days, table.lines, table.rows, strict=True)):
        # A clock change leaves the last hour empty, and most days the second of a doubled hour.
        last = max((k for k in hours if row[k]), default=hours[0])
        kept = [k for k in hours if k <= last and (row[k] or table.header[k][-1] not in "bB")]
        cells += [(day, table.header[k], line, row[k]) for k in kept]
    each_day, labels, lines, prices = zip(*cells, strict=True)
    times = map(shown, _within_days(each_day, labels))
    rows = tuple(zip(times, prices, strict=True))
    return replace(table, header=("time", "price"), rows=rows, lines=lines)


def _within_days(days: Sequence[datetime], labels: Sequence[str]) -> list[datetime]:
    """A label is a time of day, or the period's number: from 1, unless some period is 0."""
    parts = [match for label in labels if (match := _PERIOD.fullmatch(label))]
    numbers = [int(part["number"]) for part in parts]
    if parts[0]["minute"] or parts[0]["end"]:
        times = [timedelta(hours=int(p["number"]), minutes=int(p["minute"] or 0)) for p in parts]
        by_ends = max(times) == 24 * HOUR and not parts[0]["end"]
        return [day + t - min(times) * by_ends for day, t in zip(days, times, strict=True)]
    step = HOUR / (1 if max(numbers) <= 25 else 2 if max(numbers) <= 50 else 4)
    times = [(number - min(min(numbers), 1)) * step for number in numbers] if numbers else []
    lengths: dict[datetime, list[timedelta]] = {}
    for day, time in zip(days, times, strict=True):
        lengths.setdefault(day, []).append(time)
    return [_on_the_clock(d, t, lengths[d], step) for d, t in zip(days, times, strict=True)]


def _on_the_clock(
    day: datetime, time: timedelta, all_times: list[timedelta], step: timedelta
) -> datetime:
    """Periods that are numbered straight through a day of 23 or 25 hours."""
    length = max(all_times) + step
    if length == 25 * HOUR:
        twice = next((h for h in (2, 1) if is_repeated(day + h * HOUR, False)), 24)
        return day + time - HOUR * (time >= (twice + 1) * HOUR)
    if length == 23 * HOUR == len(all_times) * step and is_skipped(day + 2 * HOUR, False):
        return day + time + HOUR * (time >= 2 * HOUR)
    return day + time


def _parsed(table: Table, place: int, texts: list[str]) -> list[datetime]:
    """With the day or the month first, whichever fits all rows and keeps them closer together."""
    # A zone has two offsets at most. More are the ends of periods, as in 02:00-03:00.
    if len({match[0] for text in texts if (match := _OFFSET_OR_END.search(text))}) > 2:
        texts = [_OFFSET_OR_END.sub("", text) for text in texts]
    by_day = [parse_moment(text) or parse_epoch(text) for text in texts]
    by_month = [parse_moment(text, month_first=True) for text in texts]
    parsed = min(by_day, by_month, key=lambda moments: moments.count(None))
    for text, line, moment in zip(texts, table.lines, parsed, strict=True):
        where = f"line {line}, column {table.header[place]}"
        if moment is None:
            raise FileError(table.path, f"{where}: {text!r} is not a date and time")
        if parsed[0] is not None and (moment.tzinfo is None) != (parsed[0].tzinfo is None):
            raise FileError(table.path, f"{where}: only some of the times have a time zone")
    fitting = [[m for m in moments if m] for moments in (by_day, by_month) if None not in moments]
    spans = [max(moments) - min(moments) for moments in fitting]
    if by_day != by_month and len(spans) == 2 and spans[0] == spans[1]:
        cause = f"{texts[0]!r} may have the day or the month first; write dates as 2021-03-01"
        raise FileError(table.path, f"line {table.lines[0]}: {cause}")
    return fitting[spans.index(min(spans))]
