"""Read a result table back into its rows. A cell that does not fit its column is refused."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, fields
from enum import StrEnum
from pathlib import Path
from types import NoneType
from typing import Any, TypeVar, get_args, get_type_hints

from smsbench.errors import FileError
from smsbench.files import read_text
from smsbench.files.cells import unescaped

Row = TypeVar("Row")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# What `experiment.tables` protects with an apostrophe. Any other apostrophe is part of the text.
_CHOICES = {
    "status": ("ok", "time_limit", "memory_limit", "error"),  # of recognition; solves have an enum
    "scope": ("full", "root", "relax"),
    "sense": ("min", "max"),
}


def read_table(
    path: Path, row_type: type[Row], required: Sequence[str]
) -> tuple[list[Row], list[str]]:
    """Rows and header. Only `required` columns must be there; unknown ones are skipped."""
    lines = _lines(path)
    header = [name.strip().lower() for name in next(lines, (0, []))[1]]
    _check_header(path, header, required)
    types = get_type_hints(row_type)
    parsers = [
        (position, name, _parser(name, types[name]))
        for position, name in enumerate(header)
        if name in types
    ]
    declared = fields(row_type)  # type: ignore[arg-type]
    unset = {field.name: None for field in declared if field.default is MISSING}
    rows = []
    for line, cells in lines:
        if len(cells) != len(header):
            raise FileError(path, f"line {line} has {len(cells)} cells, the header {len(header)}")
        values: dict[str, object] = dict(unset)
        for position, name, parse in parsers:
            try:
                values[name] = parse(cells[position])
            except ValueError as error:
                raise FileError(path, f"line {line}: {name} {error}") from error
        rows.append(row_type(**values))
    return rows, header


def _lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    text = read_text(path)
    # A name may start with a space, so spaces go only if the header has them after its commas too.
    spaced = ", " in text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text), strict=True, skipinitialspace=spaced)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise FileError(path, f"line {reader.line_num} is not CSV: {error}") from error


def _check_header(path: Path, header: list[str], required: Sequence[str]) -> None:
    if not header:
        raise FileError(path, "is empty; a result table has at least its header")
    if len(header) == 1 and re.search(r"[;\t|]", header[0]):
        raise FileError(path, "is not separated by commas; save it as CSV with decimal points")
    if missing := [name for name in required if name not in header]:
        raise FileError(path, f"the first line lacks the columns {', '.join(missing)}")
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise FileError(path, f"the column {twice[0]} is there twice")


def _parser(column: str, annotation: Any) -> Callable[[str], object]:
    kinds = get_args(annotation) or (annotation,)
    kind = kinds[0]
    is_text = kind is str and column not in _CHOICES

    def parse(cell: str) -> object:
        word = cell if is_text else cell.strip().lower()
        if not word:
            if NoneType in kinds or column == "solver_version":
                return None if NoneType in kinds else ""
            raise ValueError("is empty")
        if is_text:
            return unescaped(cell)
        if kind is bool:
            return _choice(word, ("true", "false")) == "true"
        if issubclass(kind, StrEnum):
            return kind(_choice(word, list(kind)))
        if kind is str:
            return _choice(word, _CHOICES[column])
        return _number(word, kind, signed=column.endswith("_bound"))

    return parse


def _choice(word: str, choices: Sequence[str]) -> str:
    if word not in choices:
        raise ValueError(f"is {word!r}, not one of {', '.join(choices)}")
    return word


def _number(word: str, kind: type, *, signed: bool) -> float | None:
    if signed and word.lstrip("+-") in ("inf", "infinity"):
        return None  # an infinite bound is no bound
    if not _NUMBER.fullmatch(word) or not math.isfinite(value := float(word)):
        raise ValueError(f"is {word!r}, not a plain number such as 1234.5")
    if value < 0 and not signed:
        raise ValueError(f"is {word}, but cannot be negative")
    if kind is int and not value.is_integer():
        raise ValueError(f"is {word}, not a whole number")
    return int(value) if kind is int else value
