"""The plain lists of numbers that OR-Library and JSPLIB files are."""

import re
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import FileError
from smsbench.files import StrPath, parse_number, read_text

Line: TypeAlias = tuple[int, str]  # its number and its text


def read_lines(path: StrPath) -> list[Line]:
    """The lines that hold something. # starts a comment."""
    lines = (line.partition("#")[0] for line in read_text(path).split("\n"))
    return [(number, line) for number, line in enumerate(lines, start=1) if words(line)]


def words(line: str) -> list[str]:
    return re.findall(r"[^\s;]+", line)


def read_numbers(path: StrPath) -> Floats:
    return numbers_in(path, read_lines(path))


def numbers_in(path: StrPath, lines: Iterable[Line]) -> Floats:
    """All numbers in these lines, none negative, between spaces or semicolons."""
    numbers = []
    for line_number, line in lines:
        try:
            numbers += [_number(word, line) for word in words(line)]
        except ValueError as error:
            raise FileError(path, f"line {line_number}: {error}") from None
    if not numbers:
        raise FileError(path, "the file holds no numbers")
    return np.array(numbers)


def _number(word: str, line: str) -> float:
    if word.isdecimal():
        return float(word)
    if "," in word and not re.search(r"[;\t]", line):
        raise ValueError(f"{word!r} may be one number or two; use spaces and decimal points")
    number = parse_number(word)
    if number is None or number < 0:
        raise ValueError(f"{word!r} is not a number of 0 or more")
    return number


def leading_counts(path: StrPath, numbers: Floats, *meanings: str) -> list[int]:
    """The sizes that a file opens with."""
    counts = numbers[: len(meanings)]
    if len(counts) < len(meanings) or (counts < 1).any() or (counts % 1).any():
        raise FileError(path, f"the file must start with the number of {' and '.join(meanings)}")
    return [int(count) for count in counts]


def require_count(path: StrPath, numbers: Floats, expected: int, content: str) -> None:
    if len(numbers) != expected:
        raise FileError(path, f"{content} take {expected} numbers, but there are {len(numbers)}")
