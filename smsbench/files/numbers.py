"""Numbers as people and spreadsheets write them."""

import math
import re

_GAPS = " '\u2019\u00a0\u202f"  # what else sets thousands apart
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other}{_GAPS}]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark that it can be read with.

    >>> readings("1.234,5"), readings("1,234"), readings("many")
    ({',': 1234.5}, {'.': 1234.0, ',': 1.234}, {})
    """
    if text.isascii() and text.isdecimal() and len(text) < 300:
        return dict.fromkeys(_SPELLINGS, float(text))
    text = text.strip().replace("\u2212", "-")
    found = {}
    for mark, spelling in _SPELLINGS.items():
        if spelling.fullmatch(text):
            value = float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, "."))
            if math.isfinite(value):
                found[mark] = value
    return found


def parse_number(text: str) -> float | None:
    """A lone number, or None for other text. A point is decimal unless a comma follows it.

    Raises `ValueError` where a comma may be decimal or set thousands apart.

    >>> parse_number("1.234"), parse_number("2,5"), parse_number("nan")
    (1.234, 2.5, None)
    """
    values = readings(text)
    if "," in text and len(values) > 1:
        raise ValueError(ambiguity(text))
    return values.get(".", values.get(","))


def ambiguity(text: str) -> str:
    small, large = sorted(readings(text).values(), key=abs)
    return f"{text!r} may mean {small:g} or {large:g}; write {small:.4f} or {large:g}"
