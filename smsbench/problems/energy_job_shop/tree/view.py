"""The state of SCIP's tree in terms of tasks and breaks, shared by all plugins."""

from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Bools, Floats, Ints
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds.decomposition import Ascent, Decomposition
from smsbench.problems.energy_job_shop.costs import Grid
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.models.flow import FlowModel
from smsbench.solvers.scip_plugins import Plugins


class View:
    """`breaks` are all that may be used; those with `is_present` have a column so far."""

    def __init__(
        self,
        search: Search,
        flow: FlowModel,
        breaks: Breaks,
        is_present: Bools,
        grid: Grid,
        scale: float,
        plugins: Plugins,
    ) -> None:
        self.search, self.flow, self.shop = search, flow, flow.x.shop
        self.breaks, self.is_present = breaks, is_present.copy()
        self._initial_breaks = np.flatnonzero(is_present)
        self.plugins, self.model = plugins, plugins.model
        self._grid, self.scale = grid, scale
        self.states_visited = 0
        self._latest: tuple[int, Ascent] | None = None

    def limit(self) -> float:
        """A node with this bound can be dropped. SCIP's values are `scale` times as large."""
        return self._grid.limit(self.search.cost)

    def inner_value(self, cost: float) -> float:
        """As SCIP's nodes hold it: scaled, and without the objective's constants."""
        constant = self.flow.mip.offset + self.model.getObjoffset(original=False)
        return float(cost * self.scale - constant)

    def note(self, machines: Decomposition) -> None:
        self._latest = (self.model.getCurrentNode().getNumber(), machines.ascent)
        self.states_visited += machines.rounds * machines.states

    def decomposed(self) -> Ascent | None:
        """What the decomposition has found at this node."""
        if self._latest is None or self._latest[0] != self.model.getCurrentNode().getNumber():
            return None
        return self._latest[1]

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

    def workload_bounds(self) -> tuple[Bools, Bools]:
        """[machine, period]: must the machine run, and may it?"""
        bounds = np.array([(v.getLbLocal(), v.getUbLocal()) for v in self.workload])
        must_run, may_run = bounds.T.reshape(2, *self.flow.workload.shape)
        return must_run > 0.5, may_run > 0.5

    def starts_outside(self, allowed: Bools) -> list[Any]:
        lost = (self.allowed_starts() & ~allowed)[self.flow.x.task, self.flow.x.time]
        return [self.x[j] for j in np.flatnonzero(lost).tolist()]

    def fix_to_zero(self, variables: list[Any]) -> Any:
        """At this node. Returns the result for SCIP."""
        result = SCIP_RESULT.DIDNOTFIND
        for variable in variables:
            is_empty, is_tightened = self.model.tightenVarUb(variable, 0.0)
            if is_empty:
                return SCIP_RESULT.CUTOFF
            if is_tightened:
                result = SCIP_RESULT.REDUCEDDOM
        return result

    def starts_of(self, solution: Any) -> Ints:
        return self.flow.x.starts(np.array([self.model.getSolVal(solution, v) for v in self.x]))

    def original(self, columns: Ints) -> list[Any]:
        return [self.plugins.originals[j] for j in columns.ravel().tolist()]

    def _transformed(self, columns: Ints) -> list[Any]:
        return [self.model.getTransformedVar(variable) for variable in self.original(columns)]
