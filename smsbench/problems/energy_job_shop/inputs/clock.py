"""Dates and times as price tables write them, and the hours at which clocks change."""

import re
from datetime import UTC, datetime, timedelta, timezone

HOUR = timedelta(hours=1)

_MOMENT = re.compile(
    r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})"
    r"(?:(?:T|,?\s+)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*([AP]M)?)?"
    r"\s*(?:(Z|UTC|GMT)?\s*(?:([+-])(\d\d):?(\d\d)?)?)"
    r"(?:\s+[-\u2013]\s+\d.*)?",  # the end of the period, as in ENTSO-E's exports
    re.IGNORECASE | re.ASCII,
)
_MONTHS = "jan feb m[aä]r|mrt apr ma[yi]|mei jun jul aug sep o[ck]t nov de[cz]"
_NAMED_MONTH = re.compile(
    r"(?:(?P<before>\d\d?)(?:\.|st|nd|rd|th)?[ /-]?)?(?P<month>[^\W\d]{3,9})\.?[ /-]?"
    r"(?(before)|(?P<after>\d\d?)(?:st|nd|rd|th)?),?[ /-]?(?P<year>\d{4}|\d\d)\b(?: at)?"
)
_WEEKDAY = re.compile(r"\A(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d):?(\d\d)?(?::?00)?)?(Z?)", re.ASCII)
# Exports name the local zone only where the clock changes, so the name is passed over.
_LOCAL_ZONE = re.compile(r" ?\(?\b(?:[CEWM]ES?[TZ]|BST|[ECMP][SD]T|AE[SD]T|Uhr)\b\)?")
# The month, the first day on which its Sunday can fall, and the hours that may be left out or
# come twice: in Europe, North America and Australia.
_SKIPPED = ((3, 25, (1, 2, 3)), (3, 8, (2,)), (10, 1, (2,)))
_REPEATED = ((10, 25, (1, 2, 3)), (11, 1, (1,)), (4, 1, (2,)))


def parse_moment(text: str, month_first: bool = False) -> datetime | None:
    """None for other text. `month_first` decides dates such as 01/02/2024; with dots it is ignored.

    >>> str(parse_moment("1.5.2023 7:30")), str(parse_moment("2021-03-01T00:00Z"))
    ('2023-05-01 07:30:00', '2021-03-01 00:00:00+00:00')
    """
    if not (match := _MOMENT.fullmatch(_in_digits(text.strip()))):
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
        if hours == 24 and not int(minute or 0):
            return datetime(year, month, day, tzinfo=zone) + 24 * HOUR
        return datetime(year, month, day, hours, int(minute or 0), int(seconds or 0), tzinfo=zone)
    except (ValueError, OverflowError):
        return None


def parse_epoch(text: str) -> datetime | None:
    """Seconds or milliseconds since 1970, from 2001 to 2033.

    >>> str(parse_epoch("1700000000000"))
    '2023-11-14 22:13:20+00:00'
    """
    match = re.fullmatch(r"(1\d{9})(?:\d{3})?(?:\.0*)?", text, re.ASCII)
    return datetime.fromtimestamp(int(match[1]), UTC) if match else None


def _in_digits(text: str) -> str:
    """Other spellings as year-month-day.

    >>> _in_digits("Mon, Jan 15, 2024 1:00 AM"), _in_digits("202401150100")
    ('2024-1-15 1:00 AM', '2024-01-15 01:00')
    """
    if compact := _COMPACT.fullmatch(text):
        return "{}-{}-{} {}:{}{}".format(*compact.groups("00"))
    text = re.sub(r"\((UTC|GMT)\)", r"\1", _LOCAL_ZONE.sub("", _WEEKDAY.sub("", text)))
    if named := _NAMED_MONTH.match(text):
        for month, start in enumerate(_MONTHS.split(), start=1):
            if re.match(start, named["month"], re.IGNORECASE):
                year, day = (
                    named["year"].rjust(3, "0").rjust(4, "2"),
                    named["before"] or named["after"],
                )
                return f"{year}-{month}-{day}{re.sub(r' - .*', '', text[named.end() :])}"
    return text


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
