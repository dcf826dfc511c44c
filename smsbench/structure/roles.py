"""Which part of the description stands for each row and column of the model."""

from dataclasses import dataclass
from enum import IntEnum

from smsbench.arrays import Ints


class RowRole(IntEnum):
    """Every row but those of the rest holds at a filled schedule that keeps the leeway."""

    REST = 0
    """Not explained exactly. Parts of the description may still follow from it."""

    BOUND = 1
    """Says no more than `Structure.lower` and `upper`."""

    PRECEDENCE = 2
    WINDOW = 3

    CHOICE = 4
    """Stands for `Alternatives`."""

    ORDER = 5
    """Replaced by machines and rectangles: a big-M row, or a row of ORDER or COPY columns.

    Dropping all these rows and columns, and adding every machine (with its setups) and all
    rectangles, changes nothing but the leeway. Those columns have no cost and are in no other row.
    """

    SUCCESSOR = 6
    """The gap of an arc of `Paths`."""

    DEGREE = 7
    """Makes the arcs form `Paths` that are exact."""

    DEFINITION = 8
    """Gives a DERIVED column its value: an end, a tardiness, a makespan."""


class ColumnRole(IntEnum):
    """A schedule gives values to the first four kinds; `Structure.filled` sets the others."""

    REST = 0
    TIME = 1

    CHOICE = 2
    """A binary of presences, alternatives, or the conditions of windows and precedences."""

    SUCCESSOR = 3

    FIXED = 4
    """Has the same value at every feasible point."""

    ORDER = 5
    """A binary that only serves to keep tasks apart, "on the same machine" included."""

    COPY = 6
    """A convex hull's copy of a time."""

    DERIVED = 7
    """Has a best value that follows from other columns. Rows of the rest may hold it too."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Rest:
    """What the description does not explain. `costs` are the `columns` that have one.

    Indicator rows are numbered after the ordinary ones. Ordered sets are never explained, and their
    columns, like semi-continuous ones, are in the rest.
    """

    rows: Ints
    columns: Ints
    costs: Ints

    def __bool__(self) -> bool:
        return len(self.rows) + len(self.columns) > 0
