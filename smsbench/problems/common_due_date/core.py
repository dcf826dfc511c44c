"""The jobs that are still undecided, and the start that all methods without a solver share."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.problems.common_due_date import convex
from smsbench.problems.common_due_date.costs import (
    EARLY,
    FREE,
    TARDY,
    Jobs,
    Sides,
    all_jobs,
    cutoff,
    priced,
    undecided,
)
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.common_due_date.local_search import improved
from smsbench.problems.common_due_date.partition import rounded, schedule_of
from smsbench.problems.contract import Search

_MOST_DESCENTS = 20


@dataclass
class Core:
    """`jobs` are the instance's jobs at `places`, and `point` is fractional on them.

    `decided` has the sides of all others, and `best` is the best partition of the whole instance.
    """

    instance: Instance
    search: Search
    jobs: Jobs
    places: Ints
    point: Floats
    decided: Floats
    best: Floats
    best_cost: float = np.inf

    @staticmethod
    def of(instance: Instance, search: Search) -> "Core":
        """With a first schedule offered, and without the jobs that cost nothing on some side."""
        jobs, n = all_jobs(instance), len(instance)
        core = Core(instance, search, jobs, np.arange(n), rounded(instance), *np.zeros((2, n)))
        sides = np.where(jobs.a * jobs.p == 0, EARLY, np.where(jobs.b == 0, TARDY, FREE))
        core.decide(sides.astype(np.int8))
        core.offer(core.point)
        search.raise_bound(0.0)
        return core

    def must_stop(self) -> bool:
        return self.search.is_out_of_time

    def all_free(self) -> Sides:
        return np.full(len(self.places), FREE, dtype=np.int8)

    def decide(self, sides: Sides) -> None:
        free = sides == FREE
        self.decided[self.places[~free]] = sides[~free]
        self.jobs = undecided(self.jobs, sides)
        self.places, self.point = self.places[free], self.point[free]

    def offer(self, x: Floats) -> None:
        if (cost := priced(self.jobs, x)[0]) < self.best_cost:
            self.best, self.best_cost = self.decided.copy(), cost
            self.best[self.places] = x
            self.search.offer(schedule_of(self.instance, self.best))

    def raise_bound(self, bound: float) -> None:
        """Jobs were decided against the best partition, so a bound on the rest may exceed it."""
        self.search.raise_bound(min(bound, self.search.cost))

    def offer_improved(self, x: Floats) -> Floats:
        with self.search.timed("heuristic"):
            x = improved(self.jobs, x, self.must_stop)
            self.offer(x)
        return x

    def search_locally(self, *, with_bound: bool = True, precision: float = 0.01) -> float:
        """From the rounded halves, and then from the rounded minimum of the convex relaxation.

        Returns that relaxation's bound.
        """
        self.point = self.offer_improved(rounded(self.instance)[self.places])
        if not with_bound:
            return 0.0
        sides, limit, bound = self.all_free(), cutoff(self.jobs, self.best_cost), 0.0
        for _ in range(_MOST_DESCENTS):
            tangent = convex.descend(self.jobs, sides, self.point, limit, precision)
            bound = max(bound, tangent.bound)
            if convex.is_settled(tangent, limit, precision) or self.must_stop():
                break
        self.offer_improved(np.rint(self.point))
        return bound


def _load_compiled_code() -> None:
    Core.of(Instance.of(np.ones((3, 2))), Search(check=lambda _: 0.0)).search_locally()


_load_compiled_code()
