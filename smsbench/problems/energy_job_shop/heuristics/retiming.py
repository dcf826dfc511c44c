"""The best starts for one machine's tasks in their order, while all other tasks stay."""

import numpy as np

from smsbench.arrays import Ints
from smsbench.compiled import INTS, entry
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop, tasks_on


def retime_machine(shop: EnergyShop, m: int, starts: Ints) -> None:
    tasks = tasks_on(shop, m)
    if len(tasks):
        _retime(shop, tasks[np.argsort(starts[tasks])], starts)


@entry(SHOP, INTS, INTS)
def _retime(shop: EnergyShop, sequence: Ints, starts: Ints) -> None:
    """cost[k, e] is the cheapest way to run the first k tasks so that the last one ends at e."""
    m, horizon = shop.machine[sequence[0]], shop.horizon
    cost = np.full((len(sequence) + 1, horizon + 1), np.inf)
    end_before = np.zeros((len(sequence) + 1, horizon + 1), np.int64)
    cost[0, 0] = 0.0
    for k, o in enumerate(sequence):
        s, p, first, last = shop.setup[o], shop.processing[o], shop.earliest[o], shop.latest[o]
        # A neighbour in the job that is on this machine moves too, and the sequence keeps it apart.
        if shop.previous[o] >= 0 and shop.machine[o - 1] != m:
            first = max(first, starts[o - 1] + shop.processing[o - 1])
        if shop.following[o] >= 0 and shop.machine[o + 1] != m:
            last = min(last, starts[o + 1] - p)
        for free in range(last - s + 1):
            if cost[k, free] < np.inf:
                for t in range(max(first, free + s), last + 1):
                    total = cost[k, free] + shop.gap_cost[m, free, t - s] + shop.task_cost[o, t]
                    if total < cost[k + 1, t + p]:
                        cost[k + 1, t + p], end_before[k + 1, t + p] = total, free
    end, least = 0, np.inf
    for e in range(horizon):
        if cost[-1, e] + shop.gap_cost[m, e, horizon] < least:
            end, least = e, cost[-1, e] + shop.gap_cost[m, e, horizon]
    for k in range(len(sequence), 0, -1):
        starts[sequence[k - 1]] = end - shop.processing[sequence[k - 1]]
        end = end_before[k, end]
