"""Dates and times as price tables write them, and the hours at which clocks change."""

import re
from datetime import datetime, timedelta, timezone

HOUR = timedelta(hours=1)

_MOMENT = re.compile(
    r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})"
    r"(?:(?:T|,?\s+)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*([AP]M)?)?"
    r"\s*(?:(Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?)"
    r"(?:\s+[-\u2013]\s+\d.*)?",  # the end of the period, as in ENTSO-E's exports
    re.IGNORECASE | re.ASCII,
)
# The month, the first day on which its Sunday can fall, and the hours that may be left out or
# come twice: in Europe, North America and Australia.
_SKIPPED = ((3, 25, (1, 2, 3)), (3, 8, (2,)), (10, 1, (2,)))
_REPEATED = ((10, 25, (1, 2, 3)), (11, 1, (1,)), (4, 1, (2,)))


def parse_moment(text: str, month_first: bool = False) -> datetime | None:
    """None for other text. `month_first` decides dates such as 01/02/2024; with dots it is ignored.

    >>> str(parse_moment("1.5.2023 7:30")), str(parse_moment("2021-03-01T00:00Z"))
    ('2023-05-01 07:30:00', '2021-03-01 00:00:00+00:00')
    """
    if not (match := _MOMENT.fullmatch(text.strip())):
        return None
    first, mark, second, third, hour, minute, seconds, half, utc, sign, *offset = match.groups()
    year, month, day = int(first), int(second), int(third)
    if len(first) < 4:
        year, day = day + 2000 * (len(third) <= 2), year
        if month_first and mark != ".":
            day, month = month, day
    hours = int(hour or 0) % 12 + 12 * (half.upper() == "PM") if half else int(hour or 0)
    shift = timedelta(hours=int(offset[0] or 0), minutes=int(offset[1] or 0))
    try:
        zone = timezone(-shift if sign == "-" else shift) if utc or sign else None
        return datetime(year, month, day, hours, int(minute or 0), int(seconds or 0), tzinfo=zone)
    except ValueError:
        return None


def is_skipped(moment: datetime, in_europe: bool) -> bool:
    """Whether a local clock may jump over the hour of this moment."""
    return _is_change(moment, _SKIPPED[:1] if in_europe else _SKIPPED)


def is_repeated(moment: datetime, in_europe: bool) -> bool:
    return _is_change(moment, _REPEATED[:1] if in_europe else _REPEATED)


def shown(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def _is_change(moment: datetime, rules: tuple[tuple[int, int, tuple[int, ...]], ...]) -> bool:
    return (moment.tzinfo is None and moment.isoweekday() == 7) and any(
        moment.month == month and day <= moment.day < day + 7 and moment.hour in hours
        for month, day, hours in rules
    )
