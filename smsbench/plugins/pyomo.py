"""smsbench as a Pyomo solver. Importing this module registers it.

import smsbench.plugins.pyomo
results = SolverFactory("smsbench").solve(model, timelimit=60)
"""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Self

import pyomo.environ as pyo
from pyomo.common.collections import Bunch
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from smsbench import __version__
from smsbench.libraries.pyomo import variables_of
from smsbench.plugins.call import solve_with, trusted_status

if TYPE_CHECKING:
    from smsbench.experiment.records import SolveResult

_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "gap_limit": (SolverStatus.ok, TerminationCondition.optimal),  # as Pyomo's other solvers do
    "feasible": (SolverStatus.ok, TerminationCondition.feasible),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "node_limit": (SolverStatus.aborted, TerminationCondition.maxEvaluations),
    "memory_limit": (SolverStatus.aborted, TerminationCondition.resourceInterrupt),
    "interrupted": (SolverStatus.aborted, TerminationCondition.userInterrupt),
}
_OTHER_ENDING = (SolverStatus.aborted, TerminationCondition.other)
# Pyomo's arguments about the files through which it talks to other solvers.
_ABOUT_FILES = {"keepfiles", "symbolic_solver_labels", "solver_io", "report_timing", "io_options"}
_ABOUT_FILES |= {"logfile", "solnfile", "file_determinism"}


class SmsbenchSolver:
    """What `SolverFactory("smsbench")` returns.

    Args:
        options: Arguments of `smsbench.solve`, such as `time_limit`, `gap` and `engine`. They can
            also be given as keywords, or set later in the attribute `options`.

    Attributes:
        result: smsbench's own result of the last solve, with `schedule_frame` and `write_gantt`.
    """

    name = "smsbench"

    def __init__(self, options: Mapping[str, Any] | None = None, **more: Any) -> None:
        self.options = Bunch(**{**(options or {}), **more})
        self.result: SolveResult | None = None

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        load_solutions: bool = True,
        options: Mapping[str, Any] | None = None,
        warmstart: bool = False,
        **more: Any,
    ) -> SolverResults:
        """Solve a model, with `engine="auto"` and no time limit unless told otherwise.

        Args:
            model: A concrete linear model, which may have disjunctions.
            tee: Show the log.
            timelimit: Seconds for the whole solve.
            load_solutions: Put the best solution into the model. Otherwise it stays in the
                results, for `model.solutions.load_from`.
            options: Added to the solver's options, for this solve only.
            warmstart: Has no effect: smsbench finds its own start.
            more: Further options.
        """
        given = {**self.options, **(options or {}), **more, "timelimit": timelimit}
        given = {name: value for name, value in given.items() if name not in _ABOUT_FILES}
        self.result = result = solve_with(model, {"log": tee, **given})
        results = _results(result)
        if result.solution is None:
            return results
        values = [(each, result.values[each]) for each in variables_of(model) if not each.fixed]
        values = [(each, value) for each, value in values if value is not None]
        _attach(results, values)
        if load_solutions:
            if hasattr(model, "solutions"):  # a block has none
                model.solutions.load_from(results)
            results.solution.clear()
            for variable, value in values:  # Boolean ones too
                variable.set_value(value, skip_validation=True)
        return results

    def set_options(self, options: Mapping[str, Any] | str) -> None:
        """Add to `options`, from a mapping or from text such as "gap=0.01 threads=2"."""
        if isinstance(options, str):
            options = dict(pair.partition("=")[::2] for pair in options.split())
        self.options.update(options)

    def config_block(self, init: bool = False) -> Any:
        """For the command `pyomo solve --solver smsbench`."""
        from pyomo.scripting.solve_config import default_config_block

        return default_config_block(self, init)[0]

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return False

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdecimal())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass


def _results(result: "SolveResult") -> SolverResults:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    solver.name, solver.wallclock_time, solver.time = "smsbench", result.total_s, result.total_s
    solver.status, solver.termination_condition = _ENDINGS.get(
        trusted_status(result), _OTHER_ENDING
    )
    solver.termination_message = "; ".join([result.status, *result.remarks])
    bounds = [result.dual_bound, result.primal_bound]
    lower, upper = reversed(bounds) if result.sense == "max" else bounds
    problem.name = result.instance
    problem.sense = pyo.maximize if result.sense == "max" else pyo.minimize
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper
    return results


def _attach(results: SolverResults, values: list[tuple[Any, Any]]) -> None:
    solution, symbols = Solution(), SymbolMap()
    is_optimal = pyo.check_optimal_termination(results)
    solution.status = SolutionStatus.optimal if is_optimal else SolutionStatus.feasible
    for variable, value in values:
        if variable.ctype is pyo.Var:
            symbols.addSymbol(variable, variable.name)
            solution.variable[variable.name] = {"Value": value}
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, None


pyo.SolverFactory.register("smsbench", doc="Recognises scheduling in a MIP")(SmsbenchSolver)
