"""Collect a library's variables and constraints, and check them as a file's are checked."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.errors import ModelError
from smsbench.mip import Mip
from smsbench.mip.draft import Draft, DraftSet, ParseError
from smsbench.mip.naming import distinct_names, unused_name
from smsbench.mip.numbers import INFINITE

Terms = Iterable[tuple[Any, float]]


def not_linear(what: str) -> ModelError:
    return ModelError(f"{what} is not linear; smsbench takes linear models only")


def sides(senses: ArrayLike, right: ArrayLike) -> tuple[Floats, Floats]:
    """The lower and upper sides of rows whose senses are `<`, `>` and `=`."""
    senses, right = np.asarray(senses), np.asarray(right, dtype=float)
    return np.where(senses == "<", -np.inf, right), np.where(senses == ">", np.inf, right)


class Assembly:
    """`key(variable)` tells variables apart, since `==` between them makes a constraint.

    None is a missing bound or side. A missing or repeated name gets a number.
    """

    def __init__(self, key: Callable[[Any], Hashable]) -> None:
        self.variables: list[Any] = []
        self._key = key
        self._columns: dict[Hashable, int] = {}
        self._draft = Draft()

    def column(self, variable: Any) -> int:
        try:
            return self._columns[self._key(variable)]
        except (KeyError, AttributeError):
            raise KeyError(f"{variable} is no variable of the model") from None

    def value(self, variable: Any, point: Floats) -> float:
        return float(point[self.column(variable)])

    def add_column(
        self,
        variable: Any,
        name: str,
        lower: float | None,
        upper: float | None,
        *,
        integer: bool,
        semicontinuous: bool = False,
    ) -> None:
        draft, number = self._draft, len(self.variables) + 1
        if not name or name in draft.columns:
            name = unused_name(f"{name}_{number}" if name else f"C{number}", draft.columns)
        self._columns[self._key(variable)] = column = draft.column(name)
        self.variables.append(variable)
        draft.lower[column], draft.upper[column] = _interval(lower, upper)
        draft.integer[column], draft.semicontinuous[column] = integer, semicontinuous

    def add_row(self, name: str, terms: Terms, lower: float | None, upper: float | None) -> int:
        draft = self._draft
        row = draft.add_row(name, *_interval(lower, upper))
        for variable, value in terms:
            draft.entry_rows.append(row)
            draft.entry_columns.append(self.column(variable))
            draft.entry_values.append(value)
        return row

    def add_rows(self, names: Sequence[str], matrix: Any, lower: Floats, upper: Floats) -> range:
        """`matrix` is a sparse one over the columns in the order in which they were added."""
        draft, entries, first = self._draft, sparse.coo_array(matrix), len(self._draft.row_names)
        draft.entry_rows.frombytes((entries.row + first).astype(np.intc).tobytes())
        draft.entry_columns.frombytes(entries.col.astype(np.intc).tobytes())
        draft.entry_values.frombytes(entries.data.astype(float).tobytes())
        draft.row_names += names
        draft.row_lower += lower.tolist()
        draft.row_upper += upper.tolist()
        return range(first, first + len(names))

    def add_switch(self, row: int, variable: Any, value: float) -> None:
        """The row holds only while this binary variable has this value."""
        self._draft.add_switch(row, self.column(variable), value, line=0)

    def add_set(self, name: str, order: int, weights: Terms) -> None:
        members = {self.column(variable): weight for variable, weight in weights}
        self._draft.sets.append(DraftSet(name, order, 0, members))

    def set_objective(self, terms: Terms, constant: float, *, maximize: bool) -> None:
        for variable, value in terms:
            self._draft.cost[self.column(variable)] += float(value)
        self._draft.offset, self._draft.maximize = float(constant), maximize

    def build(self, name: str) -> Mip:
        draft = self._draft
        draft.row_names = distinct_names(draft.row_names, "R")
        if not (abs(np.array([*draft.cost, draft.offset])) < INFINITE).all():
            raise ModelError("the objective has a coefficient that is infinite or not a number")
        if not (finite := abs(np.asarray(draft.entry_values)) < INFINITE).all():
            row = draft.row_names[draft.entry_rows[finite.argmin()]]
            cause = "has a coefficient that is infinite or not a number"
            raise ModelError(f"the constraint {row} {cause}")
        try:
            return draft.build(name or "model")
        except ParseError as error:
            raise ModelError(error.cause) from None


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
