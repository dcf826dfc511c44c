"""Run the problem's own method on a search of its own, and pass on what that finds."""

from functools import partial

import numpy as np

from smsbench.engines.dedicated.matching import match
from smsbench.engines.sequence.reading import Reading
from smsbench.errors import UnfitMethodError
from smsbench.heuristics.schedules import Points
from smsbench.mip import Mip
from smsbench.problems.contract import Schedule, get_problem
from smsbench.problems.contract.options import with_defaults
from smsbench.search import Clock, Search, Settings, Status
from smsbench.sequencing.job_set import Solution
from smsbench.structure import Structure

# For each problem, the methods to try until one takes the instance.
_METHODS = {
    "weighted-completion": ("branch-and-cut", "branch-and-bound"),
    "common-due-date": ("search",),
    "parallel-tardiness": ("branch-cut-price",),
}


class DedicatedEngine:
    def __init__(self, mip: Mip, structure: Structure) -> None:
        self._reading, self._points = Reading(structure), Points(mip, structure)
        self.match = match(self._reading)
        self._problem = get_problem(self.match.problem)
        self._offered: Schedule | None = None

    def load(self) -> None:
        """Only the code of the problem at hand."""
        for name in _METHODS[self.match.problem]:
            self._problem.method(name).load()
        Points.load()

    def run(self, search: Search, clock: Clock) -> Status:
        problem, instance = self._problem, self.match.instance
        for name in _METHODS[self.match.problem]:
            method = problem.method(name)
            inner = Search(
                check=partial(problem.check, instance),
                whole_costs=problem.has_whole_costs(instance),
                origin=problem.fixed_cost(instance),
                noise=0.0,
                closed_gap=search.closed_gap,
                asked=Settings(seed=search.asked.seed, threads=search.asked.threads),
                clock=clock,
                solver=next(iter(method.solvers), None),
                options=with_defaults({}, method.options),
                on_change=partial(self._pass_on, search, clock),
            )
            try:
                status = method.load()(instance, inner)
                break
            except UnfitMethodError as error:
                search.remarks.append(str(error))
                status = Status.MEMORY_LIMIT
        self._pass_on(search, clock, inner)
        search.nodes += inner.nodes
        search.lp_iterations += inner.lp_iterations
        if search.is_proved or status is not Status.OPTIMAL:
            return Status.OPTIMAL if search.is_proved else status
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE

    def _pass_on(self, search: Search, clock: Clock, inner: Search) -> None:
        if (schedule := inner.best) is not self._offered:
            self._offered, length = schedule, self._reading.jobs.length
            by_start = np.argsort(schedule.starts)
            orders = tuple(by_start[schedule.machines[by_start] == m] for m in range(len(length)))
            found = Solution(inner.cost, orders, self.match.zero + schedule.starts + length[0])
            if (point := self._points.of(self._reading.values(found), clock)) is not None:
                search.offer(point)
        bound = inner.cost if inner.is_proved else inner.rounded(inner.bound)
        search.raise_bound(min(bound + self.match.constant, search.cost))
