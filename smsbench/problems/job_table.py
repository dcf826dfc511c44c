"""Tables with one row per job, read and written."""

import csv
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TextIO

import numpy as np

from smsbench import registry
from smsbench.arrays import Floats
from smsbench.errors import FileError, OptionError
from smsbench.files import StrPath, Table, durations, headings, read_table, totals
from smsbench.files.cells import cell, unescaped
from smsbench.files.numbers import readings
from smsbench.files.workbook import as_text
from smsbench.problems.contract.options import Option

log = logging.getLogger(__name__)

MAX_JOBS = 100_000
COLUMNS_OPTION = Option(
    "columns", str, "Your table's headings for ours, such as 'job=Order,processing=Run time'."
)
_ALIASES = {
    "job": ("job name", "name", "job id", "id"),
    "processing": ("p", "processing time", "length", "duration"),
    "weight": ("w", "weights"),
    "release": ("r", "release date", "release time"),
    "due": ("d", "due date", "due time"),
    "earliness": ("a", "alpha", "earliness rate", "earliness cost", "earliness penalty"),
    "tardiness": ("b", "beta", "tardiness rate", "tardiness cost", "tardiness penalty"),
}
_TIMES = ("processing", "release", "due")


def read_job_table(
    path: StrPath, required: Sequence[str], optional: Sequence[str] = (), columns: str | None = None
) -> tuple[Table, tuple[str, ...]]:
    """The table, with its times in one unit, and the jobs' names, which are distinct.

    `columns` is the value of `COLUMNS_OPTION`.
    """
    numeric = [*required, *optional]
    chosen = _chosen_headings(columns or "", ["job", *numeric])
    wanted = [chosen.get(column, column) for column in dict.fromkeys(["job", *required, *chosen])]
    taken = set(map(headings.key, chosen.values()))
    aliases = {
        column: [name for name in names if headings.key(name) not in taken]
        for column, names in _ALIASES.items()
        if column not in chosen and column not in taken
    }
    try:
        table = read_table(path, wanted, aliases, max_rows=MAX_JOBS)
    except FileError as error:
        hint = "; name yours with --columns OURS=YOURS" * ("no column" in error.cause)
        raise FileError(path, error.cause + hint) from None
    table = replace(table, chosen={c: table.place(heading) for c, heading in chosen.items()})
    table.warn_of_other_columns(["job", *required], optional)
    table = _in_one_unit(_with_one_name_column(table), [c for c in _TIMES if c in numeric])
    names = list(map(unescaped, table.texts("job")))
    _require_no_totals(table, names, [column for column in numeric if column in table])
    first_row: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            raise table.error(row, "job", "the job has no name")
        if (earlier := first_row.setdefault(name, row)) != row:
            raise table.error(row, "job", f"{name!r} is also on line {table.lines[earlier]}")
    return table, tuple(first_row)


def names_jobs(header: Sequence[str], columns: str) -> bool:
    """Whether one of these headings is, or by `columns` stands for, the column `job`."""
    chosen = _chosen_headings(columns, list(_ALIASES))
    return "job" in chosen or bool(headings.places(header, "job", _ALIASES))


def write_job_table(stream: TextIO, names: Sequence[str], columns: Mapping[str, Floats]) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(["job", *columns])
    for j, name in enumerate(names):
        writer.writerow([cell("job", name), *(cell(c, float(columns[c][j])) for c in columns)])


def _chosen_headings(text: str, known: Sequence[str]) -> dict[str, str]:
    chosen = {}
    for pair in filter(str.strip, re.split(r"[,;](?=\s*\w+\s*=)", text)):
        ours, _, theirs = (part.strip() for part in pair.partition("="))
        if not theirs:
            raise OptionError(f"columns takes OURS=YOURS, such as job=Order, not {pair!r}")
        registry.require_choice("column", ours.lower(), known)
        chosen[ours.lower()] = theirs
    return chosen


def _with_one_name_column(table: Table) -> Table:
    """Of an ID and a name, the name, unless it leaves jobs apart less well."""

    def rank(place: int) -> tuple[int, bool]:
        distinct = {row[place] for row in table.rows} - {""}
        return len(distinct), not headings.key(table.header[place]).endswith("id")

    return replace(table, chosen={**table.chosen, "job": max(table.places("job"), key=rank)})


def _in_one_unit(table: Table, times: Sequence[str]) -> Table:
    """Times in the unit of the first heading that has one, else in minutes if any is like 1:30."""
    present = [column for column in times if column in table]
    stated = {c: headings.split(table.header[table.place(c)])[1] for c in present}
    units = {column: durations.time_unit(text) for column, text in stated.items()}
    spelled = {c: _spelled_out(table, c, units[c]) for c in present}
    unit = next(filter(None, units.values()), None)
    distinct = {units[c] or stated[c].lower() for c in present} - {""}
    if len(distinct) > 1 and not distinct <= durations.SECONDS.keys():
        shown = " and ".join(sorted(distinct))
        raise FileError(table.path, f"the times are in {shown}; give them all in one unit")
    if len(distinct) < 2 and not any(spelled.values()):
        return table
    target = unit or "minutes"
    for column in present:
        texts, own = table.texts(column), units[column] or (unit if len(distinct) < 2 else None)
        bare = ["" if row in spelled[column] else text for row, text in enumerate(texts)]
        for row, value in enumerate(table.with_cells(column, bare).numbers(column, default=0)):
            if value and not own:
                cause = f"{texts[row]} has no unit, but other times have; add one to the heading"
                raise table.error(row, column, f"{cause}, such as (min)")
            length = spelled[column].get(row, value * durations.SECONDS[own or target])
            texts[row] = texts[row] and as_text(round(length, 6) / durations.SECONDS[target])
        table = table.with_cells(column, texts)
    log.warning(
        "%s: all times are counted in %s, and rates per %s", table.path, target, target[:-1]
    )
    return table


def _spelled_out(table: Table, column: str, unit: str | None) -> dict[int, float]:
    """By row, the seconds of each cell that is a duration and no bare number."""
    found = {}
    for row, text in enumerate(table.texts(column)):
        try:
            if not text.isdecimal() and (length := durations.seconds(text, unit)) is not None:
                found[row] = length
        except ValueError as error:
            raise table.error(row, column, str(error)) from None
    return found


def _require_no_totals(table: Table, names: Sequence[str], columns: Sequence[str]) -> None:
    def values(column: str) -> list[float]:
        texts = [text if readings(text) else "" for text in table.texts(column)]
        return table.with_cells(column, texts).numbers(column, default=np.nan)

    with np.errstate(over="ignore", invalid="ignore"):
        found = totals.suspect(names, np.array([values(column) for column in columns]).T)
    if found is None:
        return
    cause = f"line {table.lines[found.row]}: {names[found.row]!r} looks like a row of totals"
    if found.is_sure:
        remedy = "delete it, or rename it and move it between the jobs"
        raise FileError(table.path, f"{cause}, as it adds up other rows; {remedy}")
    log.warning("%s: %s, but is taken as a job", table.path, cause)
