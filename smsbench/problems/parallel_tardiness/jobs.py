"""The jobs that need a decision, and the best schedule that is known for them."""

import heapq
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.parallel_tardiness.instance import Instance


@dataclass(frozen=True)
class Jobs:
    """An instance without its jobs of length 0, which go first, and of weight 0, which go last.

    No job ends before its length, so earlier due dates are raised to it; `unavoidable` is the
    cost that this takes out. Job n is a dummy with p = w = 0. A *plan* is a schedule without idle
    time: the jobs of one machine after another, each machine closed by the dummy.
    """

    instance: Instance
    places: Ints  # in the instance
    p: Floats
    w: Floats
    d: Floats
    m: int
    unavoidable: float

    @staticmethod
    def of(instance: Instance) -> "Jobs":
        p, w, d = instance.processing, instance.weights, instance.due
        places = np.flatnonzero((p > 0) & (w > 0))
        p, w, d = (np.append(values[places], 0.0) for values in (p, w, np.maximum(d, p)))
        m = max(min(instance.machines, len(places)), 1)
        return Jobs(instance, places, p, w, d, m, instance.unavoidable)

    @property
    def n(self) -> int:
        return len(self.places)

    def list_plan(self, priority: Floats) -> Ints:
        """In ascending `priority`, each job takes the machine that is free first.

        With the start times of any schedule as priority, no job starts later than it did there.
        """
        free = [(0.0, k) for k in range(self.m)]
        machines: list[list[int]] = [[] for _ in free]
        for j in np.argsort(priority[: self.n], kind="stable").tolist():
            time, k = free[0]
            heapq.heapreplace(free, (time + self.p[j], k))
            machines[k].append(j)
        return np.array([j for jobs in machines for j in (*jobs, self.n)], dtype=np.int64)

    def ends(self, plan: Ints) -> Floats:
        """By job; 0 for the dummy."""
        ends = np.zeros(self.n + 1)
        for machine in np.split(plan, np.flatnonzero(plan == self.n)[:-1] + 1):
            ends[machine[:-1]] = np.cumsum(self.p[machine[:-1]])
        return ends

    def cost(self, plan: Ints) -> float:
        return float(self.w @ np.maximum(self.ends(plan) - self.d, 0))

    def schedule(self, plan: Ints) -> Schedule:
        lengths = self.instance.processing
        starts, machines = np.zeros(len(lengths)), np.zeros(len(lengths), dtype=np.int64)
        weightless = np.flatnonzero((lengths > 0) & (self.instance.weights == 0)).tolist()
        loads = [0.0] * min(self.instance.machines, self.m + len(weightless))
        for j, k in zip(plan.tolist(), np.cumsum(plan == self.n).tolist(), strict=True):
            if j < self.n:
                starts[self.places[j]], machines[self.places[j]] = loads[k], k
                loads[k] += self.p[j]
        free = sorted((load, k) for k, load in enumerate(loads))
        for j in weightless:
            starts[j], machines[j] = time, k = free[0]
            heapq.heapreplace(free, (time + lengths[j], k))
        return Schedule(starts, machines)


class Incumbent:
    """The best plan so far; `cost` leaves out what is unavoidable. It starts as a list schedule."""

    def __init__(self, jobs: Jobs, search: Search) -> None:
        self.jobs, self.search = jobs, search
        ratios = jobs.p[:-1] / jobs.w[:-1]
        self.plan = min(map(jobs.list_plan, (jobs.d, ratios)), key=jobs.cost)
        self.cost = jobs.cost(self.plan)
        search.offer(jobs.schedule(self.plan))
        search.raise_bound(min(jobs.unavoidable, search.cost))

    @property
    def is_trivially_best(self) -> bool:
        return self.cost == 0 or self.search.cost == 0

    def offer(self, plan: Ints) -> None:
        if (cost := self.jobs.cost(plan)) < self.cost:
            self.plan, self.cost = plan.copy(), cost
            self.search.offer(self.jobs.schedule(plan))
