"""The step that all MIP-based methods share: solve a model, and report to the search."""

from collections.abc import Callable

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.problems.contract import Schedule, Search
from smsbench.solvers import Outcome, Progress, SolverOptions, Status, get_solver

# With whole costs, a gap below 1 is a proof. The margin is wider than `Search.rounded` needs.
_WHOLE_COST_GAP = 0.5


def solve_mip(
    search: Search, mip: Mip, decode: Callable[[Floats], Schedule], start: Floats | None = None
) -> Status:
    """Solve a model that has the problem's optimum, or its LP if the search is a relaxation."""
    assert search.solver is not None
    solver = get_solver(search.solver)
    if search.relax:
        outcome = solver.solve(mip.relaxed(), solver_options(search))
        search.lp_iterations += outcome.lp_iterations
        if outcome.status is Status.OPTIMAL and outcome.dual_bound is not None:
            search.reach_stage("LP", outcome.dual_bound)
        return outcome.status
    return report_outcome(search, solver.solve(mip, solver_options(search, start)), decode)


def solver_options(search: Search, start: Floats | None = None) -> SolverOptions:
    """What the user asked of the solver, with the time that is left."""
    gap = _WHOLE_COST_GAP if search.whole_costs else 0.0
    return SolverOptions.within(search.clock, search.asked, start=start, absolute_gap=gap)


def report_outcome(
    search: Search, outcome: Outcome, decode: Callable[[Floats], Schedule]
) -> Status:
    """Call this as soon as the solver returns, on a model that has the problem's optimum."""
    _add_progress(search, outcome)
    search.nodes += outcome.nodes
    search.lp_iterations += outcome.lp_iterations
    if search.root_bound is None:
        search.root_bound = outcome.root_bound
    if outcome.point is not None:
        search.offer(decode(outcome.point))
    if outcome.dual_bound is not None:
        search.raise_bound(outcome.dual_bound)
    return outcome.status


def _add_progress(search: Search, outcome: Outcome) -> None:
    began = search.seconds - outcome.seconds
    search.progress += [Progress(began + at, primal, dual) for at, primal, dual in outcome.progress]
