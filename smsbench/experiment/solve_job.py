"""One solve of a model, up to its checked row."""

import importlib
import logging
from dataclasses import replace

from smsbench.engines.pipeline import Pipeline
from smsbench.experiment.job import Job, blank_result, failed_row
from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.verdict import confirms
from smsbench.experiment.worker import Failure
from smsbench.mip import Mip
from smsbench.propagation.conditioning import has_large_numbers, is_hazardous
from smsbench.recognition import load_kernels, recognize
from smsbench.search import Status
from smsbench.search.tolerance import is_better
from smsbench.search.watch import ProgressCallback, Watch
from smsbench.solvers import get_solver
from smsbench.solvers.capabilities import solver_taking, warn_of_limits

log = logging.getLogger(__name__)

_AUDIT_SECONDS = (2.0, 10.0)
_AUDIT_NOISE = 1e-5


def load_code(request: SolveRequest) -> None:
    """Load what is likely to be needed, so that the workers of many solves inherit it."""
    get_solver(request.solver)
    if not request.plan.is_baseline:
        load_kernels()
        importlib.import_module("scipy.optimize")  # recognition takes it for setups
    if request.engine != "mip":
        importlib.import_module("smsbench.engines.auto")


def solve_model(
    mip: Mip,
    request: SolveRequest,
    known: Known | None = None,
    read_s: float | None = None,
    *,
    log: bool = False,
    progress: ProgressCallback | None = None,
) -> SolveResult:
    """Solve in this process. Recognition, cuts and the warm start count against the time limit."""
    if request.engine != "mip":
        request = replace(request, solver=solver_taking(mip, request.solver))
    asked = request.search_settings(log=log)
    blank = replace(blank_result(mip.name, request, Status.TIME_LIMIT), read_s=read_s)
    if request.engine == "mip":
        warn_of_limits(request.solver, asked)
    pipeline = Pipeline(mip, request.plan, request.solver, asked, relax=request.relax)

    def complete(row: SolveResult) -> SolveResult:
        search, found = pipeline.search, pipeline.recognition
        point = None if row.primal_bound is None else pipeline.frame.original_point(search.best)
        return replace(
            row,
            machines=None if found is None else len(found.machines),
            max_jobs=len(found.machines[0]) if found and found.machines else None,
            same_model=search.same_model,
            solution=point,
        )

    job = Job(pipeline.search, blank, known, complete)
    return job.run(
        pipeline.run, request.gap, progress, lambda row: _audited(row, pipeline, known or Known())
    )


def failed_solve(instance: str, request: SolveRequest, failure: Failure, error: str) -> SolveResult:
    return failed_row(blank_result(instance, request, failure.status), failure, error)


def _audited(row: SolveResult, pipeline: Pipeline, known: Known) -> SolveResult:
    """A solver's proof on a model with hazardous numbers stands only after a second opinion.

    No check of its point can show that its bound is wrong, but a better point does.
    """
    is_claim = row.status in (Status.OPTIMAL, Status.INFEASIBLE) and row.scope != "relax"
    if not (is_claim and row.engine == "mip" and row.cuts_exact) or row.failed:
        return row
    mip, search = pipeline.frame.mip, pipeline.search
    if not has_large_numbers(mip):
        return row
    found = pipeline.recognition or recognize(mip, time_limit=_AUDIT_SECONDS[1])
    if not is_hazardous(mip, found.structure.start_columns):
        return row
    cause = f"{row.solver} cannot be trusted with times or an M of this size"
    status, value = _second_opinion(pipeline) if pipeline.plan.engine == "mip" else (None, None)
    maximize, origin, unit = row.sense == "max", row.objective_origin or 0.0, search.scale.unit
    is_refuted = value is not None and (
        row.status is Status.INFEASIBLE
        or is_better(value, row.dual_bound, maximize, origin, unit, _AUDIT_NOISE)
    )
    if is_refuted:
        text = f"{cause}: --engine auto finds a solution of {value:.12g}"
        return replace(row, verdict=Verdict.WRONG_BOUND, error=text)
    if status is row.status or confirms(known, row.status):
        return row
    log.warning("%s: %s, and its proof could not be confirmed", row.instance, cause)
    return replace(row, verdict=Verdict.UNCHECKED)


def _second_opinion(first: Pipeline) -> tuple[Status | None, float | None]:
    """What `auto` proves, if anything, and the value of its solution."""
    least, most = _AUDIT_SECONDS
    seconds = max(least, min(max(most, first.search.seconds), first.search.seconds_left))
    mip = first.frame.original
    request = SolveRequest(engine="auto", solver=solver_taking(mip, "highs"), time_limit=seconds)
    second = Pipeline(mip, request.plan, request.solver, request.search_settings())
    with Watch(second.search, progress=lambda _: first.search.clock.is_stopped):
        ended = second.run()
    search = second.search
    proved = Status.OPTIMAL if search.is_proved else ended if ended is Status.INFEASIBLE else None
    return proved, search.scale.shown(search.cost)
