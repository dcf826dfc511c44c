"""The model without its order rows, with rows on how much work fits on each machine."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.cuts.family import resolve_families, sources_of
from smsbench.cuts.inequalities import Rows
from smsbench.mip import Mip
from smsbench.mip.bounds import Box, implied_bounds
from smsbench.search import Clock, Search, Status
from smsbench.solvers import SolverOptions
from smsbench.solvers.capabilities import solver_for, try_solving
from smsbench.solvers.linear_program import LinearProgram
from smsbench.structure import ColumnRole, RowRole, Structure

_FAMILIES = ("energy", "load", "subtour")
_MOST_LP_ROUNDS = 30
_WHOLE_COST_GAP = 0.5


class Master:
    """A relaxation for the points that beat the search's best one, and for those only."""

    def __init__(self, mip: Mip, structure: Structure, search: Search, clock: Clock) -> None:
        self._search = search
        model = mip.only_rows(structure.row_roles[: mip.rows] != RowRole.ORDER)
        is_order = structure.column_roles == ColumnRole.ORDER
        self._model = replace(model, integer=mip.integer & ~is_order, indicators=None)
        self._sources = sources_of(structure, resolve_families(_FAMILIES))
        lp = LinearProgram(self._model, lambda: clock.is_stopped)
        for _ in range(_MOST_LP_ROUNDS):
            solution = lp.solve(clock.seconds_left)
            if solution is None:
                break
            search.root_bound = solution.value
            search.raise_bound(min(solution.value, search.cost))
            if not len(rows := self._add_violated(solution.point)):
                break
            lp.add_rows(rows.matrix, rows.lower)

    def solve(self, clock: Clock) -> tuple[Status, Floats | None]:
        """Raise the search's bound, and give the best choice, or why there is none."""
        search = self._search
        gap = _WHOLE_COST_GAP if search.whole_costs else search.noise / 2
        while not clock.is_out:
            model = self._capped()
            options = SolverOptions.within(clock, seed=search.asked.seed, absolute_gap=gap)
            outcome = try_solving(solver_for(model), model, options)
            search.nodes += outcome.nodes
            search.lp_iterations += outcome.lp_iterations
            if outcome.status is Status.INFEASIBLE:
                if search.best is None:
                    return Status.INFEASIBLE, None
                search.raise_bound(search.cost)
            elif outcome.dual_bound is not None:
                search.raise_bound(min(outcome.dual_bound, search.cost))
            if outcome.status is not Status.OPTIMAL or outcome.point is None:
                break
            point = np.where(model.integer, outcome.point.round(), outcome.point)
            if not len(self._add_violated(point)):
                return Status.FEASIBLE, point
        if clock.is_out:
            return Status.TIME_LIMIT, None
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE, None

    def box(self) -> Box:
        return implied_bounds(self._capped())

    def add(self, family: str, rows: Rows) -> None:
        rows = Rows.stack([rows], self._model.cols)
        endless, names = np.full(len(rows), np.inf), [family] * len(rows)
        self._model = self._model.with_rows(rows.matrix, rows.lower, endless, names)
        self._search.count_cuts(family, len(rows), len(rows), 0.0)

    def _add_violated(self, point: Floats) -> Rows:
        parts = []
        for name, family, view in self._sources:
            if rows := family.separate(view, point):
                parts.append(rows)
                self.add(name, rows)
        return Rows.stack(parts, len(point))

    def _capped(self) -> Mip:
        search, model = self._search, self._model
        if search.best is None:
            return model
        # Without whole costs, a solver cannot tell a strict cap from none. Its bound then ends it.
        most = np.array([search.next_better])
        return model.with_rows(sparse.csr_array(model.cost[None]), most - math.inf, most, ["cap"])
