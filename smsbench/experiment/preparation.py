"""Everything that happens to a model before the solver gets it, and what that already shows."""

import time
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from smsbench.arrays import Floats
from smsbench.cuts.modes import Strengthened
from smsbench.experiment.requests import CutRequest, SolveRequest
from smsbench.experiment.strengthening import cut_machines, find_machines
from smsbench.mip import Mip
from smsbench.recognition import Recognition, load_kernels
from smsbench.solvers import Outcome, Progress, Status, get_solver
from smsbench.solvers.linear_program import LinearProgram, LpSolution

if TYPE_CHECKING:
    from smsbench.propagation.ceilings import Ceilings

# Shares of the time limit. With all of them spent, the solver still has over a third.
_RECOGNITION_SHARE = 0.2
_AUTO_CUT_SHARE = 0.1
_CHOSEN_CUT_SHARE = 0.3
_WARM_START_SHARE = 0.15
_WINDOW_BOUND_SHARE = 0.1


@dataclass
class Preparation:
    """`model` has the same optimal value as the original, unless a cut is inexact."""

    model: Mip
    recognition: Recognition | None = None
    cuts: Strengthened | None = None
    lp: LpSolution | None = None
    start: Floats | None = None
    start_is_optimal: bool = False
    recognition_s: float = 0.0
    cut_s: float = 0.0
    heuristic_s: float = 0.0
    ceilings: "Ceilings | None" = None

    @property
    def seconds(self) -> float:
        return self.recognition_s + self.cut_s + self.heuristic_s


def load_code(request: SolveRequest) -> None:
    """Compile or load all that the request may need, so that no clock is running."""
    get_solver(request.solver)
    if request.cuts is not None or request.warm_start:
        load_kernels()
    if request.warm_start:
        from smsbench.heuristics.warm_start import load_search

        load_search()
    elif request.may_use_ceilings:
        from smsbench.heuristics.warm_start import load_windows

        load_windows()


def prepare_model(mip: Mip, request: SolveRequest) -> Preparation:
    done = Preparation(mip)
    if request.cuts is None and not request.warm_start:
        return done
    limit = request.time_limit
    profile = request.cuts.profile if request.cuts else "default"
    done.recognition = find_machines(mip, profile, _RECOGNITION_SHARE * limit)
    done.recognition_s = done.recognition.total_s
    if request.cuts is not None:
        _add_cuts(done, done.recognition, request.cuts, limit)
    if request.warm_start:
        _add_warm_start(done, mip, request)
    if request.may_use_ceilings and done.start is None and done.model is not mip:
        _add_ceilings(done, mip, done.recognition, limit)
    return done


def _add_ceilings(done: Preparation, mip: Mip, found: Recognition, limit: float) -> None:
    from smsbench.heuristics.warm_start import load_windows
    from smsbench.propagation.ceilings import Ceilings

    if found.network is None or done.lp is None or not Ceilings.fit(mip, found.network, done.lp):
        return
    load_windows()
    started = time.perf_counter()
    done.ceilings = Ceilings(mip, found.machines, found.network, done.lp)
    done.ceilings.raise_by_windows(_WINDOW_BOUND_SHARE * limit)
    done.cut_s += time.perf_counter() - started


def _add_cuts(done: Preparation, found: Recognition, request: CutRequest, limit: float) -> None:
    share = _AUTO_CUT_SHARE if request.leaves_the_choice else _CHOSEN_CUT_SHARE
    step = cut_machines(done.model, found, request, share * limit)
    done.cuts, done.model = step.strengthened, step.strengthened.mip
    done.lp = step.strengthened.lp
    done.cut_s = step.cut_s


def _add_warm_start(done: Preparation, mip: Mip, request: SolveRequest) -> None:
    seconds, found = _WARM_START_SHARE * request.time_limit, done.recognition
    if request.cuts is not None and request.cuts.profile != "default":
        found = _recognize_again(done, mip, request)
    if found is None or found.network is None:
        return
    from smsbench.heuristics.warm_start import find_warm_start, load_search

    load_search()
    started = time.perf_counter()
    done.lp = done.lp or LinearProgram(done.model).solve(seconds / 4)
    seconds -= time.perf_counter() - started
    warm = find_warm_start(mip, found.machines, found.network, done.lp, seconds, request.seed)
    done.heuristic_s = time.perf_counter() - started
    if warm is None:
        return
    done.start, done.start_is_optimal = warm.point, warm.is_optimal
    if warm.is_optimal:
        return
    tight = warm.model
    done.model = replace(
        done.model, col_lower=tight.col_lower, col_upper=tight.col_upper, integer=tight.integer
    )


def _recognize_again(done: Preparation, mip: Mip, request: SolveRequest) -> Recognition:
    found = find_machines(
        mip, "default", _RECOGNITION_SHARE * request.time_limit - done.recognition_s
    )
    done.recognition_s += found.total_s
    return found


def with_what_was_known(outcome: Outcome, done: Preparation) -> Outcome:
    """A solver that stops early may not have caught up with the start and the root loop's bound."""
    mip = done.model
    better, worse = (max, min) if mip.maximize else (min, max)
    value = None if done.start is None else mip.objective(done.start)
    bound = None if done.lp is None else done.lp.value
    if done.ceilings is not None and bound is not None:
        bound = worse(bound, done.ceilings.root_bound)
    if value is None and (bound is None or outcome.status in (Status.INFEASIBLE, Status.UNBOUNDED)):
        return outcome

    def primal(found: float | None) -> float | None:
        return better((v for v in (found, value) if v is not None), default=None)

    def dual(found: float | None) -> float | None:
        return worse((v for v in (found, bound) if v is not None), default=None)

    points = [point for point in (outcome.point, done.start) if point is not None]
    steps = (Progress(0.0, None, None), *outcome.progress)
    return replace(
        outcome,
        point=better(points, key=mip.objective, default=None),
        dual_bound=dual(outcome.dual_bound),
        root_bound=dual(outcome.root_bound),
        progress=tuple(Progress(s.seconds, primal(s.primal), dual(s.dual)) for s in steps),
    )
