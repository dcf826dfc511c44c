"""Find the row of headings among a file's first rows."""

from collections.abc import Callable, Iterable, Sequence

from smsbench.files.headings import Aliases, places
from smsbench.files.numbers import readings
from smsbench.files.rows import Row


def with_columns(rows: list[Row], required: Sequence[str], aliases: Aliases) -> int | None:
    for at, (_, cells) in enumerate(rows):
        if all(places(cells, column, aliases) for column in required):
            return at
    return None


def above_numbers(rows: list[Row]) -> int | None:
    """The first row of words above a row with a number."""
    numeric = [has_number(row) for row in rows]
    for at, (_, cells) in enumerate(rows):
        if numeric[at : at + 2] == [False, True] and len(rows[at + 1][1]) <= len(cells):
            at = topmost(rows, at)
            # Below a full row of numbers, a row of words is bad data and not the header.
            above = zip(rows[:at], numeric, strict=False)
            return None if any(n and len(row) >= len(cells) > 2 for (_, row), n in above) else at
    return None


def first_keyed(rows: list[Row], is_key: Callable[[str], bool]) -> int | None:
    """The first row with a key, such as a time, in the column where the next row has one."""
    keyed = [{k for k, cell in enumerate(cells) if is_key(cell)} for _, cells in rows]
    for at, columns in enumerate(keyed):
        if columns.intersection(*keyed[at + 1 : at + 2]):
            return at
    return None


def topmost(rows: list[Row], at: int) -> int:
    """A row of units, or one with n/a in place of its number, must not pass for the header."""
    width = len(rows[at][1])
    while at and not has_number(rows[at - 1]) and len(rows[at - 1][1]) >= width > 1:
        at -= 1
    return at


def why_none(heads: Iterable[list[Row]], required: Sequence[str], aliases: Aliases) -> str:
    rows = [row for head in heads for row in head]
    if not rows:
        return "the file is empty"
    if not required:
        return "expected a row of headings, and rows with numbers below it"

    def absent(row: Row) -> list[str]:
        return [column for column in required if not places(row[1], column, aliases)]

    nearest = min(rows, key=lambda row: (len(absent(row)), row[0], -len(row[1])))
    return f"line {nearest[0]}: {missing(absent(nearest), nearest[1])}"


def missing(columns: Sequence[str], header: Sequence[str]) -> str:
    return f"no column {' or '.join(columns)} among the headings {', '.join(header)[:200]!r}"


def has_number(row: Row) -> bool:
    return any(map(readings, row[1]))
