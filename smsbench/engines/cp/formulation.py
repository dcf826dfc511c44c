"""What CP-SAT gets of a recognised model, and how its answers become points."""

import math

import numpy as np

from smsbench.arrays import Floats
from smsbench.engines.cp.constraints import (
    add_area_rows,
    add_loads,
    add_machine,
    add_paths,
    add_rectangles,
)
from smsbench.engines.protocol import MEMORY_BUDGET_MB
from smsbench.heuristics.schedules import Points
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.search.settings import NativeOptions
from smsbench.search.tolerance import is_better
from smsbench.solvers.cp_sat.restated import Restated
from smsbench.solvers.cp_sat.rounds import Rounds
from smsbench.solvers.cp_sat.run import Ending, Listener, run
from smsbench.solvers.cp_sat.translation import Translation
from smsbench.structure import ColumnRole, RowRole, Structure

_LAST_POINT_SECONDS = 1.0  # it arrives when the time is up
_MOST_REJECTED_POINTS = 5


class Formulation:
    """First without the order rows, which is a relaxation: it forgets what a big-M row asks when
    it is switched off. If its schedules fail the check for that, the rows come back."""

    def __init__(self, mip: Mip, structure: Structure, search: Search, uses_lp: bool) -> None:
        self._mip, self._structure, self._search = mip, structure, search
        needed = np.zeros(mip.cols, dtype=bool)
        needed[structure.start_columns] = True
        self._restated = Restated(mip, needed)
        self._points = Points(mip, structure)
        self._keeps_order_rows = not len(structure.rows_of(RowRole.ORDER))
        self._uses_lp, self._rejected = uses_lp, 0

    def solve(self, clock: Clock) -> Status:
        return Rounds(self._restated).solve(self, self._search, clock)

    def search(self, translation: Translation, clock: Clock, listener: Listener) -> Ending:
        ending = self._run(translation, clock, listener)
        if self._keeps_order_rows or not self._rejected or self._search.is_proved:
            return ending
        self._keeps_order_rows = True
        return self._run(translation.emptied(), clock, listener)

    def offer(self, values: Floats, is_rounded: bool, clock: Clock) -> None:
        clock = clock if clock.seconds_left > _LAST_POINT_SECONDS else Clock(_LAST_POINT_SECONDS)
        known = self._restated.original_point(values)
        if not self._keeps_order_rows:
            known[self._structure.column_roles == ColumnRole.ORDER] = np.nan
        point = self._points.of(known, clock) if np.isnan(known).any() else known
        if is_rounded and point is not None:
            point = self._points.retimed(point, clock)
        cost = math.inf if point is None else self._search.offer(point)
        promised = math.inf if is_rounded else self._restated.mip.objective(np.nan_to_num(values))
        is_kept = cost < math.inf and not is_better(promised, cost, False, share=1e-7)
        self._rejected = 0 if is_kept else self._rejected + 1

    def _run(self, translation: Translation, clock: Clock, listener: Listener) -> Ending:
        self._build(translation)
        asked = self._search.asked
        # On a fine grid, propagation alone lowers a sum of times one step at a time.
        is_fine = np.count_nonzero(translation.mip.cost[translation.lattice.inexact]) > 1
        options: NativeOptions = {
            "num_workers": asked.threads,
            "random_seed": asked.seed,
            "log_search_progress": asked.log,
            "linearization_level": 2 if self._uses_lp or is_fine else 0,
        }
        watched = Listener(
            on_solution=listener.on_solution,
            on_bound=listener.on_bound,
            is_satisfied=lambda: listener.is_satisfied() or self._needs_order_rows(),
        )
        return run(translation.model, options, clock, watched, MEMORY_BUDGET_MB)

    def _needs_order_rows(self) -> bool:
        return not self._keeps_order_rows and self._rejected >= _MOST_REJECTED_POINTS

    def _build(self, translation: Translation) -> None:
        structure, search, restated = self._structure, self._search, self._restated.mip
        for machine in structure.machines:
            add_machine(translation, machine)
        for paths in structure.paths:
            add_paths(translation, paths)
        for rectangles in structure.rectangles:
            self._keeps_order_rows |= not add_rectangles(translation, rectangles)
            add_area_rows(translation, rectangles, structure.costs.maxima)
        add_loads(translation, structure)
        kept = np.ones(restated.rows + len(restated.indicators or ()), dtype=bool)
        if not self._keeps_order_rows:
            rows = structure.rows_of(RowRole.ORDER)
            # Restating put its own rows between the ordinary ones and the indicators.
            kept[np.where(rows < self._mip.rows, rows, rows + restated.rows - self._mip.rows)] = (
                False
            )
        translation.add_model_rows(kept)
        translation.minimize(search.cost)
        if search.best is not None:
            translation.hint(self._restated.values_of(search.best))
