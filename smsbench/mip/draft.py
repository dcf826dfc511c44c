"""A model while it is being parsed, and the rules that MPS and LP files share."""

import math
from array import array
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.mip.conditions import OrderedSet
from smsbench.mip.converses import MARGIN, takes_whole_values, with_converses
from smsbench.mip.model import Mip
from smsbench.mip.numbers import INFINITE
from smsbench.mip.switched_rows import Switch, fold


class ParseError(Exception):
    """What is wrong with a file's text. The parser adds the line unless it is given."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return f"line {self.line}: {self.cause}" if self.line else self.cause


def unsupported(construct: str, line: int = 0) -> ParseError:
    return ParseError(f"{construct} are not supported; rewrite them as linear rows", line)


def shown(text: str) -> str:
    """A piece of the file, short and printable enough for a message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


@dataclass
class DraftSet:
    name: str
    order: int
    line: int
    weights: dict[int, float] = field(default_factory=dict)

    def add(self, column: int, weight: float | None) -> None:
        if column in self.weights:
            raise ParseError(f"the set {self.name} holds a column twice")
        self.weights[column] = len(self.weights) + 1 if weight is None else weight

    def build(self) -> OrderedSet:
        weights = np.array(list(self.weights.values()), dtype=float)
        if self.order == 2 and len(np.unique(weights)) < len(weights):
            cause = f"the SOS2 set {self.name} repeats a weight, so its order is undefined"
            raise ParseError(cause, self.line)
        by_weight = np.argsort(weights, kind="stable")
        columns = np.array(list(self.weights), dtype=np.int64)[by_weight]
        return OrderedSet(
            name=self.name, order=self.order, columns=columns, weights=weights[by_weight]
        )


class Draft:
    """Lists that grow as lines are read. `notes` become warnings once the whole file is read."""

    def __init__(self) -> None:
        self.columns: dict[str, int] = {}
        self.cost: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.semicontinuous: list[bool] = []
        self.row_names: list[str] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self.entry_rows = array("i")
        self.entry_columns = array("i")
        self.entry_values = array("d")
        self.offset = 0.0
        self.maximize = False
        self.switches: dict[int, Switch] = {}
        self.converses: dict[int, Switch] = {}
        self.switch_lines: dict[int, int] = {}
        self.sets: list[DraftSet] = []
        self.notes: dict[str, str] = {}

    def column(self, name: str) -> int:
        """The index of a column, which is added at its first mention."""
        index = self.columns.get(name)
        if index is None:
            index = self.columns[name] = len(self.cost)
            self.cost.append(0.0)
            self.lower.append(0.0)
            self.upper.append(math.inf)
            self.integer.append(False)
            self.semicontinuous.append(False)
        return index

    def add_row(self, name: str, lower: float, upper: float) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.row_names) - 1

    def add_switch(self, row: int, column: int, value: float, line: int, arrow: str = "->") -> None:
        """With `->` the switch makes the row hold, with `<-` the row sets it; `<->` is both."""
        if value not in (0, 1):
            raise ParseError(f"an indicator is switched by 0 or 1, not by {value:g}")
        if row in self.switch_lines:
            raise ParseError(f"the row {self.row_names[row]} has two indicators")
        if arrow.endswith(">"):
            self.switches[row] = Switch(column, bool(value))
        if arrow.startswith("<"):
            self.converses[row] = Switch(column, bool(value))
        self.switch_lines[row] = line

    def note(self, line: int, text: str, kind: str = "") -> None:
        """Only the first note of a kind is kept."""
        self.notes.setdefault(kind or text, f"line {line}: {text}" if line else text)

    def build(self, name: str) -> Mip:
        names = tuple(self.columns)
        if not names:
            raise ParseError("the model has no columns")
        for row, (j, _) in (self.switches | self.converses).items():
            if not (self.integer[j] and self.lower[j] >= 0 and self.upper[j] <= 1):
                cause = f"the indicator column {names[j]} is not binary; declare it so"
                raise ParseError(cause, self.switch_lines[row])
        places = np.asarray(self.entry_rows), np.asarray(self.entry_columns)
        shape = len(self.row_names), len(names)
        mip = Mip(
            name=name,
            matrix=sparse.csr_array((np.asarray(self.entry_values), places), shape=shape),
            row_lower=_sides(self.row_lower),
            row_upper=_sides(self.row_upper),
            row_names=tuple(self.row_names),
            cost=np.array(self.cost),
            col_lower=_sides(self.lower),
            col_upper=_sides(self.upper),
            integer=np.array(self.integer),
            semicontinuous=np.array(self.semicontinuous),
            col_names=names,
            offset=self.offset,
            maximize=self.maximize,
            ordered_sets=tuple(each.build() for each in self.sets),
        )
        for kind, labels, lower, upper in (
            ("row", mip.row_names, mip.row_lower, mip.row_upper),
            ("column", names, mip.col_lower, mip.col_upper),
        ):
            if (beyond := ~((lower < math.inf) & (upper > -math.inf))).any():
                raise ParseError(f"the {kind} {labels[beyond.argmax()]} is forced to infinity")
        return self._with_indicators(mip)

    def _with_indicators(self, mip: Mip) -> Mip:
        if not self.converses:
            return fold(mip, self.switches)
        if (row := next((i for i in self.converses if not takes_whole_values(mip, i)), -1)) >= 0:
            self.note(
                self.switch_lines[row],
                f"where the binary of a two-way indicator such as {mip.row_names[row]} is off, "
                f"its row must fail by at least {MARGIN}, as in CPLEX",
            )
        return fold(*with_converses(mip, self.switches, self.converses))


def _sides(values: list[float]) -> Floats:
    sides = np.array(values, dtype=float)
    return np.where(abs(sides) >= INFINITE, np.copysign(np.inf, sides), sides)
