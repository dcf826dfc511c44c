"""The tokens of an LP file. They end either at every operator, or only at spaces."""

import io
import re
from array import array
from bisect import bisect_left
from dataclasses import dataclass
from itertools import islice

from smsbench.mip.draft import ParseError, shown
from smsbench.mip.lp_origin import Origin

RELATIONS = {"<": "<", "<=": "<", "=<": "<", ">": ">", ">=": ">", "=>": ">", "=": "=", "==": "="}
SIGNS = ("+", "-")
ARROWS = ("->", "<->", "<-")
INFINITIES = ("inf", "infinity")
END_OF_FILE = ""
_OPERATORS = {*RELATIONS, *SIGNS, *ARROWS, *"*^:[]", "::", END_OF_FILE}

_LETTER = r"[^\s+\-*^:<>=\[\]\\]"
# Gurobi writes indices as they are, so signs and colons in brackets belong to the name.
INDEX = r"\[[^\s\[\]\\]*\]|\([^\s()<>=:*^\[\]\\]*\)"
_NAME = rf"(?![\d\[]|\.\d)(?:{INDEX}|{_LETTER})+"
_DIGITS = r"(?:\d+\.?\d*|\.\d+)"
_DECIMAL = rf"{_DIGITS}(?:[eE][+-]?\d+)?"
# `3d1` is three times the column d1, except where only Fortran's exponent makes sense.
_FORTRAN = (
    rf"{_DIGITS}[dD]\d+(?=[ \t]+[A-Za-z_])|\d*\.\d+[dD][+-]\d+(?!\S)"
    rf"|(?:(?<=[<>=])|(?<=[<>=][ -])|(?<=[<>=] -)){_DIGITS}[dD][+-]?\d+(?=\s*$)"
)
_NUMBER = rf"(?=[\d.])(?:{_FORTRAN}|{_DECIMAL})"
_HYPHENATED = r"(?=[sSmM])(?i:semi-(?:continuous|integers?)|multi-objectives?)(?![^\s:])"
_TOKEN = re.compile(
    rf"{_NUMBER}|<->|->|<-(?=\s)|[<>=]=|=[<>]|::|{_HYPHENATED}|{_NAME}|\S", re.ASCII
)
# A row's label may hold more than a column's name, as the colon ends it.
_LABEL = re.compile(rf"\s*((?:{INDEX}|[^\s:<>=\\+])++)\s*:(?!:)", re.ASCII)

_IS_DECIMAL = re.compile(_DECIMAL, re.ASCII).fullmatch
# Python prints a tuple with a space after each comma, and some writers keep that in a name.
_SPACED_INDEX = r"(?<=\S)[\[(](?:[^\s\[\]()<>=*^]| (?![-+] ))*+[\])]"
_WORD = rf"(?:[^\s\[(]++|{_SPACED_INDEX}|[\[(])++"
_SIGN_OF_A_NUMBER = rf"[+-](?=(?:{_DECIMAL}|(?i:inf(?:inity)?))(?!\S))"
_WORDS = re.compile(rf"->(?!\S)|[+-]|{_WORD}", re.ASCII)
_GUROBI_WORDS = re.compile(rf"{_SIGN_OF_A_NUMBER}|{_WORD}", re.ASCII)  # `-a` is a name too
_WORD_LABEL = re.compile(rf"\s*(?![Ss][12]::)({_WORD})(?<=\S:)", re.ASCII)
_SCIP_LABEL = re.compile(r" (\S.*?:)(?!\S)", re.ASCII)  # it may have spaces
_SET_OPENING = re.compile(r"(?<!\S)([Ss][12])\s*::")
_WEIGHT = re.compile(rf":(?=[+-]?{_DECIMAL}(?!\S))", re.ASCII)

_BLOCK_COMMENT = re.compile(rb"\\\*[^\\]*\*\\(?=[ \t]*\n)|\\.*|/(?<!\S/)\*\s(?s:.*?)\*/")
_OTHER_COMMENT = re.compile(r"(?<!\S)(?://|#(?=[#\s]))")


@dataclass(frozen=True)
class Tokens:
    """The texts without comments, closed by a few `END_OF_FILE`, and the line of each."""

    source: bytes
    texts: list[str]
    lines: "array[int]"
    indents: "array[int]"  # by line
    numbers: set[str]
    names: set[str]

    def starts_line(self, at: int) -> bool:
        return at == 0 or not self.texts[at] or self.lines[at] != self.lines[at - 1]

    def word_at(self, at: int) -> str:
        """All between the spaces around a token, for a message."""
        number = self.lines[at]
        line = next(islice(io.BytesIO(self.source), number - 1, None)).decode()
        start = end = 0
        for text in self.texts[bisect_left(self.lines, number) : at + 1]:
            start = line.find(text, end)
            end = start + len(text)
        return re.split(r"\s", line[:start])[-1] + line[start:].split(maxsplit=1)[0]


def tokenize(data: bytes, origin: Origin | None, *, at_spaces: bool) -> Tokens:
    split = _WordSplitter(origin) if at_spaces else split_at_operators
    data = _without_blocks(data)
    texts: list[str] = []
    lines, indents = array("i"), array("i", [0])
    shared: dict[str, str] = {}  # one string for all mentions of a name
    last = 0
    for last, line in enumerate(map(bytes.decode, io.BytesIO(data)), start=1):
        if "\\" in line:
            line = re.split(r"(?<!\S)\\" if at_spaces and origin else r"\\", line, maxsplit=1)[0]
        if "#" in line or "//" in line:
            line = _OTHER_COMMENT.split(line, maxsplit=1)[0]
        found = split(line)
        texts += map(shared.setdefault, found, found)
        lines.extend([last] * len(found))
        indents.append(len(line) - len(line.lstrip()))
    texts += [END_OF_FILE] * 5
    lines.extend([last] + [last + 1] * 4)
    indents.append(0)
    numbers = set(filter(_IS_DECIMAL if at_spaces else _starts_like_a_number, shared))
    return Tokens(data, texts, lines, indents, numbers, shared.keys() - numbers - _OPERATORS)


def split_at_operators(line: str) -> list[str]:
    """As CPLEX does.

    >>> split_at_operators("r:2x-y>=1")
    ['r', ':', '2', 'x', '-', 'y', '>=', '1']
    """
    label = _LABEL.match(line) if ":" in line else None
    found = [label[1], ":"] if label else []
    return found + _TOKEN.findall(line, label.end() if label else 0)


def names_in(word: str) -> list[str]:
    """The columns that a word mentions if it is arithmetic."""
    pieces = _TOKEN.findall(word)
    return [each for each in pieces if each not in _OPERATORS and not _starts_like_a_number(each)]


class _WordSplitter:
    """As Gurobi does: only a label's colon, a number's sign and a set's weights need no space."""

    def __init__(self, origin: Origin | None) -> None:
        self._words = _GUROBI_WORDS if origin is Origin.GUROBI else _WORDS
        self._label = _SCIP_LABEL if origin is Origin.SCIP else _WORD_LABEL
        self._after_a_set = False

    def __call__(self, line: str) -> list[str]:
        if ":" not in line:
            return self._words.findall(line)
        label = self._label.match(line)
        found, rest = ([label[1][:-1], ":"], line[label.end() :]) if label else ([], line)
        rest, opened = _SET_OPENING.subn(r"\1 :: ", rest)
        self._after_a_set |= opened > 0
        return found + self._words.findall(_WEIGHT.sub(" : ", rest) if self._after_a_set else rest)


def _without_blocks(data: bytes) -> bytes:
    """Blank out `/* ... */` and a `\\* ... *\\` of several lines, and keep the line numbers."""

    def blanked(comment: re.Match[bytes]) -> bytes:
        breaks = comment[0].count(b"\n")
        return b" " + b"\n" * breaks if breaks or comment[0].startswith(b"/") else comment[0]

    return _BLOCK_COMMENT.sub(blanked, data) if b"/*" in data or b"\\*" in data else data


def _starts_like_a_number(token: str) -> bool:
    return "0" <= token[:1] <= "9" or (token[:1] == "." and "0" <= token[1:2] <= "9")


def value_of(token: str) -> float:
    try:
        return float(token.lower().replace("d", "e"))
    except ValueError:
        raise ParseError(f"expected a number, not {shown(token)}") from None
