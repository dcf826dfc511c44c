"""Ever wider beams until one loses no label, with better prizes for the bound in between.

If the best solution of the job set is none of the model, or costs more there, the next best ones
follow. A solver then finds the best point for each of these orders.
"""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from smsbench.arrays import Floats
from smsbench.engines.protocol import MEMORY_BUDGET_MB
from smsbench.engines.sequence.reading import Reading
from smsbench.heuristics.schedules import Points
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.search.tolerance import tolerance
from smsbench.sequencing.job_set import Solution
from smsbench.solvers import SolverOptions
from smsbench.solvers.capabilities import for_small_model, solver_for, try_solving
from smsbench.structure import Structure

if TYPE_CHECKING:
    from smsbench.sequencing.outlook import PrizeSearch
    from smsbench.sequencing.sweep import Sweep

_PRIZE_TIME = 2.0  # as a multiple of the last sweep's
_WIDEST_LISTING = 5000
_MOST_ORDERS = 500
_SOLVER_GAP = 2e-6


class SequenceEngine:
    def __init__(self, mip: Mip, structure: Structure) -> None:
        self.reading = Reading(structure)
        self._mip, self._points = mip, Points(mip, structure)
        self._prizes: PrizeSearch | None = None
        self._width = 0  # of the last sweep that ran to its end
        self._least = math.inf  # the best cost in the job set so far
        self._is_solved = False  # and whether it is the least up to the cutoff
        self._bounds_by_order: dict[bytes, float] = {}

    @staticmethod
    def load() -> None:
        from smsbench.sequencing.outlook import load_outlook
        from smsbench.sequencing.sweep import load_sweep

        load_sweep()
        load_outlook()
        Points.load()

    def run(self, search: Search, clock: Clock) -> Status:
        self._solve_job_set(search, clock)
        if self._is_solved and self._least < math.inf:
            self._try_next_best(search, clock)
        if search.is_proved:
            return Status.OPTIMAL
        if self._is_solved and self._least == math.inf and search.best is None:
            return Status.INFEASIBLE
        if clock.is_out:
            return Status.TIME_LIMIT
        if not self._is_solved:
            return Status.MEMORY_LIMIT
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE

    def _solve_job_set(self, search: Search, clock: Clock) -> None:
        from smsbench.sequencing.outlook import PrizeSearch
        from smsbench.sequencing.sweep import widths

        jobs = self.reading.jobs
        self._prizes = self._prizes or PrizeSearch(jobs)
        for width in widths(jobs, 1e6 * MEMORY_BUDGET_MB):
            if self._is_solved or search.is_proved or clock.is_out:
                return
            if width <= self._width:
                continue
            started = clock.seconds
            sweep, has_ended = self._sweep(width, self._goal(search), 0.0, search, clock)
            seconds = clock.seconds - started
            if (found := next(sweep.solutions(), None)) is not None:
                self._least = found.cost
                self._offer(found, search, clock)
            self._width = width if has_ended else self._width
            self._is_solved = sweep.bound == math.inf or sweep.bound > self._goal(search)
            bound = math.inf if self._is_solved else sweep.bound
            if not self._is_solved:
                self._prizes.improve(self._goal(search), clock.within(_PRIZE_TIME * seconds))
            self._raise_bound(min(max(bound, self._prizes.bound), self._least), search)

    def _try_next_best(self, search: Search, clock: Clock) -> None:
        """All orders that the job set puts below the best point, the cheapest first."""
        from smsbench.sequencing.sweep import widths

        jobs = self.reading.jobs
        for width in widths(jobs, 1e6 * MEMORY_BUDGET_MB):
            if search.is_proved or clock.is_out or width > _WIDEST_LISTING:
                return
            margin = max(self._cutoff(search) - self._least, 0.0) + 1e-9
            if jobs.peak_weight and self.reading.has_falling_costs:
                margin = math.inf  # such a label's peak depends on how it was trimmed
            sweep, _ = self._sweep(width, self._cutoff(search), margin, search, clock)
            bound = sweep.bound
            for found in sweep.solutions():
                if found.cost > self._cutoff(search):
                    break
                if clock.is_out or len(self._bounds_by_order) >= _MOST_ORDERS:
                    self._raise_bound(min(bound, found.cost), search)
                    return
                bound = min(bound, max(found.cost, self._bound_for(found, search, clock)))
            self._raise_bound(bound, search)
            if sweep.bound == math.inf:
                self._least = bound if search.best is None else self._least
                return

    def _sweep(
        self, width: int, cutoff: float, margin: float, search: Search, clock: Clock
    ) -> tuple["Sweep", bool]:
        from smsbench.sequencing.sweep import Sweep

        assert self._prizes is not None
        sweep = Sweep(self.reading.jobs, self._prizes.outlook, width, cutoff, margin)
        has_ended = sweep.run(clock)
        search.nodes += sweep.nodes
        return sweep, has_ended

    def _cutoff(self, search: Search) -> float:
        """In the job set's costs: above this, no solution counts as better than the best point."""
        if search.best is None:
            return math.inf
        if search.whole_costs:
            return math.ceil(search.cost - 1e-6) - 1 + 1e-4 - self.reading.constant
        return (
            search.cost - tolerance(search.cost, search.origin, 1e-10, 1e-9) - self.reading.constant
        )

    def _goal(self, search: Search) -> float:
        """The cutoff, or just below the best solution of the job set."""
        least = self._least - tolerance(self._least, 0, 1e-12, 1e-10)
        return min(self._cutoff(search), least if self._least < math.inf else math.inf)

    def _raise_bound(self, bound: float, search: Search) -> None:
        """For a bound on the job set's solutions up to the cutoff."""
        bound = search.cost if bound > self._cutoff(search) else bound + self.reading.constant
        if bound < math.inf:
            search.raise_bound(bound)

    def _offer(self, found: Solution, search: Search, clock: Clock) -> None:
        point = self._points.of(self.reading.values(found), clock)
        expected = found.cost + self.reading.constant
        if point is not None and search.offer(point) > expected + search.noise:
            search.offer(self._points.retimed(point, clock))

    def _bound_for(self, found: Solution, search: Search, clock: Clock) -> float:
        """On all points with these orders, in the job set's costs. The best goes to the search."""
        values = self.reading.lines.decisions(found.orders, self._mip.cols)
        key = np.packbits([values == 0, values == 1]).tobytes()
        if key not in self._bounds_by_order:
            bound = self._solve_rest(values, search, clock) - self.reading.constant
            if clock.is_out:
                return bound
            self._bounds_by_order[key] = bound
        return self._bounds_by_order[key]

    def _solve_rest(self, values: Floats, search: Search, clock: Clock) -> float:
        mip, solver = self._mip, solver_for(self._mip)
        lower, upper = np.fmax(mip.col_lower, values), np.fmin(mip.col_upper, values)
        if (lower > upper).any():
            return math.inf
        options = for_small_model(solver, SolverOptions.within(clock))
        outcome = try_solving(solver, replace(mip, col_lower=lower, col_upper=upper), options)
        cost = math.inf
        if outcome.point is not None:
            point = np.where(mip.integer, outcome.point.round(), outcome.point)
            cost = search.offer(self._points.retimed(point, clock))
        if outcome.dual_bound is None or outcome.status is Status.INFEASIBLE:
            return math.inf if outcome.status is Status.INFEASIBLE else -math.inf
        return cost if cost <= outcome.dual_bound + _SOLVER_GAP else outcome.dual_bound
