"""Schedules by the ratio rule. A schedule is an order of the jobs."""

import heapq

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.weighted_completion.instance import Instance


def by_ratio(jobs: Instance) -> Ints:
    """Smith's order, by rising length per weight. All weights must be positive."""
    return np.argsort(jobs.processing / jobs.weights, kind="stable")


def earliest_starts(jobs: Instance, order: Ints) -> Floats:
    """By job, each as early as the order and its release date allow."""
    return _earliest_starts(jobs.processing, jobs.releases, order)


def ratio_rule(jobs: Instance) -> Ints:
    """Whenever the machine is free, start the released job that is first in Smith's order.

    The jobs must be numbered in that order.
    """
    p, r = jobs.processing.tolist(), jobs.releases.tolist()
    coming = np.argsort(r, kind="stable")[::-1].tolist()
    waiting: list[int] = []
    order, now = [], 0.0
    while coming or waiting:
        if not waiting:
            now = max(now, r[coming[-1]])
        while coming and r[coming[-1]] <= now:
            heapq.heappush(waiting, coming.pop())
        order.append(heapq.heappop(waiting))
        now += p[order[-1]]
    return np.array(order, dtype=np.int64)


@compiled("f8[::1](f8[::1], f8[::1], i8[::1])")
def _earliest_starts(p: Floats, r: Floats, order: Ints) -> Floats:
    starts, free = np.empty(len(p)), 0.0
    for j in order:
        starts[j] = max(free, r[j])
        free = starts[j] + p[j]
    return starts
