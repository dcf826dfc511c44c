"""Tables of jobs or prices, as typed or as a spreadsheet exports them."""

import logging
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from smsbench.errors import FileError
from smsbench.files import header as headers
from smsbench.files import headings, workbook
from smsbench.files.numbers import ambiguity, readings
from smsbench.files.rows import Row, is_comment, is_total_label, text_rows
from smsbench.files.text import StrPath, read_text

log = logging.getLogger(__name__)

_SEPARATORS = ";\t,| "  # the semicolon is tried first, as commas beside it are decimal
_USUAL_MARK = {";": ",", ",": "."}
_ROWS_SEARCHED = 50  # for the header


@dataclass(frozen=True)
class Table:
    """The rows below a header. A column answers to its heading in any case, or to an alias.

    `chosen` gives the places of columns for which that is settled otherwise.
    """

    path: StrPath
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    lines: tuple[int, ...]
    separator: str
    aliases: headings.Aliases
    chosen: Mapping[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return bool(self.places(column))

    def texts(self, column: str) -> list[str]:
        place = self.place(column)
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
        used = {place for column in known for place in self.places(column)}
        others = [name for place, name in enumerate(self.header) if name and place not in used]
        if others:
            absent = [column for column in optional if column not in self]
            hint = f"; there is no column {' or '.join(absent)}" if absent else ""
            log.warning("%s: the column %s is not used%s", self.path, ", ".join(others), hint)

    def error(self, row: int, column: str, cause: str) -> FileError:
        """The error for a cell; `row` counts the data rows from 0."""
        heading = self.header[self.place(column)]
        return FileError(self.path, f"line {self.lines[row]}, column {heading}: {cause}")

    def with_cells(self, column: str, cells: Sequence[str]) -> "Table":
        at = self.place(column)
        pairs = zip(self.rows, cells, strict=True)
        return replace(self, rows=tuple((*row[:at], new, *row[at + 1 :]) for row, new in pairs))

    def places(self, column: str) -> list[int]:
        if column in self.chosen:
            return [self.chosen[column]]
        found = headings.places(self.header, column, self.aliases)
        return [place for place in found if place not in self.chosen.values()]

    def place(self, column: str) -> int:
        places = self.places(column)
        if not places:
            raise FileError(self.path, headers.missing([column], self.header))
        if len(places) > 1:
            both = " and ".join(self.header[place] for place in places)
            raise FileError(self.path, f"the columns {both} both give {column}; keep one")
        return places[0]

    def _decimal_mark(self, cells: list[str]) -> str | None:
        """By the column's own cells, else by the whole table, else by the separator."""
        if marks := _proven_marks(cells):
            return marks[0]
        if all(cell.isdecimal() for cell in cells if cell):
            return "."
        if len(marks := _proven_marks(cell for row in self.rows for cell in row)) == 1:
            return marks[0]
        usual = _USUAL_MARK.get(self.separator, ".")
        other = "," if usual == "." else "."
        return None if any(other in cell for cell in cells) else usual


class _Reading(NamedTuple):
    """One way to take a file as rows: a text under one separator, or a workbook's sheet."""

    separator: str
    head: list[Row]
    all_rows: Callable[[], Iterable[Row]]
    sheet: str = ""


class _Start(NamedTuple):
    reading: _Reading
    header: list[str]
    line: int  # the rows of data lie below it


def read_table(
    path: StrPath,
    required: Sequence[str] = (),
    aliases: headings.Aliases | None = None,
    *,
    is_key: Callable[[str], bool] | None = None,
    max_rows: int = 1_000_000,
) -> Table:
    """The table in a text file or workbook, without titles, blank rows and # lines.

    Args:
        path: The file. Its separator and encoding are told from the content.
        required: The header is the first row with these columns. With none, it is the first row
            of words above a row with a number.
        aliases: A column's other headings.
        is_key: Tells a cell that only rows of data have, such as a time; the header is above them.
        max_rows: A longer table is refused.
    """
    aliases = aliases or {}
    reading, header, above = _start(path, _readings(path), required, aliases, is_key)
    separator = reading.separator
    below = (row for row in reading.all_rows() if row[0] > above)
    if len(body := list(islice(below, max_rows + 1))) > max_rows:
        raise FileError(path, f"more than {max_rows:,} rows, which is the limit for this table")
    if not (body := _without_comments(path, body, separator, len(header))):
        raise FileError(path, "the table has a header but no rows")
    if len(body) > 1 and is_total_label(body[-1][1][0]):
        cause = f"{body[-1][1][0]!r} looks like a row of totals; delete it, or rename it"
        raise FileError(path, f"line {body[-1][0]}: {cause}")
    if reading.sheet:  # a note beside the table moves no cell
        header = header + [""] * (max(len(cells) for _, cells in body) - len(header))
    for line, cells in body:
        if len(cells) > len(header):
            advice = "; with decimal commas, separate cells by semicolons" * (separator == ",")
            cause = f"{len(cells)} cells under {len(header)} headings{advice}"
            raise FileError(path, f"line {line}: {cause}")
        if separator == " " and len(cells) < len(header):
            raise FileError(path, f"line {line}: a cell is missing, and spaces do not tell which")
    rows = tuple((*cells, *[""] * (len(header) - len(cells))) for _, cells in body)
    return Table(path, tuple(header), rows, tuple(line for line, _ in body), separator, aliases)


def _readings(path: StrPath) -> list[_Reading]:
    def head(rows: Iterable[Row], separator: str) -> list[Row]:
        return list(islice((r for r in rows if not is_comment(r[1], separator)), _ROWS_SEARCHED))

    if workbook.is_workbook(path):
        sheets = workbook.sheets(path).items()
        return [_Reading("\t", head(rows, "\t"), rows.copy, name) for name, rows in sheets]
    text = read_text(path)
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)  # Excel's hint
    return [
        _Reading(each, head(text_rows(text, each), each), partial(text_rows, text, each, path))
        for each in (stated[1] if stated else _SEPARATORS)
    ]


def _start(
    path: StrPath,
    ways: list[_Reading],
    required: Sequence[str],
    aliases: headings.Aliases,
    is_key: Callable[[str], bool] | None,
) -> _Start:
    def by_headings(reading: _Reading) -> _Start | None:
        head = reading.head
        at = (
            headers.with_columns(head, required, aliases)
            if required
            else headers.above_numbers(head)
        )
        return None if at is None else _Start(reading, head[at][1], head[at][0])

    def by_keys(reading: _Reading) -> _Start | None:
        head = reading.head
        if is_key is None or (first := headers.first_keyed(head, is_key)) is None:
            return None
        if first == 0:
            width = max(len(cells) for _, cells in head)
            return _Start(reading, [f"column {k + 1}" for k in range(width)], head[0][0] - 1)
        line, cells = head[first - 1]
        if len(cells) < len(head[first][1]):
            return None
        # A row like those below it is data with a broken key; any other gives units.
        is_data = first > 1 and len(cells) > 1 and headers.has_number(head[first - 1])
        is_data = is_data and len(head[first - 2][1]) >= len(cells)
        at = headers.topmost(head, first - 1)
        return _Start(reading, head[at][1], head[at][0] if is_data else line)

    found = [start for find in (by_keys, by_headings) for start in map(find, ways) if start]
    if not found:
        raise FileError(path, headers.why_none((r.head for r in ways), required, aliases))
    # A single column fits every separator, so one that splits the header goes first.
    start = min(found, key=lambda each: len(each.header) == 1)
    if len({each.reading.sheet for each in found}) > 1:
        log.warning("%s: several sheets hold a table; %r is read", path, start.reading.sheet)
    line = next((line for line, cells in start.reading.head if cells is start.header), 0)
    if not required and line > start.reading.head[0][0]:
        log.warning("%s: line %d is taken as the header, below a title", path, line)
    return start


def _without_comments(path: StrPath, body: list[Row], separator: str, width: int) -> list[Row]:
    """A full row that starts "# 1" is data, unless other rows start with a bare number."""
    numbered = any(cells[0].isdecimal() for _, cells in body)
    kept, dropped = [], []
    for line, cells in body:
        if not is_comment(cells, separator):
            kept.append((line, cells))
        elif 1 < len(cells) <= width + 1 and any(map(readings, cells[1:])):
            if cells[0][1:].strip().isdecimal() and not numbered:
                kept.append((line, cells))
            elif separator != " " or len(cells) > width:
                dropped.append(line)
    if dropped:
        lines = ", ".join(map(str, dropped[:5])) + ", ..." * (len(dropped) > 5)
        log.warning("%s: full rows that start with # are taken as comments: line %s", path, lines)
    return kept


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
