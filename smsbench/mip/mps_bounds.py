"""The BOUNDS section of an MPS file."""

import math

from smsbench.mip.draft import Draft, ParseError, shown, unsupported
from smsbench.mip.mps_fields import COMMENT_MARKS, number

_SIDES_SET = {"LO": "l", "LI": "l", "UP": "u", "UI": "u", "FX": "lu", "SC": "u", "SI": "u"}
_IMPLIED = {
    "FR": {"l": -math.inf, "u": math.inf},
    "MI": {"l": -math.inf},
    "PL": {"u": math.inf},
    "BV": {"l": 0.0, "u": 1.0},
}


class Bounds:
    """Takes the lines one by one; `finish` applies the defaults that depend on all of them."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._values = {"l": draft.lower, "u": draft.upper}
        self._given: dict[tuple[int, str], tuple[str, int]] = {}  # the kind and line of a side
        self._bounded: set[int] = set()

    def read(self, words: list[str], line: int) -> str:
        """Apply a line, and return the label of its vector."""
        draft, kind = self._draft, words[0].upper()
        if kind == "PI":
            raise unsupported("partially integer columns (PI)")
        if kind not in _SIDES_SET and kind not in _IMPLIED:
            raise ParseError(f"{shown(words[0])} is not a kind of bound")
        label, name, value = self._fields(kind, words[1:])
        if name not in draft.columns:
            text = f"{name} is in BOUNDS but not in COLUMNS; it is added as an empty column"
            draft.note(line, text, "only in BOUNDS")
        column = draft.column(name)
        self._bounded.add(column)
        draft.integer[column] |= kind in ("BV", "LI", "UI", "SI")
        draft.semicontinuous[column] |= kind in ("SC", "SI")
        stated = {} if value is None else dict.fromkeys(_SIDES_SET.get(kind, ""), value)
        for side, bound in _IMPLIED.get(kind, stated).items():
            before, where = self._given.get((column, side), ("", 0))
            if kind == "BV" and before and 0 <= self._values[side][column] <= 1:
                continue  # Gurobi fixes a binary first, and declares it then
            narrows = before in _IMPLIED and (before != "BV" or 0 <= bound <= 1)
            if before and self._values[side][column] != bound and not narrows:
                cause = f"{kind} contradicts the {before} bound of {name} in line {where}"
                raise ParseError(f"{cause}; solvers disagree on which counts, so keep one")
            self._values[side][column] = bound
            self._given[column, side] = kind, line
        return label

    def finish(self) -> None:
        draft = self._draft
        for name, column in draft.columns.items():
            if column not in self._bounded:
                if draft.integer[column]:
                    draft.upper[column] = 1.0
            elif draft.upper[column] < 0 and (column, "l") not in self._given:
                raise ParseError(
                    f"{name} has a negative upper bound and no lower bound, which solvers take "
                    "as 0 or as minus infinity; add an MI or LO bound",
                    self._given[column, "u"][1],
                )

    def _fields(self, kind: str, words: list[str]) -> tuple[str, str, float | None]:
        """The label may be left out, and so may a value that the kind does not need."""
        columns = self._draft.columns
        for at, word in enumerate(words[1:], start=1):
            if word.startswith(COMMENT_MARKS) and (at > 1 or word not in columns):
                words = words[:at]
                break
        needs_value = kind in _SIDES_SET and kind not in ("SC", "SI")
        if len(words) == 3:
            return words[0], words[1], number(words[2])
        if len(words) == 2:
            if words[0] in columns and (needs_value or words[1] not in columns):
                return "", words[0], number(words[1])
            if not needs_value:
                return words[0], words[1], None
        if len(words) == 1 and not needs_value:
            return "", words[0], None
        raise ParseError(f"expected {kind}, a label, a column{' and a number' * needs_value}")
