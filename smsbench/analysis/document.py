"""A report before it has a format. All text in it is plain: each format escapes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

Mark = Literal["better", "worse", "alarm"]


@dataclass(frozen=True)
class Cell:
    """`aside` is a lesser part, such as an interval."""

    text: str
    mark: Mark | None = None
    aside: str = ""

    def __str__(self) -> str:
        return f"{self.text} {self.aside}" if self.aside else self.text


@dataclass(frozen=True, kw_only=True)
class Table:
    """The first `text_columns` are aligned left. With `prose`, the last one holds sentences.

    The last `footer_lines` sum up the others. With `fits_page`, names wrap where room is short.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell | str]]
    text_columns: int = 1
    prose: bool = False
    note: str = ""
    footer_lines: int = 0
    fits_page: bool = False

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Cell(c) if isinstance(c, str) else c for c in row] for row in self.rows]

    @property
    def alignments(self) -> list[str]:
        kinds = ["text" if c < self.text_columns else "number" for c in range(len(self.header))]
        return [*kinds[:-1], "prose"] if self.prose else kinds


@dataclass(frozen=True, kw_only=True)
class Figure:
    name: str
    title: str
    note: str
    svg: bytes
    pdf: bytes


@dataclass(frozen=True)
class Notice:
    """Something to know before quoting a number. A serious one is also printed as a warning."""

    text: str
    is_serious: bool = True


Block = Table | Figure | Notice


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    alarming: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    sections: Sequence[Section]

    @property
    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)
