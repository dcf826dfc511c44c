"""Compiled: first plans for a makespan, in which no machine waits while a task could start.

Of the tasks that can start first, the one whose machines have the most work left goes first. In a
large open shop such a plan is often optimal, and single moves are slow to reach it.
"""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, helper
from smsbench.heuristics.annealing.arrays import LATER, NONE, Layout

_NOISE = 0.3


@compiled()
def best_dispatch(layout: Layout, holds: Bools, lower: Floats, tries: int, seed: int) -> Ints:
    """The cheapest of `tries` orders. Each unit must be one node, and each line a machine."""
    np.random.seed(seed)  # noqa: NPY002
    count = len(lower)
    best, least = np.arange(count), np.inf
    for attempt in range(tries):
        order, time, urge = np.empty(count, dtype=np.int64), lower.copy(), np.ones(count)
        for node in range(count if attempt else 0):
            urge[node] += _NOISE * np.random.random()  # noqa: NPY002
        _dispatch(layout, holds, urge, order, time)
        cost = 0.0
        for node in layout.costs.paying:
            cost += layout.costs.linear[node] * time[node]
        if attempt == 0 or cost < least:
            best, least = order, cost
    return best


@helper
def _dispatch(layout: Layout, holds: Bools, urge: Floats, order: Ints, time: Floats) -> None:
    """Fills `order`, and raises `time` from the earliest times to the plan's."""
    units, arcs, _, slots, lines = layout[:5]
    free, work_left = np.full(len(lines.kind), -np.inf), np.zeros(len(lines.kind))
    for slot in range(len(slots.node)):
        work_left[slots.line[slot]] += holds[slots.when[slot]] * (
            slots.end[slot] - slots.start[slot]
        )
    waits_for = units.first_neighbour[1::2] - units.first_neighbour[:-1:2]
    for place in range(len(order)):
        chosen, earliest, most = NONE, np.inf, 0.0
        for node in range(len(order)):
            if waits_for[node] != 0:
                continue
            work = 0.0
            for slot in range(slots.first[node], slots.first[node + 1]):
                if holds[slots.when[slot]]:
                    time[node] = max(time[node], free[slots.line[slot]] - slots.start[slot])
                    work += urge[node] * work_left[slots.line[slot]]
            if chosen == NONE or time[node] < earliest or (time[node] == earliest and work > most):
                chosen, earliest, most = node, time[node], work
        order[place], waits_for[chosen] = chosen, NONE
        for slot in range(slots.first[chosen], slots.first[chosen + 1]):
            if holds[slots.when[slot]]:
                free[slots.line[slot]] = earliest + slots.end[slot]
                work_left[slots.line[slot]] -= slots.end[slot] - slots.start[slot]
        later = 2 * chosen + LATER
        for node in units.neighbour[
            units.first_neighbour[later] : units.first_neighbour[later + 1]
        ]:
            waits_for[node] -= 1
            for arc in range(arcs.first[node], arcs.first[node + 1] if waits_for[node] == 0 else 0):
                if holds[arcs.when[arc]] and holds[arcs.also_when[arc]]:
                    time[node] = max(time[node], time[arcs.tail[arc]] + arcs.lag[arc])
