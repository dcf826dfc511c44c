"""The one way from a search to its checked row, for `solve` and `schedule` alike."""

import math
import resource
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.verdict import judge
from smsbench.experiment.worker import INTERRUPTED, Failure, is_worker, leave_fallback, report
from smsbench.search import Progress, Search, Snapshot, Status
from smsbench.search.gaps import primal_dual_integral, relative_gap
from smsbench.search.tolerance import OBJECTIVE_TOLERANCE, tolerance
from smsbench.search.watch import ProgressCallback, Watch
from smsbench.solvers import get_solver

Row = TypeVar("Row", bound=SolveResult)

# Rows for a parent process may take this many seconds, and this share of the search's beyond that.
_FALLBACK_SECONDS = 0.02
_FALLBACK_SHARE = 0.02


def blank_result(instance: str, request: SolveRequest, status: Status) -> SolveResult:
    """A row that says what was asked, and nothing measured yet."""
    return SolveResult(
        instance=instance,
        variant=request.variant,
        solver=request.solver,
        solver_version=get_solver(request.solver).version(),
        settings=request.settings,
        seed=request.seed,
        threads=request.threads,
        time_limit_s=request.time_limit if math.isfinite(request.time_limit) else None,
        status=status,
        scope=request.scope,
    )


def failed_row(blank: Row, failure: Failure, error: str) -> Row:
    """A job that had to be killed still leaves the bound and the solution known before that."""
    if not isinstance(failure.fallback, type(blank)):
        return replace(blank, status=failure.status, error=error)
    return replace(
        failure.fallback,
        status=failure.status,
        nodes=None,
        lp_iterations=None,
        primal_dual_integral=None,
        solve_s=None,
        peak_memory_mb=None,
        total_s=failure.seconds,
        error=error,
    )


@dataclass
class Job(Generic[Row]):
    """`complete` adds what only this kind of job has, such as its form of the solution.

    A bound may lie beyond the search's own solution by `bound_noise` of what can vary.
    """

    search: Search
    blank: Row
    known: Known | None
    complete: Callable[[Row], Row]
    bound_noise: float = OBJECTIVE_TOLERANCE

    def __post_init__(self) -> None:
        self._left_with: tuple[float, float] | None = None
        self._seconds_leaving = 0.0

    def run(
        self,
        work: Callable[[], Status],
        gap: float = 0.0,
        progress: ProgressCallback | None = None,
        review: Callable[[Row], Row] = lambda row: row,
    ) -> Row:
        """Ctrl-C raises `KeyboardInterrupt`, but in a worker process it gives the row so far."""
        search = self.search
        with Watch(search, gap, self._tell_parent if is_worker() else progress) as watch:
            ended = work()
            if ended in (Status.TIME_LIMIT, Status.INTERRUPTED, Status.FEASIBLE):
                ended = watch.stopped_for or ended
            with search.untimed("checking"):
                row = review(self._with_integral(self._row(ended)))
        if watch.got_ctrl_c and not is_worker():
            raise KeyboardInterrupt
        return replace(row, error=row.error or INTERRUPTED) if watch.got_ctrl_c else row

    def _tell_parent(self, snapshot: Snapshot) -> None:
        report(snapshot)
        search, began = self.search, snapshot.seconds
        is_affordable = self._seconds_leaving <= _FALLBACK_SECONDS + _FALLBACK_SHARE * began
        if is_affordable and self._left_with != (search.cost, search.bound):
            self._left_with = (search.cost, search.bound)
            leave_fallback(self._row(Status.TIME_LIMIT))
            self._seconds_leaving += search.seconds - began

    def _row(self, ended: Status) -> Row:
        search, scale = self.search, self.search.scale
        status, total_s = _status(search, ended), search.seconds
        has_bound = status not in (Status.INFEASIBLE, Status.UNBOUNDED)
        bound = search.bound if search.relax else search.rounded(search.bound)
        row = replace(
            self.blank,
            status=status,
            primal_bound=None if search.relax else scale.shown(search.cost),
            dual_bound=scale.shown(bound) if has_bound else None,
            root_bound=scale.shown(search.root_bound) if has_bound else None,
            nodes=int(search.nodes),
            lp_iterations=int(search.lp_iterations),
            cuts=sum(count.added for count in search.cuts.values()),
            cuts_exact=search.exact,
            recognition_s=search.spent.get("recognition", 0.0),
            cut_s=search.spent.get("cut", 0.0),
            heuristic_s=search.spent.get("heuristic", 0.0),
            solve_s=max(total_s - sum(search.spent.values()), 0.0),
            total_s=total_s,
            peak_memory_mb=peak_memory_mb(),
            sense="max" if scale.maximize else "min",
            ceilings=search.ceilings,
            engine=search.engine,
            objective_origin=scale.value(search.origin),
            cut_rows=tuple(
                self.blank.cut_row(family, count.generated, count.added, count.seconds)
                for family, count in search.cuts.items()
            ),
            remarks=tuple(search.remarks),
        )
        if search.fault is not None:
            row = replace(row, verdict=Verdict.INFEASIBLE_SOLUTION, error=search.fault)
        else:
            row = judge(row, self.known or Known(), scale.unit, self.bound_noise)
        if row.verdict is Verdict.OK and row.primal_bound is not None:
            # Rounding noise must not show as a bound beyond the solution, or just short of it.
            near = search.cost - tolerance(search.cost, search.origin, 1e-9, 1e-9)
            dual, root = (
                scale.shown(search.cost if cost is not None and cost >= near else cost)
                for cost in (bound, search.root_bound)
            )
            row = replace(row, dual_bound=dual, root_bound=root)
        gap = relative_gap(row.primal_bound, row.dual_bound, scale.unit)
        return self.complete(replace(row, gap=gap))

    def _with_integral(self, row: Row) -> Row:
        if self.search.relax:
            return row
        integral = primal_dual_integral(_best_so_far(self.search), 0.0, row.total_s or 0.0)
        return replace(row, primal_dual_integral=round(integral, 6))


def _status(search: Search, ended: Status) -> Status:
    """A solution is optimal if and only if the bound meets it, whatever a step believes.

    Where no solution passed the check, a solver's claim stays, beside the verdict that refutes it.
    """
    if search.relax or ended in (Status.ERROR, Status.INFEASIBLE, Status.UNBOUNDED):
        return ended
    if search.is_proved or (search.fault and search.best is None and ended is Status.OPTIMAL):
        return Status.OPTIMAL
    if ended in (Status.OPTIMAL, Status.FEASIBLE):
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE
    return ended


def _best_so_far(search: Search) -> Iterator[Progress]:
    """In units in which costs are of ordinary size. A search and its solver each report bounds."""
    scale, primal, dual = search.scale, math.inf, -math.inf
    for step in sorted(search.progress, key=lambda step: step.seconds):
        primal = primal if step.primal is None else min(primal, step.primal)
        dual = min(dual if step.dual is None else max(dual, step.dual), primal)
        values = (scale.value(x) / scale.unit if math.isfinite(x) else None for x in (primal, dual))
        yield Progress(max(step.seconds, 0.0), *values)


def peak_memory_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), 1)
