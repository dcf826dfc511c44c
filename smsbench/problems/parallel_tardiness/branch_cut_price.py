"""The whole method, after Oliveira and Pessoa: a schedule, the root's bound, and a finish."""

import numpy as np

from smsbench.problems.contract import Search
from smsbench.problems.parallel_tardiness.branching import branch, keep_cuts_that_pay
from smsbench.problems.parallel_tardiness.cuts.rounds import FAMILIES
from smsbench.problems.parallel_tardiness.grid import Goal, Grid
from smsbench.problems.parallel_tardiness.heuristic import Heuristic
from smsbench.problems.parallel_tardiness.instance import Instance
from smsbench.problems.parallel_tardiness.jobs import Incumbent, Jobs
from smsbench.problems.parallel_tardiness.network import ArcNetwork, require_room
from smsbench.problems.parallel_tardiness.projection import finish_on_mip
from smsbench.problems.parallel_tardiness.relaxation import Relaxation
from smsbench.solvers import Status
from smsbench.solvers.linear_program import LP_SOLVER

# Kicks of the local search, per job: before the first LP, before and after the cuts, per round.
_FIRST_KICKS = 4
_GUIDED_KICKS = 12
_ROUND_KICKS = 2
_ROOT_PRECISION = 0.01  # of the gap


def solve(instance: Instance, search: Search) -> Status:
    random = np.random.default_rng(search.asked.seed)
    incumbent = Incumbent(Jobs.of(instance), search)
    heuristic = Heuristic(incumbent, random)
    if search.solver != LP_SOLVER and search.options["finish"] != "mip":
        search.remarks.append(f"{search.solver} is used by --finish mip only; HiGHS solves the LPs")
    if incumbent.is_trivially_best:
        return _trivially_best(search)
    grid = Grid.of(incumbent.jobs)
    require_room(grid, dominance=search.uses("dominance"))
    heuristic.improve(_FIRST_KICKS * grid.n)
    if incumbent.is_trivially_best:
        return _trivially_best(search)
    if search.is_out_of_time:
        return Status.TIME_LIMIT

    goal = Goal(grid, incumbent)
    root = Relaxation(goal, ArcNetwork.of(grid, goal.costs, dominance=search.uses("dominance")))
    if search.relax:
        return _relax(root, heuristic, random)
    cut, _ = _solve_root(root, heuristic, random)
    search.nodes, search.root_bound = 1, search.bound
    if cut.is_closed or search.is_out_of_time:
        return _ending(search)
    if search.asked.root_only:
        return Status.NODE_LIMIT
    if search.options["finish"] == "mip":
        status = finish_on_mip(goal, cut.network)
        # With huge costs, the solver's tolerances can leave a gap.
        if search.is_proved or status not in (Status.OPTIMAL, Status.FEASIBLE):
            return status
    cut.on_bound = None
    branch(keep_cuts_that_pay(root, cut), heuristic, random)
    return _ending(search)


def _solve_root(
    root: Relaxation, heuristic: Heuristic, random: np.random.Generator
) -> tuple[Relaxation, bool]:
    """Solve `root`, and give a copy with cuts, and whether all LPs were solved."""
    goal, n = root.goal, root.goal.grid.n
    root.on_bound = goal.report
    if goal.search.uses("balance"):
        root.restrict(root.network.balanced(goal.grid))
    is_solved = root.solve()
    _follow_point(root, heuristic, _GUIDED_KICKS * n)
    cut = root.within(root.network)
    cut.on_bound = goal.report
    if is_solved and not root.is_closed:
        is_solved = cut.tighten(random, lambda: _follow_point(cut, heuristic, _ROUND_KICKS * n))
        is_solved = is_solved and cut.solve(precision=_ROOT_PRECISION)
        _follow_point(cut, heuristic, _GUIDED_KICKS * n)
    goal.report(cut.bound)
    return cut, is_solved


def _follow_point(relaxation: Relaxation, heuristic: Heuristic, kicks: int) -> None:
    """Seek a better schedule near the LP's; it lets more arcs be fixed."""
    if (point := relaxation.master.point()) is not None:
        heuristic.improve(kicks, point.mean_starts, until=lambda: relaxation.is_closed)


def _relax(root: Relaxation, heuristic: Heuristic, random: np.random.Generator) -> Status:
    """The formulation's own LP, which owes nothing to the incumbent; then the root with cuts."""
    goal, search = root.goal, root.goal.search
    root.on_bound = lambda bound: search.raise_bound(goal.unscaled(bound))
    if not root.solve(precision=0):
        return _ending(search)
    search.reach_stage("LP", goal.unscaled(root.bound))
    if any(map(search.uses, FAMILIES)):
        if not _solve_root(root, heuristic, random)[1]:
            return _ending(search)
        search.reach_stage("fixing and cuts", search.bound)
    return Status.OPTIMAL


def _trivially_best(search: Search) -> Status:
    """Every job is on time, or as early as it can be."""
    search.reach_stage("LP", search.cost)
    search.root_bound = search.cost
    return Status.OPTIMAL


def _ending(search: Search) -> Status:
    return Status.TIME_LIMIT if search.is_out_of_time else Status.FEASIBLE
