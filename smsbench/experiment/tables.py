"""Result rows as tidy CSV."""

import csv
from collections.abc import Iterable
from dataclasses import fields
from typing import Any, TextIO

from smsbench.files.cells import cell


def columns_of(row_type: type[Any]) -> list[str]:
    return [field.name for field in fields(row_type)]


def write_csv(stream: TextIO, row_type: type[Any], rows: Iterable[object]) -> None:
    """The header is written even if there is no row."""
    columns = columns_of(row_type)
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([cell(column, getattr(row, column)) for column in columns] for row in rows)
