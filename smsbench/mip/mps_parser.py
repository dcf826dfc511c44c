"""Parse any MPS file, free or fixed, line by line. It defines what smsbench accepts."""

import io
import math
from collections.abc import Callable, Iterator

from smsbench.mip import mps_sections
from smsbench.mip.draft import Draft, DraftSet, ParseError, shown
from smsbench.mip.mps_bounds import Bounds
from smsbench.mip.mps_fields import (
    COMMENT_MARKS,
    coefficient,
    fixed_fields,
    free_fields,
    number,
    without_comment,
)

_OBJECTIVE, _FREE = -1, -2  # in place of a row's index
_SIDES = {"L": (-math.inf, 0.0), "G": (0.0, math.inf), "E": (0.0, 0.0)}
_ARROWS = {"IF": "->", "FF": "<->", "OI": "<-"}
_HEAD = ("", "NAME", "OBJSENSE", "OBJNAME")
_FIXED_SECTIONS = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "INDICATORS")


def parse(data: bytes) -> Draft:
    """Free format is tried first. If fixed fails too, the attempt that got further is reported."""
    try:
        return _Parser(fixed=False).parse(data)
    except ParseError as as_free:
        try:
            return _Parser(fixed=True).parse(data)
        except ParseError as as_fixed:
            raise (as_fixed if as_fixed.line > as_free.line else as_free) from None


class _Parser:
    def __init__(self, *, fixed: bool) -> None:
        self.fixed = fixed
        self.draft = Draft()
        self.bounds = Bounds(self.draft)
        self.line = 0
        self.section = ""
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.objective: str | None = None
        self.sense: bool | None = None
        self.pulp_line = 0
        self.labels: dict[str, str] = {}
        self.vectors: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.column = ""
        self.rows_of_column: set[int] = set()
        self.marked_integer = False
        self.marked_set: DraftSet | None = None
        self.indent = 0

    def parse(self, data: bytes) -> Draft:
        try:
            self._read_lines(data)
            self._finish()
        except ParseError as error:
            error.line = error.line or self.line
            if self.section != "ENDATA" and self.line > data.count(b"\n"):
                raise self._breaks_off() from None  # half a last line is a symptom only
            raise
        return self.draft

    def _read_lines(self, data: bytes) -> None:
        readers: dict[str, Callable[[list[str]], None]] = {
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            **dict.fromkeys(("ROWS", *mps_sections.EXTRA_ROWS), self._row),
            "COLUMNS": self._entries,
            "RHS": self._vector,
            "RANGES": self._vector,
            "BOUNDS": self._bound,
            "SOS": self._set_line,
            "INDICATORS": self._indicator,
        }
        for self.line, line in enumerate(map(bytes.decode, io.BytesIO(data)), start=1):
            words = free_fields(line)
            if not words:
                continue
            if words[0][0] in "*$" and (line[0] == "*" or not self._names_row(words[1:])):
                if mps_sections.is_pulp_maximum(line):
                    self.pulp_line = self.line
                continue
            indented, in_head = line[0] in " \t", self.section in _HEAD and not self.rows
            if section := mps_sections.section_of(words, indented, in_head):
                self._open(section)
                if section in ("OBJSENSE", "OBJNAME") and without_comment(words, 1)[1:]:
                    readers[section](words[1:])
                continue
            if self.fixed and self.section in _FIXED_SECTIONS and "'MARKER'" not in words:
                words = fixed_fields(line)
            elif self.section == "SOS":
                self.indent = len(line) - len(line.lstrip())
            if len(words) == 1 and not indented and self.section not in (*_HEAD, "ENDATA"):
                raise ParseError(f"{shown(words[0])} is not a section that smsbench knows")
            if words:
                readers.get(self.section, self._stray)(words)
        if self.section != "ENDATA":
            raise self._breaks_off()

    def _breaks_off(self) -> ParseError:
        place = f" in its {self.section} section," if self.section else ""
        return ParseError(f"the file breaks off{place} before ENDATA", self.line)

    def _names_row(self, words: list[str]) -> bool:
        """Whether a line that starts like a comment is data: the second word would be a row."""
        return len(words) > 1 and words[0] in self.rows

    def _open(self, section: str) -> None:
        if self.section == "ENDATA" and section != "ENDATA":
            raise ParseError(f"the section {section} follows ENDATA; a file holds one model")
        if section in mps_sections.EXTRA_ROWS:
            self.draft.note(self.line, f"the rows of {section} are read as ordinary rows")
        if section == "OBJNAME" and self.rows:
            raise ParseError("OBJNAME must come before ROWS")
        self.section = section

    def _stray(self, words: list[str]) -> None:
        if self.section in mps_sections.UNSUPPORTED:
            raise mps_sections.refuse_data(self.section)
        if self.section == "ENDATA":
            self.draft.note(self.line, "the text after ENDATA is not read")
        else:
            raise ParseError(f"expected a section such as ROWS, not {shown(' '.join(words))}")

    def _sense(self, words: list[str]) -> None:
        maximize = mps_sections.is_maximum(" ".join(without_comment(words, 1)))
        if self.sense not in (None, maximize):
            raise ParseError("OBJSENSE says both MAX and MIN")
        self.sense = maximize

    def _objective_name(self, words: list[str]) -> None:
        self.objective = " ".join(without_comment(words, 1))

    def _row(self, words: list[str]) -> None:
        words = without_comment(words, 2)
        kind = words[0].upper()
        if self.section == "LAZYCONS":
            kind = kind.rstrip("123")  # Gurobi's level of laziness
        if kind == "N" and len(words) == 6:
            raise ParseError("several objectives are not supported; keep one")
        if len(words) != 2 or kind not in ("N", *_SIDES):
            raise ParseError(f"expected N, L, G or E and a name, not {shown(' '.join(words))}")
        name = words[1]
        if name in self.rows:
            raise ParseError(f"two rows have the same name ({name})")
        if kind != "N":
            self.rows[name] = self.draft.add_row(name, *_SIDES[kind])
            self.kinds.append(kind)
        elif self.objective in (None, name):
            self.objective, self.rows[name] = name, _OBJECTIVE
        else:
            self.rows[name] = _FREE
            text = f"N rows other than the objective, such as {name}, bind nothing and are left out"
            self.draft.note(self.line, text, "free rows")

    def _pairs(self, words: list[str]) -> Iterator[tuple[int, str, str]]:
        """The index, the name and the number of each row that a line has a value for."""
        for at in range(0, len(words), 2):
            row = self.rows.get(words[at])
            if row is None:
                if words[at].startswith(COMMENT_MARKS):
                    return
                raise ParseError(f"the row {shown(words[at])} is not declared in ROWS")
            if at + 1 == len(words):
                raise ParseError(f"the number for the row {words[at]} is missing")
            yield row, words[at], words[at + 1]

    def _entries(self, words: list[str]) -> None:
        draft = self.draft
        if "'MARKER'" in words[1:] or (words[1:2] == ["MARKER"] and "MARKER" not in self.rows):
            self._marker(words)
            return
        if len(words) < 2:
            raise ParseError(f"expected a column, a row and a number, not {shown(words[0])}")
        if words[0] != self.column:
            self._begin_column(words[0])
        column = len(draft.cost) - 1
        for row, name, word in self._pairs(words[1:]):
            value = coefficient(word)
            if value == 0 or row == _FREE:
                continue
            if row in self.rows_of_column:
                raise ParseError(
                    f"duplicate entry: column {self.column} has two values in row {name}, "
                    "which some solvers add and others ignore; keep one"
                )
            self.rows_of_column.add(row)
            if row == _OBJECTIVE:
                draft.cost[column] = value
            else:
                draft.entry_rows.append(row)
                draft.entry_columns.append(column)
                draft.entry_values.append(value)

    def _begin_column(self, name: str) -> None:
        if name in self.draft.columns:
            raise ParseError(f"two columns have the same name ({name}), or its lines are apart")
        self.column, self.rows_of_column = name, set()
        column = self.draft.column(name)
        self.draft.integer[column] = self.marked_integer
        if self.marked_set:
            self.marked_set.add(column, None)

    def _marker(self, words: list[str]) -> None:
        plain = [word.strip("'").upper() for word in words]
        at = plain.index("MARKER", 1) if "MARKER" in plain[1:] else len(plain)
        kind = "".join(plain[at + 1 : at + 2])
        if kind in ("INTORG", "INTEND"):
            self.marked_integer = kind == "INTORG"
        elif kind == "SOSORG" and plain[0] in ("S1", "S2"):
            self.marked_set = self._add_set(words[0], words[1:at])
        elif kind == "SOSEND":
            self.marked_set = None
        else:
            raise ParseError("expected the marker 'INTORG' or 'INTEND', or 'SOSORG' with S1 or S2")
        self.column = ""

    def _vector(self, words: list[str]) -> None:
        length = next(
            (k for k, w in enumerate(words) if k > 1 and w[0] in "$*" and w not in self.rows),
            len(words),
        )
        # The label may be left out. Row names may be numbers, so only the count tells.
        labelled = length % 2 == 1 or words[0] not in self.rows
        self._require_one_label(words[0] if labelled else "")
        values = self.vectors[self.section]
        if length == 1:
            raise ParseError(f"expected a row and a number, not {shown(words[0])}")
        for row, name, word in self._pairs(words[labelled:length]):
            value = coefficient(word) if row == _OBJECTIVE else number(word)
            if row != _FREE and values.setdefault(row, value) != value:
                raise ParseError(f"duplicate entry: {self.section} has two values for {name}")
            if row == _OBJECTIVE and self.section == "RANGES":
                self.draft.note(self.line, "a range on the objective means nothing; it is left out")

    def _bound(self, words: list[str]) -> None:
        self._require_one_label(self.bounds.read(words, self.line))

    def _require_one_label(self, label: str) -> None:
        if label and (first := self.labels.setdefault(self.section, label)) != label:
            raise ParseError(
                f"{self.section} has a second vector, {label} after {first}, which some solvers "
                "merge and others ignore; keep one, or give both one label"
            )

    def _known_column(self, name: str) -> int:
        if name not in self.draft.columns:
            raise ParseError(f"the column {shown(name)} is not declared in COLUMNS")
        return self.draft.columns[name]

    def _add_set(self, kind: str, names: list[str]) -> DraftSet:
        sets = self.draft.sets
        sets.append(DraftSet(names[0] if names else f"SOS{len(sets) + 1}", int(kind[1]), self.line))
        return sets[-1]

    def _set_line(self, words: list[str]) -> None:
        sets, columns = self.draft.sets, self.draft.columns
        is_name = words[0] in columns or (bool(sets) and words[0] == sets[-1].name)
        if words[0].upper() in ("S1", "S2") and not (is_name and self.indent > 1):
            self._add_set(words[0], words[2:] if words[1:2] == ["SOS"] and words[2:] else words[1:])
            return
        if not sets:
            raise ParseError(f"expected S1 or S2 to open a set, not {shown(words[0])}")
        words = without_comment(without_comment(words, 2), 3)
        if words[-1] not in columns and ":" in words[-1]:
            words = [*words[:-1], *words[-1].rsplit(":", 1)]
        if len(words) == 3 and words[0] == sets[-1].name:
            words = words[1:]
        if len(words) > 2:
            raise ParseError(f"expected a column and its weight, not {shown(' '.join(words))}")
        sets[-1].add(self._known_column(words[0]), coefficient(words[1]) if words[1:] else None)

    def _indicator(self, words: list[str]) -> None:
        words = without_comment(words, 4)
        if len(words) != 4 or words[0].upper() not in _ARROWS:
            raise ParseError("expected IF, FF or OI, a row, a binary column and 0 or 1")
        if (row := self.rows.get(words[1], _FREE)) < 0:
            raise ParseError(f"{shown(words[1])} is not an L, G or E row")
        column, arrow = self._known_column(words[2]), _ARROWS[words[0].upper()]
        self.draft.add_switch(row, column, number(words[3]), self.line, arrow)

    def _finish(self) -> None:
        draft = self.draft
        if self.objective is not None and self.rows.get(self.objective) != _OBJECTIVE:
            raise ParseError(f"OBJNAME names {self.objective}, which is not an N row")
        draft.maximize = bool(self.pulp_line) if self.sense is None else self.sense
        if self.pulp_line and self.sense is None:
            draft.note(self.pulp_line, mps_sections.PULP_NOTE)
        right_sides, ranges = self.vectors["RHS"], self.vectors["RANGES"]
        draft.offset -= right_sides.get(_OBJECTIVE, 0.0)
        for row, kind in enumerate(self.kinds):
            side = right_sides.get(row, 0.0)
            width = ranges.get(row, 0.0 if kind == "E" else math.inf)
            if kind != "E":
                width = abs(width) if kind == "G" else -abs(width)
            other = width if math.isinf(width) else side + width
            draft.row_lower[row], draft.row_upper[row] = (
                (other, side) if width < 0 else (side, other)
            )
        self.bounds.finish()
