"""The rows of cells in a text file, under a given separator."""

import csv
import io
import re
from collections.abc import Iterator
from typing import TypeAlias

from smsbench.errors import FileError
from smsbench.files.text import StrPath

Row: TypeAlias = tuple[int, list[str]]  # the line and the cells

TOTAL_WORDS = (
    r"(?:grand|sub)?[ -]?total[es]?|sums?|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|(?:sub)?totaal"
    r"|somme|suma|summa|average|avg|mean|mittelwert|\u03a3|\u2211"
)
_ONLY_A_TOTAL_WORD = re.compile(rf"\W*(?:{TOTAL_WORDS})\W*", re.IGNORECASE)


def text_rows(text: str, separator: str, strict_for: StrPath | None = None) -> Iterator[Row]:
    """Rows that hold something. With `strict_for`, a broken row is an error of that file."""
    lines = (line.strip() + "\n" if separator == " " else line for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if strict_for is not None and row and _is_unclosed(row[-1], separator):
                raise FileError(strict_for, f"line {line}: a quotation mark is never closed")
            if cells := trimmed(row):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict_for is not None:
            raise FileError(strict_for, f"line {line}: {error}") from None


def trimmed(row: list[str]) -> list[str]:
    """Without spaces around the cells, and without the empty last ones."""
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_comment(cells: list[str], separator: str) -> bool:
    if len(cells) == 1 and cells[0].startswith("```"):  # copied from a page in Markdown
        return True
    # "#" may also head a column of numbers, and "#1" name a job.
    if not cells[0].startswith("#"):
        return False
    return len(cells) == 1 or cells[0].startswith("# ") or (separator, cells[0]) == (" ", "#")


def is_total_label(text: str) -> bool:
    return _ONLY_A_TOTAL_WORD.fullmatch(text) is not None


def _is_unclosed(cell: str, separator: str) -> bool:
    """An open quote swallows the rows below it into one cell."""
    return "\n" in cell and separator in cell.partition("\n")[2] and separator != " "
