"""Column widths for a LaTeX table that must fit the line. Widths are estimates, in em."""

import re
from typing import NamedTuple

from smsbench.analysis.document import Table

_CHARACTER_EM = 0.53
_GAP_EM = 1.0
_LONGEST_PIECE = 12


class Widths(NamedTuple):
    """`names` is the first column's if there is room; `rest` is what all else takes."""

    names: float
    numbers: list[float]
    rest: float


def widths(table: Table) -> Widths:
    names, *columns = zip(*table.cells, strict=True)
    numbers = [
        _em(*pieces(title), *map(str, column))
        for title, column in zip(table.header[1:], columns, strict=True)
    ]
    rest = sum(numbers) + _GAP_EM * len(table.header)
    return Widths(_em(table.header[0], *map(str, names)), numbers, round(rest, 1))


def pieces(text: str) -> list[str]:
    """A line may break between these.

    >>> pieces("cuts+warm"), pieces("precedence-root")
    (['cuts+', 'warm'], ['precedence-', 'root'])
    """
    return re.findall(rf"(?s).{{1,{_LONGEST_PIECE}}}?(?:[-+_ ]|$)|.{{{_LONGEST_PIECE}}}", text)


def _em(*texts: str) -> float:
    return round(_CHARACTER_EM * max(map(len, texts)), 1)
