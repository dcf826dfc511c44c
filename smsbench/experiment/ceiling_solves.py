"""Solve under rising ceilings on the objective, and without one if that takes too long."""

import time
from collections.abc import Callable
from dataclasses import replace

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.experiment.verdict import feasible_point
from smsbench.mip import Mip
from smsbench.propagation.ceilings import Ceilings
from smsbench.solvers import Outcome, Progress, SolverOptions, Status, get_solver
from smsbench.solvers.capabilities import for_any_point

_CEILING_SHARE = 1 / 3
_WINDOW_SHARE = 0.1  # of what is left of that


class CeilingSolves:
    """Several solves of one model that count as one. `tried` is how many had a ceiling."""

    def __init__(self, ceilings: Ceilings, solver: str, options: SolverOptions) -> None:
        self._ceilings, self._solver, self._options = ceilings, solver, options
        self._started = time.perf_counter()
        self._progress = [Progress(0.0, None, ceilings.bound)]
        self._nodes = self._lp_iterations = self.tried = 0

    def solve(self, model: Mip, on_last_solve: Callable[[Outcome], None] | None = None) -> Outcome:
        """`on_last_solve` gets the point and the bound that the last solve starts from."""
        last, start, is_optimal = self._climb(model)
        if on_last_solve is not None and not is_optimal:
            bound = self._ceilings.bound
            on_last_solve(Outcome(status=Status.TIME_LIMIT, point=start, dual_bound=bound))
        return self._finish(last, start, is_optimal=is_optimal)

    def _climb(self, model: Mip) -> tuple[Mip, Floats | None, bool]:
        """A model with the same optimum, perhaps a point of it, and whether that is optimal."""
        ceilings, until = self._ceilings, _CEILING_SHARE * self._options.time_limit
        while self._seconds < until and (level := ceilings.next_level()) is not None:
            capped = ceilings.capped(model, level, _WINDOW_SHARE * (until - self._seconds))
            if capped is not None:
                try:
                    found = self._find_a_point(capped, until)
                except SolverError:  # the model without a ceiling may still solve
                    break
                # A huge M lets a solver's tolerances pass a point in which jobs overlap.
                point = None if found.point is None else feasible_point(capped, found)
                if point is not None:
                    return capped, point, level == ceilings.floor
                if found.status is not Status.INFEASIBLE or not ceilings.trusts_solvers:
                    break
            ceilings.rule_out(level)
            self._progress.append(Progress(self._seconds, None, ceilings.bound))
        return ceilings.floored(model), None, False

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def _find_a_point(self, capped: Mip, until: float) -> Outcome:
        self.tried += 1
        options = for_any_point(self._solver, replace(self._options, time_limit=until))
        # HiGHS's sub-MIPs do better with the flat objective.
        return self._run(
            capped if self._solver == "highs" else self._ceilings.guided(capped), options
        )

    def _finish(self, model: Mip, start: Floats | None, *, is_optimal: bool) -> Outcome:
        began, floor = self._seconds, self._ceilings.bound
        outcome = Outcome(status=Status.OPTIMAL)
        if not is_optimal:
            outcome = self._run(model, replace(self._options, start=start))

        def bound(own: float | None) -> float:
            return floor if own is None else (min if model.maximize else max)(own, floor)

        steps = [Progress(0.0, None if start is None else model.objective(start), None)]
        steps += outcome.progress
        self._progress += [Progress(began + at, primal, bound(dual)) for at, primal, dual in steps]
        outcome = replace(outcome, nodes=self._nodes, lp_iterations=self._lp_iterations)
        if outcome.status is Status.INFEASIBLE:
            return replace(outcome, point=start)
        return replace(
            outcome,
            point=start if outcome.point is None else outcome.point,
            dual_bound=bound(outcome.dual_bound),
            root_bound=self._ceilings.root_bound,
            progress=tuple(self._progress),
        )

    def _run(self, model: Mip, options: SolverOptions) -> Outcome:
        """The time limit counts from the first solve."""
        options = replace(options, time_limit=max(options.time_limit - self._seconds, 0.0))
        outcome = get_solver(self._solver).solve(model, options)
        self._nodes += outcome.nodes
        self._lp_iterations += outcome.lp_iterations
        return outcome
