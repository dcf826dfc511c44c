"""The whole description of a model."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.structure.costs import Costs
from smsbench.structure.machine import Machine
from smsbench.structure.paths import Paths
from smsbench.structure.rectangles import Rectangles
from smsbench.structure.roles import ColumnRole, Rest, RowRole
from smsbench.structure.tasks import Alternatives, Tasks
from smsbench.structure.timing import Leeway, Precedences, Windows


class Filler(Protocol):
    def fill(self, point: Floats) -> None:
        """Set some columns, in place, from those that are known by then."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Structure:
    """A model in scheduling terms. It makes two promises.

    Each part is a **consequence**: it holds at every feasible point. So cuts may rest on any part,
    and a bound for some of the parts is a bound for the model.

    The parts are **exact** but for the `rest`. A *schedule* is a value for each TIME, CHOICE,
    SUCCESSOR and REST column, whole where the model asks for that, which keeps `lower`, `upper` and
    all parts. If it also keeps the `leeway`, then `filled` extends it to a point that satisfies
    every row outside the rest, at the cost that `costs` gives.

    `machines` come largest first. They include those with optional tasks, and a machine of two for
    each pair of tasks that excludes each other on no larger one. `lower` and `upper` are proved
    bounds for all columns. `row_roles` covers the ordinary rows and then the indicator rows.
    """

    machines: tuple[Machine, ...]
    alternatives: tuple[Alternatives, ...]
    paths: tuple[Paths, ...]
    rectangles: tuple[Rectangles, ...]
    precedences: Precedences
    windows: Windows
    lower: Floats
    upper: Floats
    costs: Costs
    leeway: Leeway
    row_roles: Ints
    column_roles: Ints
    fillers: tuple[Filler, ...] = ()

    def __repr__(self) -> str:
        return (
            f"Structure(machines={len(self.machines)}, paths={len(self.paths)}, "
            f"rectangles={len(self.rectangles)}, complete={self.complete})"
        )

    @property
    def is_empty(self) -> bool:
        """Whether no scheduling was found."""
        return not (self.machines or self.paths or self.rectangles)

    @property
    def complete(self) -> bool:
        return not self.is_empty and not self.rest

    @cached_property
    def rest(self) -> Rest:
        columns = self.columns_of(ColumnRole.REST)
        costs = columns[self.costs.linear[columns] != 0]
        return Rest(rows=self.rows_of(RowRole.REST), columns=columns, costs=costs)

    @cached_property
    def tasks(self) -> Tasks:
        """The tasks of all machines, machine by machine."""
        return Tasks.joined([machine.tasks for machine in self.machines])

    @cached_property
    def start_columns(self) -> Ints:
        """Those of all tasks: on machines, on paths and in rectangles."""
        axes = [axis for rectangles in self.rectangles for axis in rectangles.axes]
        tasks = [self.tasks, *(paths.tasks for paths in self.paths), *axes]
        return np.unique(np.concatenate([each.columns for each in tasks]))

    @cached_property
    def machine_of_task(self) -> Ints:
        return np.repeat(np.arange(len(self.machines)), [len(m) for m in self.machines])

    @cached_property
    def schedule_precedences(self) -> Precedences:
        """Those that a schedule has to keep. The others lead to columns that `filled` sets."""
        is_given = self.column_roles <= ColumnRole.TIME
        return self.precedences[is_given[self.precedences.tail] & is_given[self.precedences.head]]

    def rows_of(self, *roles: RowRole) -> Ints:
        return np.flatnonzero(np.isin(self.row_roles, roles))

    def columns_of(self, *roles: ColumnRole) -> Ints:
        return np.flatnonzero(np.isin(self.column_roles, roles))

    def filled(self, schedule: Floats) -> Floats:
        """The full point of a schedule, which is an array over all columns.

        Its entries for FIXED, ORDER, COPY and DERIVED columns are ignored. Check the result against
        the model: neither the rest nor the leeway is looked at.
        """
        point = np.where(self.column_roles > ColumnRole.SUCCESSOR, 0.0, schedule)
        fixed = self.column_roles == ColumnRole.FIXED
        point[fixed] = self.lower[fixed]
        for filler in self.fillers:
            filler.fill(point)
        return point
