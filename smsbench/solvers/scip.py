"""SCIP, through PySCIPOpt."""

import time
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING
from pyscipopt.scip import Expr, ExprCons, Term

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.solvers.protocol import (
    Outcome,
    Progress,
    SolverOptions,
    Status,
    finite,
)
from smsbench.solvers.scip_guard import Guard
from smsbench.solvers.scip_separator import include_separator
from smsbench.solvers.undecided import infeasible_or_unbounded

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "timelimit": Status.TIME_LIMIT,
    "nodelimit": Status.NODE_LIMIT,
    "totalnodelimit": Status.NODE_LIMIT,
    "memlimit": Status.MEMORY_LIMIT,
}
_INFINITY = 1e20

# Gets SCIP's model and one variable per column, and includes plugins or sets parameters.
Extension: TypeAlias = Callable[[Any, list[Any], Guard], None]


class ScipSolver:
    def version(self) -> str:
        model = pyscipopt.Model(defaultPlugins=False)
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def solve(self, mip: Mip, options: SolverOptions, extend: Extension | None = None) -> Outcome:
        started = time.perf_counter()
        model = pyscipopt.Model()
        _configure(model, options)
        variables = _add_columns(model, mip)
        if not _add_rows(model, mip, variables, deadline=started + options.time_limit):
            return Outcome(status=Status.TIME_LIMIT)
        _add_conditions(model, mip, variables)
        if options.start is not None:
            _add_start(model, variables, options.start)
        guard = Guard(model)
        if options.separator is not None:
            include_separator(model, variables, options.separator).guard = guard
        if extend is not None:
            extend(model, variables, guard)
            _set_parameters(model, options.native)  # the user's own come last
        watcher = _Watcher(model, started)
        left = options.time_limit - (time.perf_counter() - started)
        model.setParam("limits/time", min(max(left, 0.0), _INFINITY))
        try:
            model.optimize()
        except MemoryError:
            raise
        except Exception as error:  # PySCIPOpt raises the bare base class
            guard.raise_kept()
            raise SolverError(f"SCIP stopped without a result: {error}") from error

        guard.raise_kept()
        reported = model.getStatus()
        if reported == "userinterrupt":  # SCIP swallows Ctrl-C
            raise KeyboardInterrupt
        if reported == "inforunbd":
            return infeasible_or_unbounded(self, mip, options, time.perf_counter() - started)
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
        "lp/threads": options.threads,
        "randomization/randomseedshift": options.seed,
        "limits/gap": options.gap,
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


def _add_rows(model: Any, mip: Mip, variables: list[Any], deadline: float) -> bool:
    """PySCIPOpt takes one row a call, which is slow enough to need a look at the clock."""
    column_terms = [Term(variable) for variable in variables]
    terms = [column_terms[j] for j in mip.matrix.indices.tolist()]
    start, values = mip.matrix.indptr.tolist(), mip.matrix.data.tolist()
    lower, upper = (
        np.clip(side, -_INFINITY, _INFINITY).tolist() for side in (mip.row_lower, mip.row_upper)
    )
    for i, name in enumerate(mip.row_names):
        if i % 1024 == 0 and time.perf_counter() > deadline:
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

    def __init__(self, model: Any, started: float) -> None:
        self.started = started
        self.progress: list[Progress] = []
        self.root_bound: float | None = None
        events = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
        model.attachEventHandlerCallback(self._observe, events)

    def _observe(self, model: Any, _event: Any) -> None:
        # The primal bound still has its old value while a new best solution is announced.
        primal = finite(model.getSolObjVal(model.getBestSol())) if model.getNSols() else None
        dual = finite(model.getDualbound())
        self.progress.append(Progress(time.perf_counter() - self.started, primal, dual))
        if not _has_branched(model):
            self.root_bound = dual


def _has_branched(model: Any) -> bool:
    return bool(model.getNTotalNodes() and model.getMaxTotalDepth() > 0)


def _outcome(model: Any, variables: list[Any], status: Status, watcher: _Watcher) -> Outcome:
    nodes = model.getNTotalNodes()
    iterations = model.getNLPIterations() if nodes else 0
    if status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return Outcome(status=status, nodes=nodes, lp_iterations=iterations)
    point = None
    if model.getNSols():
        best = model.getBestSol()
        point = np.array([model.getSolVal(best, variable) for variable in variables])
    dual_bound = finite(model.getDualbound())
    return Outcome(
        status=status,
        point=point,
        dual_bound=dual_bound,
        root_bound=watcher.root_bound if _has_branched(model) else dual_bound,
        nodes=nodes,
        lp_iterations=iterations,
        progress=tuple(watcher.progress),
        seconds=time.perf_counter() - watcher.started,
    )
