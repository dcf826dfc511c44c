"""Tables with one row per job, read and written."""

import csv
from collections.abc import Mapping, Sequence
from typing import TextIO

from smsbench.arrays import Floats
from smsbench.files import StrPath, Table, read_table
from smsbench.files.cells import cell, unescaped

_ALIASES = {
    "job": ("name", "id", "job id", "job name"),
    "processing": ("p", "processing time", "length", "duration"),
    "weight": ("w", "weights"),
    "release": ("r", "release date", "release time"),
    "due": ("d", "due date", "due time"),
    "earliness": ("a", "alpha", "earliness rate", "earliness cost", "earliness penalty"),
    "tardiness": ("b", "beta", "tardiness rate", "tardiness cost", "tardiness penalty"),
}


def read_job_table(
    path: StrPath, required: Sequence[str], optional: Sequence[str] = ()
) -> tuple[Table, tuple[str, ...]]:
    """The table and the names in its column `job`, which are filled in and distinct."""
    table = read_table(path, ["job", *required], _ALIASES)
    table.warn_of_other_columns(["job", *required], optional)
    first_row: dict[str, int] = {}
    for row, name in enumerate(map(unescaped, table.texts("job"))):
        if not name:
            raise table.error(row, "job", "the job has no name")
        if (earlier := first_row.setdefault(name, row)) != row:
            raise table.error(row, "job", f"{name!r} is also on line {table.lines[earlier]}")
    return table, tuple(first_row)


def write_job_table(stream: TextIO, names: Sequence[str], columns: Mapping[str, Floats]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["job", *columns])
    for j, name in enumerate(names):
        writer.writerow([cell("job", name), *(cell(c, float(columns[c][j])) for c in columns)])
