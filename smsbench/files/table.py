"""Tables of jobs or prices, as typed or as a spreadsheet exports them."""

import csv
import io
import logging
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from smsbench.errors import FileError
from smsbench.files.numbers import ambiguity, readings
from smsbench.files.text import StrPath, read_text

log = logging.getLogger(__name__)

_Row: TypeAlias = tuple[int, list[str]]  # the line and the cells

_SEPARATORS = ";\t,| "  # the semicolon is tried first, as commas beside it are decimal
_USUAL_MARK = {";": ",", ",": "."}
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal", "average")
_ROWS_SEARCHED = 50  # for the header


@dataclass(frozen=True)
class Table:
    """The rows below a header. A column answers to its heading in any case, or to an alias."""

    path: StrPath
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    separator: str
    aliases: Mapping[str, Sequence[str]]

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return bool(_places(self.header, column, self.aliases))

    def texts(self, column: str) -> list[str]:
        place = self._place(column)
        return [row[place] for row in self.rows]

    def numbers(
        self,
        column: str,
        *,
        default: float | None = None,
        minimum: float = -math.inf,
        whole: bool = False,
    ) -> list[float]:
        """A column's values. `default` stands for an empty cell and for a column left out."""
        if default is not None and column not in self:
            return [default] * len(self)
        cells = self.texts(column)
        mark = self._decimal_mark(cells)
        values = []
        for row, cell in enumerate(cells):
            if not cell and default is not None:
                values.append(default)
                continue
            try:
                value = _value(cell, mark)
            except ValueError as error:
                raise self.error(row, column, str(error)) from None
            if value < minimum:
                raise self.error(row, column, f"{cell} is less than {minimum:g}")
            if whole and not value.is_integer():
                raise self.error(row, column, f"{cell} is not a whole number")
            values.append(value)
        return values

    def warn_of_other_columns(self, required: Sequence[str], optional: Sequence[str]) -> None:
        """A misspelt optional heading, or a column of another problem, must not pass unseen."""
        known = (*required, *optional)
        used = {place for column in known for place in _places(self.header, column, self.aliases)}
        others = [name for place, name in enumerate(self.header) if name and place not in used]
        if others:
            absent = [column for column in optional if column not in self]
            hint = f"; there is no column {' or '.join(absent)}" if absent else ""
            log.warning("%s: the column %s is not used%s", self.path, ", ".join(others), hint)

    def error(self, row: int, column: str, cause: str) -> FileError:
        """The error for a cell; `row` counts the data rows from 0."""
        heading = self.header[self._place(column)]
        return FileError(self.path, f"line {self.lines[row]}, column {heading}: {cause}")

    def _place(self, column: str) -> int:
        places = _places(self.header, column, self.aliases)
        if not places:
            raise FileError(self.path, _missing([column], self.header))
        if len(places) > 1:
            headings = " and ".join(self.header[place] for place in places)
            raise FileError(self.path, f"the columns {headings} both give {column}; keep one")
        return places[0]

    def _decimal_mark(self, cells: list[str]) -> str | None:
        """By the column's own cells, else by the whole table, else by the separator."""
        if marks := _proven_marks(cells):
            return marks[0]
        if len(marks := _proven_marks(cell for row in self.rows for cell in row)) == 1:
            return marks[0]
        usual = _USUAL_MARK.get(self.separator, ".")
        other = "," if usual == "." else "."
        return None if any(other in cell for cell in cells) else usual


def read_table(
    path: StrPath,
    required: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] | None = None,
) -> Table:
    """The table in a text file; titles above the header, blank rows and # lines are passed over.

    The header is the first row with the `required` columns. If none are required, it is the
    first row of words above a row with a number. `aliases` gives a column's other headings.
    """
    text, aliases = read_text(path), aliases or {}
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)  # Excel's hint
    separators = stated[1] if stated else _SEPARATORS
    heads = {each: list(islice(_rows(text, each), _ROWS_SEARCHED)) for each in separators}
    found = [
        (separator, at)
        for separator, head in heads.items()
        if (at := _header_row(head, required, aliases)) is not None
    ]
    if not found:
        raise FileError(path, _no_header(heads.values(), required, aliases))
    # A single column fits every separator, so one that splits the header goes first.
    separator, at = min(found, key=lambda each: len(heads[each[0]][each[1]][1]) == 1)
    (_, header), *body = islice(_rows(text, separator, strict_for=path), at, None)
    if not body:
        raise FileError(path, "the table has a header but no rows")
    if at and not required:
        log.warning(
            "%s: line %d is taken as the header, below a title", path, heads[separator][at][0]
        )
    if len(body) > 1 and _key(body[-1][1][0]).rstrip(":") in _TOTALS:
        cause = f"{body[-1][1][0]!r} looks like a row of totals; delete it, or rename it"
        raise FileError(path, f"line {body[-1][0]}: {cause}")
    for line, cells in body:
        if len(cells) > len(header):
            advice = "; with decimal commas, separate cells by semicolons" * (separator == ",")
            cause = f"{len(cells)} cells under {len(header)} headings{advice}"
            raise FileError(path, f"line {line}: {cause}")
        if separator == " " and len(cells) < len(header):
            raise FileError(path, f"line {line}: a cell is missing, and spaces do not tell which")
    rows = tuple((*cells, *[""] * (len(header) - len(cells))) for _, cells in body)
    return Table(path, tuple(header), rows, tuple(line for line, _ in body), separator, aliases)


def _rows(text: str, separator: str, strict_for: StrPath | None = None) -> Iterable[_Row]:
    """Rows that hold something, without their empty last cells."""
    lines = (line.strip() + "\n" if separator == " " else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if strict_for is not None and row and _is_unclosed(row[-1], separator):
                raise FileError(strict_for, f"line {line}: a quotation mark is never closed")
            while cells and not cells[-1]:
                cells.pop()
            if cells and not _is_comment(cells, separator):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict_for is not None:
            raise FileError(strict_for, f"line {line}: {error}") from None


def _is_unclosed(cell: str, separator: str) -> bool:
    """An open quote swallows the rows below it into one cell."""
    return "\n" in cell and separator in cell.partition("\n")[2] and separator != " "


def _is_comment(cells: list[str], separator: str) -> bool:
    # "#" may also head a column of numbers, and "#1" name a job.
    if not cells[0].startswith("#"):
        return False
    return len(cells) == 1 or cells[0].startswith("# ") or (separator, cells[0]) == (" ", "#")


def _header_row(
    rows: list[_Row], required: Sequence[str], aliases: Mapping[str, Sequence[str]]
) -> int | None:
    has_number = [any(map(readings, cells)) for _, cells in rows]
    for at, (_, cells) in enumerate(rows):
        if required:
            if all(_places(cells, column, aliases) for column in required):
                return at
        elif has_number[at : at + 2] == [False, True] and len(rows[at + 1][1]) <= len(cells):
            # A first row with n/a in place of its number must not pass for the header.
            while at and not has_number[at - 1] and len(rows[at - 1][1]) >= len(cells) > 1:
                at -= 1
            # Below a full row of numbers, a row of words is bad data and not the header.
            above = zip(rows[:at], has_number, strict=False)
            return None if any(n and len(row) >= len(cells) > 2 for (_, row), n in above) else at
    return None


def _no_header(
    heads: Iterable[list[_Row]], required: Sequence[str], aliases: Mapping[str, Sequence[str]]
) -> str:
    rows = [row for head in heads for row in head]
    if not rows:
        return "the file is empty"
    if not required:
        return "expected a row of headings, and rows with numbers below it"

    def absent(row: _Row) -> list[str]:
        return [column for column in required if not _places(row[1], column, aliases)]

    nearest = min(rows, key=lambda row: (len(absent(row)), row[0], -len(row[1])))
    return f"line {nearest[0]}: {_missing(absent(nearest), nearest[1])}"


def _missing(columns: Sequence[str], header: Sequence[str]) -> str:
    return f"no column {' or '.join(columns)} among the headings {', '.join(header)[:200]!r}"


def _places(header: Sequence[str], column: str, aliases: Mapping[str, Sequence[str]]) -> list[int]:
    names = {_key(name) for name in (column, *aliases.get(column, ()))}
    return [place for place, heading in enumerate(header) if _key(heading) in names]


def _key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", heading).casefold()


def _proven_marks(cells: Iterable[str]) -> list[str]:
    """The decimal marks of cells that can be read in one way only, in their order."""
    found = (readings(cell) for cell in cells if "," in cell or "." in cell)
    return list(dict.fromkeys(mark for each in found if len(each) == 1 for mark in each))


def _value(cell: str, mark: str | None) -> float:
    values = readings(cell)
    if not values:
        raise ValueError(f"{cell!r} is not a number" if cell else "the cell is empty")
    if mark is None:
        if len(set(values.values())) > 1:
            raise ValueError(ambiguity(cell))
        return next(iter(values.values()))
    if mark not in values:
        raise ValueError(f"{cell!r} does not use the decimal mark {mark!r} of the cells above")
    return values[mark]
