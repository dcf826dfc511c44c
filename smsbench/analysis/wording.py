"""Numbers and names as the report and the check print them."""

import math
from collections.abc import Callable

NONE = "\N{EN DASH}"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(0, "row")
    ('1 row', '0 rows')
    """
    return f"{count} {noun}{'' if count == 1 else 's'}"


def rounded(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant digits, and every digit before the point.

    >>> [rounded(x) for x in (0, 0.012345, 9.996, 1.5, 123456.7)]
    ['0', '0.0123', '10.0', '1.50', '123457']
    """
    if value is None or math.isnan(value):
        return NONE
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:.{max(digits - 1 - magnitude, 0)}f}"


def amount(value: float | None) -> str:
    """A count, or a mean of counts.

    >>> amount(12), amount(12.5)
    ('12', '12.5')
    """
    return f"{value:.0f}" if value is not None and value % 1 == 0 else rounded(value)


def bound(value: float | None, tolerance: float | None) -> str:
    """Eight digits, or as many as show a difference of `tolerance` and the whole part.

    >>> bound(2519.9999999993, 0.25), bound(667000692.25, 0.01)
    ('2520', '667000692.25')
    """
    if value is None or math.isnan(value):
        return NONE
    last_place = math.floor(math.log10(min(1, tolerance or 1)))
    digits = math.floor(math.log10(max(abs(value), 1))) + 1 - last_place
    return f"{value + 0:.{min(max(digits, 8), 17)}g}"


def factor(value: float) -> str:
    """Two digits, as people say a speed-up.

    >>> [factor(x) for x in (1.04, 2.46, 9.96, 11.4, 123.4)]
    ['1.0', '2.5', '10', '11', '123']
    """
    return rounded(value, 2)


def p_value(value: float | None) -> str:
    if value is None:
        return NONE
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def percent(share: float | None) -> str:
    return NONE if share is None or math.isnan(share) else f"{round(100 * share, 1) + 0:.1f}%"


def visible(text: str, can_show: Callable[[str], bool] = lambda _: True) -> str:
    """Characters that cannot be shown become their code points, so that no two names look alike.

    >>> visible("a\\nb")
    'a[U+000A]b'
    """
    return "".join(c if c.isprintable() and can_show(c) else f"[U+{ord(c):04X}]" for c in text)
