"""One solve, from the model to its checked row."""

import logging
import math
import resource
import sys
import time
from dataclasses import replace

from smsbench.experiment.gaps import primal_dual_integral, relative_gap
from smsbench.experiment.known_results import Known
from smsbench.experiment.preparation import Preparation, prepare_model, with_what_was_known
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.verdict import is_better, judge
from smsbench.experiment.worker import Failure, leave_fallback
from smsbench.mip import Mip
from smsbench.solvers import Outcome, SolverOptions, Status, get_solver

logger = logging.getLogger(__name__)

_TINY_COST = 1e-5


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
    if 0 < abs(mip.cost).max() < _TINY_COST:
        logger.warning(
            "%s: all costs are below %g, where solvers report wrong optima; scale the objective",
            mip.name,
            _TINY_COST,
        )
    done = prepare_model(mip, request)
    if not request.relax and not done.start_is_optimal:
        so_far = with_what_was_known(Outcome(status=Status.TIME_LIMIT), done)
        leave_fallback(_checked_result(mip, request, known, read_s, done, so_far, solve_s=0.0))
    started = time.perf_counter()
    outcome = _run_solver(done, request, log)
    return _checked_result(
        mip, request, known, read_s, done, outcome, time.perf_counter() - started
    )


def failed_solve(instance: str, request: SolveRequest, failure: Failure, error: str) -> SolveResult:
    """A solver that had to be killed still leaves the cuts' bound and the warm start's solution."""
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
    outcome: Outcome,
    solve_s: float,
) -> SolveResult:
    before_s = done.seconds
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
        solve_s=solve_s,
        total_s=before_s + solve_s,
        peak_memory_mb=peak_memory_mb(),
        verdict=judgement.verdict,
        error=judgement.reason,
        solution=judgement.solution,
    )


def _run_solver(done: Preparation, request: SolveRequest, log: bool) -> Outcome:
    if done.start is not None and done.start_is_optimal:
        value = done.model.objective(done.start)
        return Outcome(status=Status.OPTIMAL, point=done.start, dual_bound=value, root_bound=value)
    solver = get_solver(request.solver)
    options = SolverOptions(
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
    if request.relax:
        return solver.solve(done.model.relaxed(), replace(options, separator=None))
    if done.ceilings is None:
        return with_what_was_known(solver.solve(done.model, options), done)
    from smsbench.experiment.ceiling_solves import CeilingSolves

    solves = CeilingSolves(done.ceilings, request.solver, options)
    outcome = solves.solve(done.model)
    done.ceilings_tried = solves.tried
    return with_what_was_known(outcome, done)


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
        ceilings=done.ceilings_tried,
        cut_rows=cut_rows,
    )


def peak_memory_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return round(peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), 1)
