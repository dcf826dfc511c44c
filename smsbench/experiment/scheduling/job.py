"""Run a method, and turn its search into a checked row."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from smsbench import __version__
from smsbench.errors import InvalidScheduleError
from smsbench.experiment.known_results import Known
from smsbench.experiment.records import CutRow, SolveResult, Verdict
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.experiment.solve_job import blank_result, failed_solve, peak_memory_mb
from smsbench.experiment.verdict import confirms, contradiction
from smsbench.experiment.worker import Failure, leave_fallback
from smsbench.problems.contract import Schedule, Search, Slot, get_problem
from smsbench.problems.contract.options import with_defaults
from smsbench.search.gaps import primal_dual_integral, relative_gap
from smsbench.solvers import Outcome, Progress, SolverOptions, Status, get_solver

OWN_SOLVER = "smsbench"
_FALLBACK_EVERY_SECONDS = 0.5
# Schedules are priced exactly, so only an LP's noise may lift a bound above one.
_BOUND_NOISE = 1e-6


@dataclass(frozen=True, kw_only=True, repr=False)
class ScheduleResult(SolveResult):
    """A row of solves.csv with the checked schedule, the bounds by stage and any remarks."""

    slots: tuple[Slot, ...] = field(default=(), repr=False)
    schedule: Schedule | None = field(default=None, repr=False, compare=False)
    stages: tuple[tuple[str, float], ...] = field(default=(), repr=False)
    remarks: tuple[str, ...] = field(default=(), repr=False)


def load_method(request: ScheduleRequest) -> None:
    """Compile or load all that the request needs, so that no clock is running."""
    request.chosen.load()
    if request.solver is not None:
        get_solver(request.solver)


def run_method(
    instance: Loaded, request: ScheduleRequest, known: Known | None = None, *, log: bool = False
) -> ScheduleResult:
    """In this process."""
    run = request.chosen.load()
    blank = replace(_blank(instance.name, request, Status.TIME_LIMIT), read_s=instance.read_s)
    search = _new_search(instance, request, log)
    search.on_change = _Fallbacks(partial(_result, instance, request, known, blank))
    try:
        ended = run(instance.data, search)
    except InvalidScheduleError as error:
        row = _result(instance, request, known, blank, search, Status.ERROR)
        cause = f"a schedule failed the check: {error}"
        return replace(row, verdict=Verdict.INFEASIBLE_SOLUTION, error=cause)
    result = _result(instance, request, known, blank, search, ended)
    if request.common.relax:
        return result
    integral = primal_dual_integral(list(_best_so_far(search.progress)), 0.0, result.total_s or 0)
    return replace(result, primal_dual_integral=round(integral, 6))


def failed_method(
    instance: str, request: ScheduleRequest, failure: Failure, error: str
) -> ScheduleResult:
    """A method that had to be killed still leaves its best schedule and its bound."""
    if not isinstance(failure.fallback, ScheduleResult):
        return replace(_blank(instance, request, failure.status), error=error)
    row = failed_solve(instance, request.common, failure, error)
    assert isinstance(row, ScheduleResult)
    return row


def _blank(instance: str, request: ScheduleRequest, status: Status) -> ScheduleResult:
    row = ScheduleResult(**vars(blank_result(instance, request.common, status)))
    if request.solver is None:
        row = replace(row, solver=OWN_SOLVER, solver_version=__version__)
    return replace(
        row, variant=request.variant, sense="min", problem=request.problem, method=request.method
    )


def _new_search(instance: Loaded, request: ScheduleRequest, log: bool) -> Search:
    problem, common = get_problem(request.problem), request.common
    return Search(
        check=partial(problem.check, instance.data),
        whole_costs=problem.has_whole_costs(instance.data),
        asked=SolverOptions(
            time_limit=common.time_limit,
            plain=common.settings == "plain",
            root_only=common.root_only,
            seed=common.seed,
            threads=common.threads,
            native=common.solver_options,
            log=log,
        ),
        solver=request.solver,
        relax=common.relax,
        options=with_defaults(request.options, request.chosen.options),
        without=frozenset(request.without),
    )


class _Fallbacks:
    """Tells the parent process of each better schedule, and now and then of the bound."""

    def __init__(self, describe: partial[ScheduleResult]) -> None:
        self._describe = describe
        self._cost, self._seconds = math.inf, -math.inf

    def __call__(self, search: Search) -> None:
        if search.cost < self._cost or search.seconds > self._seconds + _FALLBACK_EVERY_SECONDS:
            self._cost, self._seconds = search.cost, search.seconds
            leave_fallback(self._describe(search, Status.TIME_LIMIT))


def _result(
    instance: Loaded,
    request: ScheduleRequest,
    known: Known | None,
    blank: ScheduleResult,
    search: Search,
    ended: Status,
) -> ScheduleResult:
    total_s, status = search.seconds, _status(search, ended)
    schedule = None if search.relax else search.best
    primal = None if schedule is None else search.cost
    bound = search.bound if search.relax else search.rounded(search.bound)
    dual = bound if math.isfinite(bound) and status is not Status.INFEASIBLE else None
    outcome = Outcome(status=status, dual_bound=dual, root_bound=search.root_bound)
    verdict, reason = _verdict(search, outcome, primal, known or Known())
    root = search.root_bound
    if verdict is Verdict.OK and primal is not None:
        dual = primal if status is Status.OPTIMAL else dual
        root = None if root is None else min(root, primal)
    problem = get_problem(request.problem)
    return replace(
        blank,
        status=status,
        primal_bound=primal,
        dual_bound=dual,
        gap=relative_gap(primal, dual),
        root_bound=root,
        nodes=int(search.nodes),
        lp_iterations=int(search.lp_iterations),
        cuts=sum(count.added for count in search.cuts.values()),
        cuts_exact=True,
        recognition_s=search.spent.get("recognition", 0.0),
        cut_s=search.spent.get("cut", 0.0),
        heuristic_s=search.spent.get("heuristic", 0.0),
        solve_s=max(total_s - sum(search.spent.values()), 0.0),
        total_s=total_s,
        peak_memory_mb=peak_memory_mb(),
        verdict=verdict,
        error=reason,
        cut_rows=_cut_rows(blank, search),
        slots=() if schedule is None else tuple(problem.slots(instance.data, schedule)),
        schedule=schedule,
        stages=tuple(search.stages.items()),
        remarks=tuple(search.remarks),
    )


def _status(search: Search, ended: Status) -> Status:
    """A schedule is optimal if and only if the bound meets it, whatever the method believes."""
    if search.relax or ended in (Status.ERROR, Status.INFEASIBLE):
        return ended
    if search.is_proved:
        return Status.OPTIMAL
    if ended in (Status.OPTIMAL, Status.FEASIBLE):
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE
    return ended


def _verdict(
    search: Search, outcome: Outcome, primal: float | None, known: Known
) -> tuple[Verdict, str | None]:
    bound, cost = outcome.dual_bound, search.cost
    if bound is not None and bound > cost + _BOUND_NOISE * max(1.0, abs(cost)):
        cause = f"the dual bound {bound:.10g} cuts off its own solution of {cost:.10g}"
        return Verdict.WRONG_BOUND, cause
    if reason := contradiction(outcome, primal, known, maximize=False, relax=search.relax):
        return Verdict.WRONG_BOUND, reason
    has_lp_bound = search.relax and outcome.status is Status.OPTIMAL
    is_confirmed = primal is not None or has_lp_bound or confirms(known, outcome.status)
    return Verdict.OK if is_confirmed else Verdict.UNCHECKED, None


def _cut_rows(row: SolveResult, search: Search) -> tuple[CutRow, ...]:
    return tuple(
        row.cut_row(family, count.generated, count.added, count.seconds)
        for family, count in search.cuts.items()
    )


def _best_so_far(progress: list[Progress]) -> Iterator[Progress]:
    """The search and its solver each report their own bounds."""
    primal = dual = None
    for step in sorted(progress, key=lambda step: step.seconds):
        primal = min((x for x in (primal, step.primal) if x is not None), default=None)
        dual = max((x for x in (dual, step.dual) if x is not None), default=None)
        if primal is not None and dual is not None:
            dual = min(dual, primal)
        yield Progress(max(step.seconds, 0.0), primal, dual)
