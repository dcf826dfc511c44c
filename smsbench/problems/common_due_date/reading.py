"""Job tables and OR-Library's sch files."""

import logging
import re

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.errors import FileError
from smsbench.files import StrPath, Table, read_text
from smsbench.files.workbook import is_workbook
from smsbench.problems.job_table import read_job_table
from smsbench.problems.number_file import leading_counts, read_numbers, require_count

log = logging.getLogger(__name__)

COLUMNS = ("processing", "earliness", "tardiness")
# Within this range, no product or ratio of the data overflows or vanishes.
SMALLEST, LARGEST = 1e-15, 1e15


def is_sch_file(path: StrPath) -> bool:
    """It opens with two lines of one number each: the counts of instances and of jobs."""
    if is_workbook(path):
        return False
    lines = (line.partition("#")[0] for line in read_text(path).split("\n"))
    filled = [words for line in lines if (words := re.findall(r"[^\s;,]+", line))]
    return bool(filled) and all(len(words) == 1 and words[0].isdecimal() for words in filled[:2])


def read_sch(path: StrPath, index: int | None) -> Floats:
    """The three columns of one instance, counted from 1."""
    numbers = read_numbers(path)
    (count,) = leading_counts(path, numbers, "instances")
    if index is not None and index > count:
        raise FileError(path, f"there is no instance {index}; the file holds {count}")
    instances, at = [], 1
    for number in range(1, count + 1):
        if at >= len(numbers):
            raise FileError(path, f"the file ends before instance {number} of {count} begins")
        if numbers[at] < 1 or numbers[at] % 1:
            raise FileError(path, f"instance {number} must start with its number of jobs")
        end = at + 1 + 3 * int(numbers[at])
        instances.append(numbers[at + 1 : end])
        at = end
    require_count(path, numbers, at, "the instances, with three numbers a job,")
    if index is None and count > 1:
        log.warning("%s: taking the first of %d instances; --index chooses another", path, count)
    chosen = instances[(index or 1) - 1]
    for value in chosen[_is_out_of_range(chosen)]:
        raise FileError(path, f"instance {index or 1}: {_range_error(value)}")
    return chosen.reshape(-1, 3).T


def read_jobs(
    path: StrPath, headings: str | None = None
) -> tuple[Floats, tuple[str, ...], float | None]:
    """The three columns, the names, and the due date if the table has one."""
    table, names = read_job_table(path, COLUMNS, ["due"], headings)
    columns = np.array([_column(table, name) for name in COLUMNS])
    if "due" not in table:
        return columns, names, None
    due = _column(table, "due")
    for row in np.flatnonzero(due != due[0]).tolist():
        raise table.error(row, "due", f"all jobs share one due date, but above it is {due[0]:.15g}")
    return columns, names, float(due[0])


def _column(table: Table, name: str) -> Floats:
    values = np.array(table.numbers(name, minimum=0))
    for row in np.flatnonzero(_is_out_of_range(values)).tolist():
        raise table.error(row, name, _range_error(values[row]))
    return values


def _is_out_of_range(values: Floats) -> Bools:
    return (values > LARGEST) | ((values > 0) & (values < SMALLEST))


def _range_error(value: float) -> str:
    return f"{value:g} is neither 0 nor between {SMALLEST:g} and {LARGEST:g}; use another unit"
