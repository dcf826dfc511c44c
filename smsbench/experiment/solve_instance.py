"""The solves of one instance: read it once, then give each solve a process of its own."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial

from smsbench.errors import describe_for
from smsbench.experiment.instances import Instance
from smsbench.experiment.known_results import KnownResults
from smsbench.experiment.records import SolveResult
from smsbench.experiment.requests import SolveRequest
from smsbench.experiment.solve_job import failed_solve, load_code, solve_model
from smsbench.experiment.supervised import Show, run_supervised
from smsbench.experiment.worker import INTERRUPTED, Failure
from smsbench.files import StrPath
from smsbench.mip import write_solution
from smsbench.search import Clock, Status
from smsbench.search.tolerance import is_better

log = logging.getLogger(__name__)


def solve_instance(
    instance: Instance,
    requests: Sequence[SolveRequest],
    known_results: KnownResults | None = None,
    *,
    solver_log: bool = False,
    solution_path: StrPath | None = None,
    keep_model: bool = False,
    display: Callable[[str], AbstractContextManager[Show]] = lambda _: nullcontext(lambda _: None),
) -> Iterator[SolveResult]:
    """One result per request, whatever goes wrong. The best solution goes to `solution_path`.

    `display` shows the progress of the solve with that title. Ctrl-C skips the later requests.
    """
    try:
        reading = Clock()
        mip = instance.read()
        read_s = reading.seconds
    except Exception as error:
        log.debug("reading failed", exc_info=True)
        failure = Failure(Status.ERROR, describe_for(instance.path, error), names_file=True)
        yield from (failed_result(instance, request, failure) for request in requests)
        return

    known = known_results.of(instance.name) if known_results else None
    results = []
    for request in requests:
        load_code(request)
        call = partial(solve_model, mip, request, known, read_s, log=solver_log)
        failed = partial(failed_result, instance, request)
        with display(f"{instance.name}, {request.variant}") as show:
            results.append(run_supervised(call, request.time_limit, failed, show))
        yield replace(results[-1], model=mip) if keep_model else results[-1]
        if results[-1].error == INTERRUPTED:
            break

    best = best_of(results)
    if best is not None:
        _warn_of_disagreement(results, best, mip.maximize)
    if solution_path is None:
        return
    if best is None or best.solution is None:
        log.warning("%s: no solution was found, so %s is not written", instance.name, solution_path)
    else:
        write_solution(mip, best.solution, solution_path)


def best_of(results: Sequence[SolveResult]) -> SolveResult | None:
    """Of one model's results, that with the best solution; of equal ones, the last."""

    def cost(result: SolveResult) -> float:
        return (result.primal_bound or 0.0) * (-1 if result.sense == "max" else 1)

    return min((r for r in reversed(results) if r.solution is not None), key=cost, default=None)


def failed_result(instance: Instance, request: SolveRequest, failure: Failure) -> SolveResult:
    return failed_solve(instance.name, request, failure, failure.cause_for(instance.path))


def _warn_of_disagreement(results: list[SolveResult], best: SolveResult, maximize: bool) -> None:
    for result in results:
        origin = result.objective_origin or 0.0
        cut_off = is_better(best.primal_bound, result.dual_bound, maximize, origin)
        if cut_off or result.status is Status.INFEASIBLE:
            log.warning(
                "%s: the result of %s is wrong: %s found a checked solution of %.12g",
                result.instance,
                result.variant,
                best.variant,
                best.primal_bound,
            )
