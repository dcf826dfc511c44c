"""Which of a table's headings is meant by a column's name."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

Aliases: TypeAlias = Mapping[str, Sequence[str]]

_TIME_UNIT = r"(?:s|secs?|seconds|mins?|minutes|h|hrs?|hours|days|weeks)"
_WITH_UNIT = re.compile(
    rf"(.+?)\s*(?:[(\[](?:in\s+)?([^()\[\]]*)[)\]]|(?:[\s_,/]+in)?[\s_,/]+({_TIME_UNIT}))",
    re.IGNORECASE | re.DOTALL,
)


def places(header: Sequence[str], column: str, aliases: Aliases) -> list[int]:
    """Case, spaces, _ and - do not count, and a unit only where it tells headings apart.

    >>> places(["Job", "Due_Date [h]"], "due", {"due": ["due date"]})
    [1]
    """
    names = {key(name) for name in aliases.get(column, ())} | {key(column)}
    whole = [place for place, heading in enumerate(header) if key(heading) in names]
    return whole or [k for k, heading in enumerate(header) if key(split(heading)[0]) in names]


def key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", heading).casefold()


def split(heading: str) -> tuple[str, str]:
    """A heading's name and its unit.

    >>> split("Release (min)"), split("duration_in_hours"), split("weight")
    (('Release', 'min'), ('duration', 'hours'), ('weight', ''))
    """
    match = _WITH_UNIT.fullmatch(heading) if len(heading) < 200 else None
    return (match[1], (match[2] or match[3] or "").strip()) if match else (heading, "")
