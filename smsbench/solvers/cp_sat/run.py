"""One call of CP-SAT that can be watched and stopped."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
import psutil
from ortools.sat.python import cp_model, cp_model_helper

from smsbench.arrays import Ints
from smsbench.errors import SolverError
from smsbench.search import Clock, Status
from smsbench.search.settings import NativeOptions

_POLL_SECONDS = 0.05
_SHARE_FOR_POINTS = 0.05


@dataclass(frozen=True, kw_only=True)
class Listener:
    """Its calls come from the caller's thread. A solution that is soon beaten may be left out."""

    on_solution: Callable[[Ints], None]
    on_bound: Callable[[float], None]
    is_satisfied: Callable[[], bool]


@dataclass(frozen=True)
class Ending:
    """`optimal` and `infeasible` speak of CP-SAT's own model. `time_limit` is any other stop."""

    status: Status
    nodes: int = 0
    lp_iterations: int = 0
    work: float = 0.0  # CP-SAT's deterministic seconds


class _Mailbox(cp_model.CpSolverSolutionCallback):
    """Holds the latest news from CP-SAT's threads, which never wait for the reader."""

    def __init__(self) -> None:
        super().__init__()
        self.response: cp_model_helper.CpSolverResponse | None = None
        self.bound = -math.inf
        self.has_news = threading.Event()

    def on_solution_callback(self) -> None:
        self.response = self.response_proto
        self.has_news.set()

    def on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)


def run(
    model: cp_model.CpModel,
    options: NativeOptions,
    clock: Clock,
    listener: Listener,
    memory_mb: float = math.inf,
) -> Ending:
    """Search in a thread, so that this one can take signals, watch the memory and check points."""
    solver, mailbox = cp_model.CpSolver(), _Mailbox()
    configure(solver.parameters, options)
    solver.parameters.max_time_in_seconds = min(
        solver.parameters.max_time_in_seconds, clock.seconds_left
    )
    solver.best_bound_callback = mailbox.on_bound
    if clock.is_out:
        return Ending(Status.TIME_LIMIT)
    process = psutil.Process()
    most_bytes = process.memory_info().rss + memory_mb * 2**20
    is_too_large = False
    delivered, next_delivery = None, 0.0

    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(solver.solve, model, mailbox)
        search.add_done_callback(lambda _: mailbox.has_news.set())
        try:
            while not search.done():
                mailbox.has_news.wait(_POLL_SECONDS)
                mailbox.has_news.clear()
                listener.on_bound(mailbox.bound)
                latest = mailbox.response
                if (
                    latest is not None
                    and latest is not delivered
                    and clock.seconds >= next_delivery
                ):
                    started, delivered = clock.seconds, latest
                    listener.on_solution(_solution(latest))
                    next_delivery = started + (clock.seconds - started) / _SHARE_FOR_POINTS
                is_too_large = process.memory_info().rss > most_bytes
                if is_too_large or clock.is_out or listener.is_satisfied():
                    break
        finally:
            while not search.done():  # a request before the search has begun is lost
                solver.stop_search()
                mailbox.has_news.wait(_POLL_SECONDS / 10)
                mailbox.has_news.clear()
        status = search.result()

    response = solver.response_proto
    if status == cp_model.MODEL_INVALID:
        raise SolverError(f"CP-SAT refuses the model or an option: {response.solution_info}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        last = _solution(response)
        if delivered is None or not np.array_equal(last, _solution(delivered)):
            listener.on_solution(last)
        if model.has_objective():
            mailbox.on_bound(response.best_objective_bound)
    if status != cp_model.INFEASIBLE:
        listener.on_bound(mailbox.bound)
    stopped = Status.MEMORY_LIMIT if is_too_large else Status.TIME_LIMIT
    ended = {cp_model.OPTIMAL: Status.OPTIMAL, cp_model.INFEASIBLE: Status.INFEASIBLE}
    return Ending(
        ended.get(status, stopped),
        response.num_branches,
        response.num_lp_iterations,
        response.deterministic_time,
    )


def configure(parameters: cp_model_helper.SatParameters, options: NativeOptions) -> None:
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0.0
    for name, value in options.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        is_known = not name.startswith("_") and hasattr(parameters, name)
        if is_known and isinstance(getattr(parameters, name), str):
            setattr(parameters, name, text)
        elif not (is_known and parameters.merge_text_format(f"{name}: {text}")):
            raise SolverError(f"CP-SAT does not accept the option {name} = {value!r}")


def _solution(response: cp_model_helper.CpSolverResponse) -> Ints:
    solution = response.solution
    return np.array([solution[k] for k in range(len(solution))], dtype=np.int64)
