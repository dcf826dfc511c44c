"""CP-SAT on a model as it stands."""

import math
from dataclasses import replace
from importlib import metadata

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.mip import Mip, worst_violation
from smsbench.search import Clock, Progress, Search, Status
from smsbench.search.settings import NativeOptions
from smsbench.solvers.cp_sat.refit import refitted
from smsbench.solvers.cp_sat.restated import Restated
from smsbench.solvers.cp_sat.rounds import Rounds
from smsbench.solvers.cp_sat.run import Ending, Listener, run
from smsbench.solvers.cp_sat.translation import Translation
from smsbench.solvers.highs import HighsSolver
from smsbench.solvers.protocol import Outcome, SolverOptions, finite

_PLAIN: NativeOptions = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "cut_level": 0,
    "use_sat_inprocessing": False,
    "use_lns": False,
    "use_feasibility_jump": False,
    "use_feasibility_pump": False,
}


class CpSatSolver:
    def version(self) -> str:
        return metadata.version("ortools")

    def solve(self, mip: Mip, options: SolverOptions) -> Outcome:
        return _Solve(mip, options).outcome()


class _Solve:
    """Where the times had to be rounded, the outcome has a checked point and claims nothing."""

    def __init__(self, mip: Mip, options: SolverOptions) -> None:
        self._clock = clock = Clock(options.time_limit)
        clock.watch(lambda: clock.stop() if options.should_stop() else None)
        self._options = options
        self._sign = sign = -1.0 if mip.maximize else 1.0
        self._mip = replace(mip, cost=sign * mip.cost, offset=sign * mip.offset, maximize=False)
        self._restated = Restated(self._mip)
        self._rounds = Rounds(self._restated)
        if self._rounds.grid.unit is None and not self._restated.mip.integer.any():
            raise SolverError("CP-SAT cannot solve a linear program; use --solver highs")
        self._search = Search(
            check=self._cost,
            origin=self._mip.offset,
            noise=options.absolute_gap,
            on_change=self._report,
        )
        self._progress: list[Progress] = []
        self._root_bound: float | None = None

    def outcome(self) -> Outcome:
        search, options = self._search, self._options
        if options.start is not None:
            search.offer(options.start)
        status = self._rounds.solve(self, search, self._clock)
        if status is Status.OPTIMAL and self._rounds.has_rounded:
            status = Status.FEASIBLE
        elif status is Status.INFEASIBLE and self._rounds.has_rounded:
            status = Status.NO_SCHEDULE
        elif status is Status.TIME_LIMIT and not self._was_timed_out():
            status = Status.NODE_LIMIT if options.root_only else Status.SOLVER_LIMIT
        elif status is Status.FEASIBLE and self._is_unbounded():
            return Outcome(status=Status.UNBOUNDED, seconds=self._clock.seconds)
        bound = None if status is Status.INFEASIBLE else self._bound()
        return Outcome(
            status=status,
            point=search.best,
            dual_bound=bound,
            root_bound=bound if options.root_only else None,
            nodes=search.nodes,
            lp_iterations=search.lp_iterations,
            progress=tuple(self._progress),
            seconds=self._clock.seconds,
        )

    def search(self, translation: Translation, clock: Clock, listener: Listener) -> Ending:
        options, search = self._options, self._search
        translation.indices(np.arange(translation.mip.cols))
        translation.add_model_rows()
        translation.minimize(search.cost)
        if search.best is not None:
            translation.hint(self._restated.values_of(search.best))
        native: NativeOptions = {
            "num_workers": options.threads,
            "random_seed": options.seed,
            "absolute_gap_limit": options.absolute_gap,
            "log_search_progress": options.log,
            "stop_after_root_propagation": options.root_only,
            **(_PLAIN if options.plain else {}),
            **options.native,
        }
        ending = run(
            translation.model, native, clock, replace(listener, is_satisfied=lambda: False)
        )
        if ending.status is Status.OPTIMAL and not search.is_proved and _has_own_gap(options):
            return replace(ending, status=Status.TIME_LIMIT)
        return ending

    def offer(self, values: Floats, is_rounded: bool, clock: Clock) -> None:
        fitted = refitted(self._restated.mip, values, clock) if is_rounded else None
        point = self._restated.original_point(values if fitted is None else fitted)
        before = self._search.cost
        if self._search.offer(point) < before and self._options.on_point is not None:
            self._options.on_point(point)

    def _cost(self, point: Floats) -> float:
        return math.inf if worst_violation(self._mip, point) else self._mip.objective(point)

    def _bound(self) -> float | None:
        return None if self._rounds.has_rounded else finite(self._sign * self._search.bound)

    def _report(self, search: Search) -> None:
        now = Progress(self._clock.seconds, finite(self._sign * search.cost), self._bound())
        if not self._progress or now[1:] != self._progress[-1][1:]:
            self._progress.append(now)
            if self._options.on_progress is not None:
                self._options.on_progress(now)

    def _was_timed_out(self) -> bool:
        """CP-SAT stops a little early if it expects its next step to overrun."""
        options = self._options
        own_limit = float(options.native.get("max_time_in_seconds", math.inf))
        is_late = self._clock.seconds >= 0.8 * min(options.time_limit, own_limit)
        return is_late or not (options.root_only or options.native)

    def _is_unbounded(self) -> bool:
        """A model with a point is unbounded if its linear relaxation is."""
        if self._restated.mip.indicators is not None:
            return False
        relaxed = HighsSolver().solve(self._mip.relaxed(), SolverOptions.within(self._clock))
        return relaxed.status is Status.UNBOUNDED


def _has_own_gap(options: SolverOptions) -> bool:
    return any(name.endswith("_gap_limit") for name in options.native)
