"""Upper bounds: local search in slices that keep the time limit."""

from collections.abc import Callable

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.contract import Search
from smsbench.problems.parallel_tardiness.instance import Instance
from smsbench.problems.parallel_tardiness.jobs import Incumbent, Jobs
from smsbench.problems.parallel_tardiness.local_search import iterate
from smsbench.solvers import Status

_SLICE = 200_000  # pairs of positions
_PAIRS_PER_KICK = 2  # times the square of the plan's length
_HEAT = 0.02  # times the mean of w_j p_j
_MOST_EFFORT = 20_000_000  # pairs in one call
_CALLS_ALONE = 20
_KICKS_ALONE = 25  # per job and call


class Heuristic:
    """Effort is counted and not timed, so that a seed gives the same run on any machine."""

    def __init__(self, incumbent: Incumbent, random: np.random.Generator) -> None:
        self._incumbent, self._random = incumbent, random

    def improve(
        self, kicks: int, priority: Floats | None = None, until: Callable[[], bool] = lambda: False
    ) -> None:
        """About `kicks` descents, from the incumbent or from the list schedule of `priority`."""
        incumbent, jobs, search = self._incumbent, self._incumbent.jobs, self._incumbent.search
        with search.timed("heuristic"):
            plan = incumbent.plan.copy() if priority is None else jobs.list_plan(priority)
            incumbent.offer(plan)
            best = incumbent.plan.copy()
            effort = min(kicks * _PAIRS_PER_KICK * len(plan) ** 2, _MOST_EFFORT)
            for left in range(effort if search.uses("local-search") else 0, 0, -_SLICE):
                if search.is_out_of_time or incumbent.is_trivially_best or until():
                    return
                heat = _HEAT * left / effort * float(jobs.w @ jobs.p) / jobs.n
                seed = int(self._random.integers(2**31))
                iterate(plan, best, jobs.p, jobs.w, jobs.d, min(left, _SLICE), heat, seed)
                incumbent.offer(best)


def solve(instance: Instance, search: Search) -> Status:
    incumbent = Incumbent(Jobs.of(instance), search)
    heuristic = Heuristic(incumbent, np.random.default_rng(search.asked.seed))
    for _ in range(_CALLS_ALONE):
        if not search.is_out_of_time:
            heuristic.improve(_KICKS_ALONE * incumbent.jobs.n)
    if incumbent.is_trivially_best:
        search.raise_bound(search.cost)
    return Status.TIME_LIMIT if search.is_out_of_time else Status.FEASIBLE
