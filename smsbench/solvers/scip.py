"""SCIP, through PySCIPOpt."""

import signal
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_STAGE
from pyscipopt.scip import Expr, ExprCons, Term

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.search import Clock
from smsbench.solvers.protocol import (
    Outcome,
    Progress,
    SolverOptions,
    Status,
    finite,
)
from smsbench.solvers.scip_plugins import Plugins
from smsbench.solvers.undecided import infeasible_or_unbounded

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "timelimit": Status.TIME_LIMIT,
    "nodelimit": Status.NODE_LIMIT,
    "totalnodelimit": Status.NODE_LIMIT,
    "stallnodelimit": Status.NODE_LIMIT,
    "memlimit": Status.MEMORY_LIMIT,
    "userinterrupt": Status.INTERRUPTED,
    **dict.fromkeys(
        ("sollimit", "bestsollimit", "restartlimit", "primallimit", "duallimit"),
        Status.SOLVER_LIMIT,
    ),
}
_INFINITY = 1e20
_MOST_THREADS = 64
_STAGES_THAT_STOP = (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING)

# Includes plugins or sets parameters.
Extension: TypeAlias = Callable[[Plugins], None]


class ScipSolver:
    def version(self) -> str:
        model = pyscipopt.Model(defaultPlugins=False)
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def solve(self, mip: Mip, options: SolverOptions, extend: Extension | None = None) -> Outcome:
        clock = Clock(options.time_limit)
        model = pyscipopt.Model()
        _configure(model, options)
        variables = _add_columns(model, mip)
        if not _add_rows(model, mip, variables, lambda: clock.is_out or options.should_stop()):
            return Outcome(status=Status.TIME_LIMIT if clock.is_out else Status.INTERRUPTED)
        _add_conditions(model, mip, variables)
        if options.start is not None:
            _add_start(model, variables, options.start)
        if options.cutoff is not None:
            model.setObjlimit(options.cutoff)
        plugins = Plugins(model, variables)
        if options.separator is not None:
            plugins.add_cuts_of(options.separator)
        if extend is not None:
            extend(plugins)
            _set_parameters(model, options.native)  # the user's own come last
        watcher = _Watcher(model, variables, options, clock)
        model.setParam("limits/time", min(clock.seconds_left, model.getParam("limits/time")))
        try:
            model.optimize()
        except MemoryError:
            raise
        except Exception as error:  # PySCIPOpt raises the bare base class
            plugins.raise_kept()
            raise SolverError(f"SCIP stopped without a result: {error}") from error

        plugins.raise_kept()
        reported = model.getStatus()
        if reported == "userinterrupt" and not options.should_stop():
            signal.raise_signal(signal.SIGINT)  # SCIP took the Ctrl-C that was meant for Python
        if reported == "inforunbd":
            return infeasible_or_unbounded(self, mip, options, clock.seconds)
        if reported not in _STATUS:
            raise SolverError(f"SCIP stopped without a result: {reported}")
        return _outcome(model, variables, _STATUS[reported], watcher)


def _configure(model: Any, options: SolverOptions) -> None:
    model.hideOutput(not options.log)
    if options.plain:
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
    settings: dict[str, bool | int | float | str] = {
        "lp/threads": min(options.threads, _MOST_THREADS),
        "randomization/randomseedshift": options.seed,
        "limits/gap": 0.0,
        "limits/absgap": options.absolute_gap,
        **({"misc/usesymmetry": 0} if options.plain else {}),
        **({"limits/nodes": 1} if options.root_only else {}),
        **options.native,
    }
    _set_parameters(model, settings)


def _set_parameters(model: Any, settings: Mapping[str, bool | int | float | str]) -> None:
    for name, value in settings.items():
        try:
            model.setParam(name, value)
        except (LookupError, ValueError, TypeError) as error:
            raise SolverError(f"SCIP does not accept the option {name} = {value!r}") from error


def _add_columns(model: Any, mip: Mip) -> list[Any]:
    lower, upper = (np.clip(bound, -_INFINITY, _INFINITY) for bound in mip.hull_bounds())
    binary = mip.integer & np.isin(lower, (0, 1)) & np.isin(upper, (0, 1))
    kinds = np.where(binary, "B", np.where(mip.integer, "I", "C"))
    columns = zip(
        mip.col_names,
        kinds.tolist(),
        lower.tolist(),
        upper.tolist(),
        mip.cost.tolist(),
        strict=True,
    )
    variables = [model.addVar(*column) for column in columns]
    for j in np.flatnonzero(mip.semicontinuous):
        _add_semicontinuity(model, variables[j], mip.col_lower[j], mip.col_upper[j])
    model.addObjoffset(mip.offset)
    if mip.maximize:
        model.setMaximize()
    return variables


def _add_semicontinuity(model: Any, x: Any, lower: float, upper: float) -> None:
    on = model.addVar(vtype="B")
    if lower > 0:
        model.addConsIndicator(x >= lower, on)
        model.addConsIndicator(x <= 0, on, activeone=False)
    elif upper < 0:
        model.addConsIndicator(x <= upper, on)
        model.addConsIndicator(x >= 0, on, activeone=False)


def _add_rows(model: Any, mip: Mip, variables: list[Any], is_over: Callable[[], bool]) -> bool:
    """PySCIPOpt takes one row a call, which is slow enough to need a look at the clock."""
    column_terms = [Term(variable) for variable in variables]
    terms = [column_terms[j] for j in mip.matrix.indices.tolist()]
    start, values = mip.matrix.indptr.tolist(), mip.matrix.data.tolist()
    lower, upper = (
        np.clip(side, -_INFINITY, _INFINITY).tolist() for side in (mip.row_lower, mip.row_upper)
    )
    for i, name in enumerate(mip.row_names):
        if i % 1024 == 0 and is_over():
            return False
        entries = slice(start[i], start[i + 1])
        left = Expr(dict(zip(terms[entries], values[entries], strict=True)))
        model.addCons(ExprCons(left, lower[i], upper[i]), name=name)
    return True


def _add_conditions(model: Any, mip: Mip, variables: list[Any]) -> None:
    for each in mip.ordered_sets:
        add = model.addConsSOS1 if each.order == 1 else model.addConsSOS2
        add([variables[j] for j in each.columns], each.weights.tolist(), name=each.name)
    if (rows := mip.indicators) is None:
        return
    start, columns, values = rows.matrix.indptr, rows.matrix.indices, rows.matrix.data
    for k, name in enumerate(rows.names):
        left = Expr({Term(variables[columns[e]]): values[e] for e in range(start[k], start[k + 1])})
        switch, value = variables[rows.column[k]], bool(rows.value[k])
        # SCIP takes one side an indicator.
        if rows.lower[k] > -np.inf:
            model.addConsIndicator(ExprCons(left, lhs=rows.lower[k]), switch, value, name=name)
        if rows.upper[k] < np.inf:
            model.addConsIndicator(ExprCons(left, rhs=rows.upper[k]), switch, value, name=name)


def _add_start(model: Any, variables: list[Any], point: Floats) -> None:
    # Indicators and semi-continuous columns bring helper columns, which SCIP has to fill in.
    is_whole = model.getNVars() == len(variables)
    solution = model.createSol() if is_whole else model.createPartialSol()
    for variable, value in zip(variables, point.tolist(), strict=True):
        model.setSolVal(solution, variable, value)
    model.addSol(solution)


class _Watcher:
    """Follows the bounds. SCIP's own root bound is that of its last restart, after branching."""

    def __init__(
        self, model: Any, variables: list[Any], options: SolverOptions, clock: Clock
    ) -> None:
        self.clock, self._variables, self._options = clock, variables, options
        self.progress: list[Progress] = []
        self.root_bound: float | None = None
        events = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        events += [SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.PRESOLVEROUND]
        model.attachEventHandlerCallback(self._observe, events)

    def _observe(self, model: Any, event: Any) -> None:
        kind = event.getType()
        if kind == SCIP_EVENTTYPE.BESTSOLFOUND and self._options.on_point is not None:
            self._options.on_point(_best_point(model, self._variables))
        if kind in (SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED):
            self._note_bounds(model)
        if self._options.should_stop() and model.getStage() in _STAGES_THAT_STOP:
            model.interruptSolve()

    def _note_bounds(self, model: Any) -> None:
        # The primal bound still has its old value while a new best solution is announced.
        primal = finite(model.getSolObjVal(model.getBestSol())) if model.getNSols() else None
        dual = finite(model.getDualbound())
        self.progress.append(Progress(self.clock.seconds, primal, dual))
        if self._options.on_progress is not None:
            self._options.on_progress(self.progress[-1])
        if not _has_branched(model):
            self.root_bound = dual


def _has_branched(model: Any) -> bool:
    return bool(model.getNTotalNodes() and model.getMaxTotalDepth() > 0)


def _best_point(model: Any, variables: list[Any]) -> Floats:
    best = model.getBestSol()
    return np.array([model.getSolVal(best, variable) for variable in variables])


def _outcome(model: Any, variables: list[Any], status: Status, watcher: _Watcher) -> Outcome:
    nodes = model.getNTotalNodes()
    iterations = model.getNLPIterations() if nodes else 0
    if status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return Outcome(status=status, nodes=nodes, lp_iterations=iterations)
    dual_bound = finite(model.getDualbound())
    return Outcome(
        status=status,
        point=_best_point(model, variables) if model.getNSols() else None,
        dual_bound=dual_bound,
        root_bound=watcher.root_bound if _has_branched(model) else dual_bound,
        nodes=nodes,
        lp_iterations=iterations,
        progress=tuple(watcher.progress),
        seconds=watcher.clock.seconds,
    )
