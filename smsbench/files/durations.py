"""Lengths of time as people write them: 1:30, 90 min, 1h30."""

import re

from smsbench.files.numbers import parse_number

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}
_SPELLINGS = {
    "seconds": r"s|se[ck]s?|seconds?",
    "minutes": r"m|mins?|minute[sn]?|m+:ss",
    "hours": r"h|hrs?|hours?|std|stunden|h+:mm(?::ss)?",
    "days": r"d|days?|tage",
    "weeks": r"w|wks?|weeks?",
}
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9}) ?h ?([0-5]?\d) ?(?:m|min)?", re.ASCII | re.IGNORECASE)
_AMOUNT = re.compile(r"([\d.,]+) ?([a-z]+)\.?", re.ASCII | re.IGNORECASE)


def time_unit(text: str) -> str | None:
    """The key of `SECONDS` that this spells."""
    text = text.lower().rstrip(".")
    return next((unit for unit, words in _SPELLINGS.items() if re.fullmatch(words, text)), None)


def seconds(text: str, unit: str | None = None) -> float | None:
    """None for a bare number or other text. 1:30 is h:mm, unless `unit` is minutes or seconds.

    >>> seconds("1:30"), seconds("1:30", "minutes"), seconds("1,5 h"), seconds("1h30"), seconds("2")
    (5400.0, 90.0, 5400.0, 5400.0, None)
    """
    if clock := _CLOCK.fullmatch(text):
        total = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3] or 0)
        return total / 60 if clock[3] is None and unit in ("minutes", "seconds") else total
    if both := _HOURS_AND_MINUTES.fullmatch(text):
        return 3600.0 * int(both[1]) + 60 * int(both[2])
    if (amount := _AMOUNT.fullmatch(text)) and (own := time_unit(amount[2])):
        value = parse_number(amount[1])
        return None if value is None else value * SECONDS[own]
    return None
