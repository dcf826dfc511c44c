"""The state of SCIP's tree in terms of tasks and breaks, shared by all plugins."""

from functools import cached_property
from typing import Any

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.models.flow import FlowModel
from smsbench.solvers.scip_guard import Guard


class View:
    """`breaks` are all that may be used; those with `is_present` have a column so far."""

    def __init__(
        self,
        search: Search,
        flow: FlowModel,
        breaks: Breaks,
        is_present: Bools,
        scip: tuple[Any, list[Any], Guard],
    ) -> None:
        self.search, self.flow, self.shop = search, flow, flow.x.shop
        self.breaks, self.is_present = breaks, is_present.copy()
        self._initial_breaks = np.flatnonzero(is_present)
        self.model, self._originals, self.guard = scip

    @cached_property
    def x(self) -> list[Any]:
        return self._transformed(np.arange(len(self.flow.x)))

    @cached_property
    def workload(self) -> list[Any]:
        """Machine after machine."""
        return self._transformed(self.flow.workload)

    @cached_property
    def z(self) -> dict[int, Any]:
        """By the index in `breaks`."""
        variables = self._transformed(self.flow.break_columns)
        return dict(zip(self._initial_breaks.tolist(), variables, strict=True))

    def x_values(self) -> Floats:
        """[task, start]"""
        return self.flow.x.table(np.array([v.getLPSol() for v in self.x]))

    def workload_values(self) -> Floats:
        return np.array([v.getLPSol() for v in self.workload]).reshape(self.flow.workload.shape)

    def z_values(self) -> Floats:
        values = np.zeros(len(self.breaks))
        values[list(self.z)] = [v.getLPSol() for v in self.z.values()]
        return values

    def allowed_starts(self) -> Bools:
        """[task, start], by the bounds at this node."""
        return self.flow.x.table(np.array([v.getUbLocal() for v in self.x])) > 0.5

    def starts_of(self, solution: Any) -> Ints:
        return self.flow.x.starts(np.array([self.model.getSolVal(solution, v) for v in self.x]))

    def original(self, columns: Ints) -> list[Any]:
        return [self._originals[j] for j in columns.ravel().tolist()]

    def _transformed(self, columns: Ints) -> list[Any]:
        return [self.model.getTransformedVar(variable) for variable in self.original(columns)]
