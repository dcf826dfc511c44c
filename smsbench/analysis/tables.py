"""A result table as a DataFrame. A cell that does not fit its column is refused."""

import csv
import io
import re
from collections.abc import Collection, Sequence
from dataclasses import MISSING, fields
from enum import StrEnum
from pathlib import Path
from types import NoneType
from typing import Any, TypeAlias, get_args, get_type_hints

import numpy as np
import pandas as pd

from smsbench.errors import FileError
from smsbench.files import read_text
from smsbench.files.cells import unescaped

# A line of a frame, with its columns as attributes.
Row: TypeAlias = Any

_NUMBER = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?"
_CHOICES = {
    "status": ("ok", "time_limit", "memory_limit", "error"),  # of recognition; solves have an enum
    "scope": ("full", "root", "relax"),
    "sense": ("min", "max"),
}


def read_table(path: Path, row_type: type[Any], required: Collection[str]) -> pd.DataFrame:
    """One column per field of `row_type`, and no rows if there is no file.

    Only `required` columns must be there. `attrs["header"]` lists those that were.
    """
    cells = _cells(path, required) if path.exists() else pd.DataFrame(columns=[*required])
    types, table = get_type_hints(row_type), pd.DataFrame(index=cells.index)
    for field in fields(row_type):
        kind, *others = get_args(types[field.name]) or (types[field.name],)
        is_there = field.name in cells
        default = "" if field.default in (MISSING, None) else str(field.default)
        texts = cells[field.name] if is_there else pd.Series(default, cells.index, name=field.name)
        optional = NoneType in others or not is_there or field.name == "solver_version"
        table[field.name] = _parsed(path, texts.astype(str), kind, optional)
    table.attrs["header"] = list(cells)
    return table.reset_index(drop=True)


def rows_of(table: pd.DataFrame) -> list[Row]:
    """With None for an empty cell."""
    return list(table.astype(object).where(table.notna(), None).itertuples(index=False))


def _cells(path: Path, required: Collection[str]) -> pd.DataFrame:
    """Texts by line number. `pd.read_csv` would fill up a line that was cut short, unnoticed."""
    text = read_text(path)
    # A name may start with a space, so spaces go only if the header has them after its commas too.
    spaced = ", " in text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text), strict=True, skipinitialspace=spaced)
    lines = {}
    try:
        for cells in reader:
            if "".join(cells).strip():
                lines[reader.line_num] = cells
    except csv.Error as error:
        raise FileError(path, f"line {reader.line_num} is not CSV: {error}") from error
    if not lines:
        raise FileError(path, "is empty; a result table has at least its header")
    header = [name.strip().lower() for name in lines.pop(min(lines))]
    if len(header) == 1 and re.search(r"[;\t|]", header[0]):
        raise FileError(path, "is not separated by commas; save it as CSV with decimal points")
    if missing := [name for name in required if name not in header]:
        raise FileError(path, f"the first line lacks the columns {', '.join(missing)}")
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise FileError(path, f"the column {twice[0]} is there twice")
    for line, cells in lines.items():
        if len(cells) != len(header):
            raise FileError(path, f"line {line} has {len(cells)} cells, the header {len(header)}")
    return pd.DataFrame(list(lines.values()), index=list(lines), columns=header)


def _parsed(path: Path, texts: pd.Series, kind: type, optional: bool) -> pd.Series:
    column = str(texts.name)
    is_text = kind is str and column not in _CHOICES
    words = texts if is_text else texts.str.strip().str.lower()
    given = words != ""

    def refuse(bad: pd.Series, cause: str) -> None:
        for line, word in words[bad].items():
            raise FileError(path, f"line {line}: {column} {cause.format(word)}")

    def chosen(choices: Sequence[str]) -> pd.Series:
        refuse(given & ~words.isin(choices), f"is {{!r}}, not one of {', '.join(choices)}")
        return words.where(given)

    refuse(~given & (not optional), "is empty")
    if is_text:
        return words.map(unescaped).where(given)
    if kind is bool:
        return (chosen(("true", "false")) == "true").astype("boolean").where(given)
    if issubclass(kind, str):
        return chosen(list(kind) if issubclass(kind, StrEnum) else _CHOICES[column])
    numbers = words.where(words.str.fullmatch(_NUMBER)).astype(float)
    if column.endswith(("_bound", "_origin")):
        given &= ~words.str.fullmatch("[+-]?inf(inity)?")  # an infinite bound is no bound
    else:
        refuse(numbers < 0, "is {}, but cannot be negative")
    refuse(given & ~(numbers.abs() < np.inf), "is {!r}, not a plain number such as 1234.5")
    if kind is int:
        refuse((numbers % 1 > 0) | (numbers >= 2**63), "is {}, not a whole number")
    return numbers.astype("Int64") if kind is int else numbers
