"""One solve, from the model to its checked row."""

import math
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from smsbench.experiment.known_results import Known
from smsbench.experiment.objective_scale import ObjectiveScale
from smsbench.experiment.preparation import Preparation, prepare_model, with_what_was_known
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.verdict import is_better, judge
from smsbench.experiment.worker import Failure, leave_fallback
from smsbench.mip import Mip
from smsbench.search.gaps import primal_dual_integral, relative_gap
from smsbench.solvers import Outcome, SolverOptions, Status, get_solver


class _Solved(NamedTuple):
    outcome: Outcome
    seconds: float
    ceilings_tried: int | None = None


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


def solve_model(
    mip: Mip,
    request: SolveRequest,
    known: Known | None = None,
    read_s: float | None = None,
    *,
    log: bool = False,
) -> SolveResult:
    """Solve in this process. Recognition, cuts and the warm start count against the time limit."""
    scale = ObjectiveScale.of(mip, request)
    mip, known = scale.model(mip), scale.known(known)
    done = prepare_model(mip, request)

    def row(solved: _Solved) -> SolveResult:
        return scale.undone(_checked_result(mip, request, known, read_s, done, solved))

    def keep(so_far: _Solved) -> None:
        leave_fallback(row(so_far))

    if not request.relax and not done.start_is_optimal:
        keep(_Solved(with_what_was_known(Outcome(status=Status.TIME_LIMIT), done), seconds=0.0))
    return row(_run_solver(done, request, log, keep))


def failed_solve(instance: str, request: SolveRequest, failure: Failure, error: str) -> SolveResult:
    """A solver that had to be killed still leaves the bound and the solution known before it."""
    if not isinstance(failure.fallback, SolveResult):
        return replace(blank_result(instance, request, failure.status), error=error)
    return replace(
        failure.fallback,
        nodes=None,
        lp_iterations=None,
        primal_dual_integral=None,
        solve_s=None,
        peak_memory_mb=None,
        total_s=failure.seconds,
        error=error,
    )


def _checked_result(
    mip: Mip,
    request: SolveRequest,
    known: Known | None,
    read_s: float | None,
    done: Preparation,
    solved: _Solved,
) -> SolveResult:
    outcome, before_s, solve_s = solved.outcome, done.seconds, solved.seconds
    result = replace(
        blank_result(mip.name, request, outcome.status),
        read_s=read_s,
        recognition_s=done.recognition_s,
        cut_s=done.cut_s,
        heuristic_s=done.heuristic_s,
        sense="max" if mip.maximize else "min",
    )

    judgement = judge(mip, outcome, known, relax=request.relax)
    if judgement.solution is None and done.start is not None:
        judgement = replace(judgement, solution=done.start, primal=mip.objective(done.start))
    primal, dual, root = judgement.primal, outcome.dual_bound, outcome.root_bound
    gap = relative_gap(primal, dual)
    if judgement.verdict is Verdict.OK and primal is not None:
        # Rounding noise must not show as a bound beyond the solution, or as a gap at the optimum.
        weaker = max if mip.maximize else min
        dual, root = (None if bound is None else weaker(bound, primal) for bound in (dual, root))
        gap = relative_gap(primal, dual)
        if outcome.status is Status.OPTIMAL and not is_better(dual, primal, mip.maximize):
            gap = 0.0
    integral = primal_dual_integral(outcome.progress, before_s, solve_s)
    return replace(
        _with_cut_figures(result, done),
        primal_bound=primal,
        dual_bound=dual,
        gap=gap,
        root_bound=root,
        nodes=outcome.nodes,
        lp_iterations=outcome.lp_iterations,
        primal_dual_integral=None if request.relax else round(integral, 6),
        ceilings=solved.ceilings_tried,
        solve_s=solve_s,
        total_s=before_s + solve_s,
        peak_memory_mb=peak_memory_mb(),
        verdict=judgement.verdict,
        error=judgement.reason,
        solution=judgement.solution,
    )


def _run_solver(
    done: Preparation, request: SolveRequest, log: bool, keep: Callable[[_Solved], None]
) -> _Solved:
    """`keep` is told what the ceilings have shown, before the solve that may have to be killed."""
    started = time.perf_counter()

    def solved(outcome: Outcome, ceilings_tried: int | None = None) -> _Solved:
        return _Solved(outcome, time.perf_counter() - started, ceilings_tried)

    if done.start is not None and done.start_is_optimal:
        value = done.model.objective(done.start)
        return solved(
            Outcome(status=Status.OPTIMAL, point=done.start, dual_bound=value, root_bound=value)
        )
    solver, options = get_solver(request.solver), _solver_options(done, request, log)
    if request.relax:
        return solved(solver.solve(done.model.relaxed(), replace(options, separator=None)))
    if done.ceilings is None:
        return solved(with_what_was_known(solver.solve(done.model, options), done))
    from smsbench.experiment.ceiling_solves import CeilingSolves

    solves = CeilingSolves(done.ceilings, request.solver, options)

    def with_ceilings(outcome: Outcome) -> _Solved:
        return solved(with_what_was_known(outcome, done), solves.tried)

    return with_ceilings(solves.solve(done.model, lambda so_far: keep(with_ceilings(so_far))))


def _solver_options(done: Preparation, request: SolveRequest, log: bool) -> SolverOptions:
    return SolverOptions(
        time_limit=max(request.time_limit - done.seconds, 0.0),
        plain=request.settings == "plain",
        root_only=request.root_only,
        seed=request.seed,
        threads=request.threads,
        native=request.solver_options,
        log=log,
        start=done.start,
        separator=done.cuts.separator if done.cuts else None,
    )


def _with_cut_figures(result: SolveResult, done: Preparation) -> SolveResult:
    cut_rows = tuple(
        result.cut_row(count.family, count.generated, count.added, count.time_s)
        for count in (done.cuts.counts if done.cuts else ())
    )
    machines = done.recognition.machines if done.recognition else None
    return replace(
        result,
        cuts=sum(row.added for row in cut_rows),
        cuts_exact=done.cuts is None or done.cuts.exact,
        machines=None if machines is None else len(machines),
        max_jobs=len(machines[0]) if machines else None,
        cut_rows=cut_rows,
    )


def peak_memory_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), 1)
