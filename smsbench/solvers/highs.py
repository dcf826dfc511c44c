"""HiGHS, through highspy."""

import math
import os
from collections.abc import Callable
from dataclasses import replace

import highspy
import numpy as np
from highspy import HighsModelStatus
from highspy.highs import HighsCallbackEvent

from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.search import Clock
from smsbench.solvers.dual_check import LpRows, excess_cost
from smsbench.solvers.protocol import (
    Outcome,
    Progress,
    SolverOptions,
    Status,
    finite,
)
from smsbench.solvers.undecided import infeasible_or_unbounded

_STATUS = {
    HighsModelStatus.kOptimal: Status.OPTIMAL,
    HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
    HighsModelStatus.kSolutionLimit: Status.NODE_LIMIT,
    HighsModelStatus.kMemoryLimit: Status.MEMORY_LIMIT,
    HighsModelStatus.kObjectiveTarget: Status.SOLVER_LIMIT,
    HighsModelStatus.kObjectiveBound: Status.SOLVER_LIMIT,
    HighsModelStatus.kIterationLimit: Status.SOLVER_LIMIT,
    HighsModelStatus.kInterrupt: Status.INTERRUPTED,
}
# HiGHS has no switch for the cuts at its root node.
_PLAIN: dict[str, bool | int | float | str] = {
    "presolve": "off",
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_effort": 0.0,
    **{name: False for name in dir(highspy.HighsOptions) if name.startswith("mip_heuristic_run_")},
}
# HiGHS replaces a larger upper bound of a semi-continuous column, which changes the model.
_LARGEST_SEMICONTINUOUS_BOUND = 1e5
# A smaller LP ends soon anyway, and a call into Python at each iteration would slow it.
_NONZEROS_WORTH_WATCHING = 50_000


class HighsSolver:
    def version(self) -> str:
        return highspy.Highs().version()

    def solve(self, mip: Mip, options: SolverOptions) -> Outcome:
        watcher = _Watcher(options)
        highs = highspy.Highs()
        errors: list[str] = []
        _configure(highs, options, errors)
        load_model(highs, mip, errors)
        if options.start is not None:
            highs.setSolution(mip.cols, np.arange(mip.cols, dtype=np.int32), options.start)
        highs.cbMipInterrupt.subscribe(watcher.observe)
        highs.cbMipImprovingSolution.subscribe(watcher.observe_point)
        stop_lp_on_request(highs, mip, options.should_stop)
        own_limit = highs.getOptionValue("time_limit")[1]
        _set(highs, "time_limit", min(watcher.clock.seconds_left, own_limit))
        run(highs)

        reported = highs.getModelStatus()
        if reported == HighsModelStatus.kUnboundedOrInfeasible:
            return infeasible_or_unbounded(self, mip, options, watcher.clock.seconds)
        if reported not in _STATUS:
            cause = errors[0] if errors else highs.modelStatusToString(reported)
            raise SolverError(f"HiGHS stopped without a result: {cause}")
        status = _STATUS[reported]
        if status is Status.NODE_LIMIT and "mip_max_improving_sols" in options.native:
            status = Status.SOLVER_LIMIT  # HiGHS has one word for both
        outcome = _outcome(highs, mip, status, watcher)
        if _is_lp(mip) and outcome.status is Status.OPTIMAL:
            return _with_confirmed_bound(highs, mip, outcome, watcher)
        return outcome


def stop_lp_on_request(highs: highspy.Highs, mip: Mip, should_stop: Callable[[], bool]) -> None:
    if mip.nonzeros >= _NONZEROS_WORTH_WATCHING and _is_lp(mip):
        for callback in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            callback.subscribe(lambda event: event.interrupt(should_stop()))


def run_strictly(highs: highspy.Highs) -> None:
    """One run at the least dual tolerance that HiGHS takes. It may well end without an optimum."""
    usual = highs.getOptionValue("dual_feasibility_tolerance")[1]
    _set(highs, "dual_feasibility_tolerance", 1e-10)
    run(highs)
    _set(highs, "dual_feasibility_tolerance", usual)


def run(highs: highspy.Highs) -> None:
    # HiGHS keeps its thread pool: a run with other threads, or after a fork, fails on it.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


# A pool that other code has left has no threads in a forked child, and closing it there can fail.
os.register_at_fork(before=lambda: highspy.Highs.resetGlobalScheduler(True))


class _Watcher:
    """Follows the bounds, since HiGHS reports no root bound and its own kind of integral."""

    def __init__(self, options: SolverOptions) -> None:
        self.clock, self._options = Clock(options.time_limit), options
        self._bounds = (math.nan, math.nan)
        self.progress: list[Progress] = []
        self.root_bound: float | None = None

    def observe(self, event: HighsCallbackEvent) -> None:
        self._note_bounds(event)
        if self._options.should_stop():
            event.interrupt()

    def observe_point(self, event: HighsCallbackEvent) -> None:
        if self._options.on_point is not None:
            self._options.on_point(np.array(event.data_out.mip_solution))
        self._note_bounds(event)

    def _note_bounds(self, event: HighsCallbackEvent) -> None:
        data = event.data_out
        bounds = (data.mip_primal_bound, data.mip_dual_bound)
        if bounds != self._bounds:
            self._bounds = bounds
            self.progress.append(Progress(self.clock.seconds, *map(finite, bounds)))
            if self._options.on_progress is not None:
                self._options.on_progress(self.progress[-1])
            if data.mip_node_count == 0:
                self.root_bound = finite(bounds[1])


def _set(highs: highspy.Highs, name: str, value: bool | int | float | str) -> None:
    if highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS does not accept the option {name} = {value!r}")


def _configure(highs: highspy.Highs, options: SolverOptions, errors: list[str]) -> None:
    def on_message(event: HighsCallbackEvent) -> None:
        if event.message.startswith("ERROR"):
            errors.append(event.message.removeprefix("ERROR:").strip())
        if options.log:
            print(event.message, end="", flush=True)

    _set(highs, "log_to_console", False)
    highs.cbLogging.subscribe(on_message)
    settings: dict[str, bool | int | float | str] = {
        "threads": options.threads,
        "random_seed": options.seed,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": options.absolute_gap,
        **(_PLAIN if options.plain else {}),
        **({"mip_max_nodes": 1} if options.root_only else {}),
        **({} if options.cutoff is None else {"objective_bound": options.cutoff}),
        **options.native,
    }
    for name, value in settings.items():
        _set(highs, name, value)


def load_model(highs: highspy.Highs, mip: Mip, errors: list[str]) -> None:
    for construct, present in (("indicator", mip.indicators), ("SOS", mip.ordered_sets)):
        if present:
            raise SolverError(f"HiGHS cannot solve {construct} constraints; use --solver scip")
    too_wide = mip.semicontinuous & (mip.col_upper > _LARGEST_SEMICONTINUOUS_BOUND)
    if too_wide.any():
        raise SolverError(
            f"HiGHS cannot take the semi-continuous column {mip.col_names[too_wide.argmax()]}, "
            f"whose upper bound exceeds {_LARGEST_SEMICONTINUOUS_BOUND:g}; use --solver scip"
        )
    sense = highspy.ObjSense.kMaximize if mip.maximize else highspy.ObjSense.kMinimize
    status = highs.passModel(
        mip.cols,
        mip.rows,
        mip.nonzeros,
        int(highspy.MatrixFormat.kRowwise),
        int(sense),
        mip.offset,
        mip.cost,
        mip.col_lower,
        mip.col_upper,
        mip.row_lower,
        mip.row_upper,
        mip.matrix.indptr.astype(np.int32),
        mip.matrix.indices.astype(np.int32),
        mip.matrix.data,
        (mip.integer + 2 * mip.semicontinuous).astype(np.int32),  # HighsVarType's numbering
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError(f"HiGHS refuses the model: {'; '.join(errors)}")


def _is_lp(mip: Mip) -> bool:
    return not (mip.integer.any() or mip.semicontinuous.any())


def _with_confirmed_bound(
    highs: highspy.Highs, lp: Mip, outcome: Outcome, watcher: _Watcher
) -> Outcome:
    """Solve on where the duals do not confirm the optimum, and give only what they confirm."""

    def excess() -> float:
        solution = highs.getSolution()
        point, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return excess_cost(lp, LpRows.of(lp), point, duals) if solution.dual_valid else 0.0

    if not (doubt := excess()):
        return outcome
    run_strictly(highs)
    if highs.getModelStatus() == HighsModelStatus.kOptimal:
        again, doubt = _outcome(highs, lp, Status.OPTIMAL, watcher), excess()
        outcome = replace(again, lp_iterations=outcome.lp_iterations + again.lp_iterations)
    assert outcome.dual_bound is not None
    bound = outcome.dual_bound + (doubt if lp.maximize else -doubt)
    return replace(outcome, dual_bound=bound, root_bound=bound)


def _outcome(highs: highspy.Highs, mip: Mip, status: Status, watcher: _Watcher) -> Outcome:
    info = highs.getInfo()
    is_lp = _is_lp(mip)
    nodes = 0 if is_lp else max(info.mip_node_count, 0)
    iterations = max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
    if status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return Outcome(status=status, nodes=nodes, lp_iterations=iterations)
    if is_lp:
        dual_bound = info.objective_function_value if status is Status.OPTIMAL else None
    else:
        # A run that stops before its search starts leaves a zero here, which is no bound.
        dual_bound = finite(info.mip_dual_bound) if info.mip_node_count >= 0 else None
    has_point = info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    has_point = has_point or status is Status.OPTIMAL
    return Outcome(
        status=status,
        point=np.array(highs.getSolution().col_value) if has_point else None,
        dual_bound=dual_bound,
        root_bound=dual_bound if nodes <= 1 else watcher.root_bound,
        nodes=nodes,
        lp_iterations=iterations,
        progress=tuple(watcher.progress),
        seconds=watcher.clock.seconds,
    )
