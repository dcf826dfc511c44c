"""The methods that give a good schedule at once, and a bound but no search for a proof."""

from smsbench.problems.common_due_date import formulations
from smsbench.problems.common_due_date.core import Core
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.common_due_date.partition import rounded, schedule_of
from smsbench.problems.contract import Search
from smsbench.problems.mip_method import solver_options
from smsbench.solvers import Status, get_solver


def search_locally(instance: Instance, search: Search) -> Status:
    search.raise_bound(Core.of(instance, search).search_locally())
    return Status.TIME_LIMIT if search.is_out_of_time else Status.FEASIBLE


def round_lp(instance: Instance, search: Search) -> Status:
    """The paper's R1, and R1+ with local search."""
    assert search.solver is not None
    lp = formulations.partition(instance).relaxed()
    outcome = get_solver(search.solver).solve(lp, solver_options(search))
    search.lp_iterations += outcome.lp_iterations
    search.raise_bound(0.0)
    x, ended = rounded(instance), Status.TIME_LIMIT
    if outcome.status is Status.OPTIMAL and outcome.point is not None:
        x, ended = rounded(instance, outcome.point[: len(instance)]), Status.FEASIBLE
        search.raise_bound(outcome.dual_bound or 0.0)
    search.offer(schedule_of(instance, x))
    if search.uses("local-search"):
        core = Core.of(instance, search)
        core.offer_improved(x[core.places])
    return ended
