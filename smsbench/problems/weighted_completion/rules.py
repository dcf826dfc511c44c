"""Schedules by the ratio rule, with and without preemption. A schedule is an order of the jobs."""

import heapq

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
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


@compiled("Tuple((f8, b1))(f8[::1], f8[::1], f8[::1], i8[::1], b1[::1], f8)")
def preemptive_bound(
    p: Floats, w: Floats, r: Floats, by_release: Ints, is_done: Bools, now: float
) -> tuple[float, bool]:
    """A bound on the cost of the jobs not done by `now`, and whether the ratio rule attains it.

    The jobs must be numbered in Smith's order. Always running the first released one, with
    preemption, minimises the weighted sum of the mean times at which the jobs run. A job in one
    piece ends half its length after its mean time. So if none is split, the schedule is optimal.
    """
    left, waiting = p.copy(), [0]
    waiting.pop()  # an empty list, of a type that numba knows
    bound, is_attained, running, k = 0.0, True, -1, 0
    while True:
        while k < len(p) and (is_done[by_release[k]] or r[by_release[k]] <= now):
            j, k = by_release[k], k + 1
            if not is_done[j]:
                heapq.heappush(waiting, j)
        release = r[by_release[k]] if k < len(p) else np.inf
        if not waiting:
            if k == len(p):
                return bound, is_attained
            now = release
            continue
        j = waiting[0]
        is_attained = is_attained and running in (-1, j)
        ends = now + left[j] <= release
        piece = left[j] if ends else release - now
        share = piece / p[j] if p[j] > 0 else 1.0
        bound += w[j] * share * (now + (piece + p[j]) / 2)
        left[j] -= piece
        now, running = (now + piece, -1) if ends else (release, j)
        if ends:
            heapq.heappop(waiting)
