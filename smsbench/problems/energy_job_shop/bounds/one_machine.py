"""The cheapest schedule of one machine alone, by dynamic programming over sets of its tasks.

A set S is a bit mask over the machine's tasks. `done[S, t]` is the least cost up to time t, at
which the machine is on and has finished exactly S. `rest[S, t]` is the least cost from there on.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import helper, inlined
from smsbench.problems.energy_job_shop.shop import EnergyShop


class TaskSets(NamedTuple):
    """Set S can be the finished one only at times from `first[S]` to `last[S]`."""

    machine: int
    tasks: Ints
    first: Ints
    last: Ints


@helper
def limit_times(shop: EnergyShop, sets: TaskSets) -> None:
    """Fill in `first` and `last` from the windows."""
    m, tasks, first, last = sets
    full = len(first) - 1
    first[0], last[full] = shop.ramp_up[m], shop.horizon - shop.ramp_down[m]
    for finished in range(1, full + 1):
        first[finished], last[full - finished] = shop.horizon + 1, -1
        for k, o in enumerate(tasks):
            if finished >> k & 1:
                s, p = shop.setup[o], shop.processing[o]
                start = max(first[finished - (1 << k)] + s, shop.earliest[o])
                if start <= shop.latest[o]:
                    first[finished] = min(first[finished], start + p)
                start = min(last[full - finished + (1 << k)] - p, shop.latest[o])
                if start >= shop.earliest[o]:
                    last[full - finished] = max(last[full - finished], start - s)


@inlined
def _relax(
    target: Floats,
    i: int,
    a: int,
    source: Floats,
    j: int,
    b: int,
    cost: Floats,
    o: int,
    c: int,
    n: int,
) -> None:
    """Unsigned indices spare the check for negative ones, which lets the loop be vectorised."""
    for d in range(n):
        t, u, v = np.uint64(a + d), np.uint64(b + d), np.uint64(c + d)
        target[i, t] = min(target[i, t], source[j, u] + cost[o, v])


@helper
def solve(shop: EnergyShop, sets: TaskSets, cost: Floats, done: Floats) -> float:
    """The optimum under the task costs `cost[task, start]`. Fills `done`."""
    m, tasks, first, last = sets
    if len(tasks) == 0:
        return float(shop.gap_cost[m, 0, shop.horizon])
    ru, rd = shop.ramp_up[m], shop.ramp_down[m]
    for t in range(first[0], last[0] + 1):
        done[0, t] = shop.gap_cost[m, 0, t]
    for finished in range(1, len(first)):
        begin, end = first[finished], last[finished]
        if begin > end:
            continue
        for t in range(begin, end + 1):
            done[finished, t] = np.inf
        for k, o in enumerate(tasks):
            if finished >> k & 1:
                s, p, before = shop.setup[o], shop.processing[o], finished - (1 << k)
                t = max(first[before] + s, shop.earliest[o])
                count = min(last[before] + s, shop.latest[o], end - p) - t + 1
                _relax(done, finished, t + p, done, before, t - s, cost, o, t, count)
        off, on = np.inf, done[finished, begin]
        for t in range(begin + 1, end + 1):
            if t - ru - rd >= begin:
                a = np.uint64(t - ru - rd)
                off = min(off, done[finished, a] + shop.down_cost[m, a])
            b = np.uint64(t)
            arriving = min(done[finished, b], off + shop.up_cost[m, b])
            on = done[finished, b] = min(arriving, on + shop.standby_cost[m, np.uint64(t - 1)])
    best = np.inf
    for t in range(first[-1], last[-1] + 1):
        best = min(best, done[len(first) - 1, t] + shop.gap_cost[m, t, shop.horizon])
    return best


@helper
def trace(shop: EnergyShop, sets: TaskSets, cost: Floats, done: Floats, starts: Ints) -> None:
    """Write the starts of the optimum that `solve` has found."""
    m, tasks, first, last = sets
    finished, until = len(first) - 1, shop.horizon
    while finished:
        best, chosen = np.inf, (0, 0)
        for k, o in enumerate(tasks):
            if finished >> k & 1:
                s, p, before = shop.setup[o], shop.processing[o], finished - (1 << k)
                latest = min(last[before] + s, shop.latest[o], until - p)
                for t in range(max(first[before] + s, shop.earliest[o]), latest + 1):
                    total = done[before, t - s] + cost[o, t] + shop.gap_cost[m, t + p, until]
                    if total < best:
                        best, chosen = total, (k, t)
        k, t = chosen
        starts[tasks[k]], finished, until = t, finished - (1 << k), t - shop.setup[tasks[k]]


@helper
def price_starts(
    shop: EnergyShop, sets: TaskSets, cost: Floats, done: Floats, rest: Floats, forced: Floats
) -> None:
    """After `solve`: lower `forced[o, t]` to the machine's optimum if o must start at t."""
    m, tasks, first, last = sets
    ru, rd, full = shop.ramp_up[m], shop.ramp_down[m], len(first) - 1
    for t in range(first[full], last[full] + 1):
        rest[full, t] = shop.gap_cost[m, t, shop.horizon]
    for finished in range(full - 1, -1, -1):
        begin, end = first[finished], last[finished]
        for t in range(begin, end + 1):
            rest[finished, t] = np.inf
        for k, o in enumerate(tasks):
            if not finished >> k & 1:
                s, p, after = shop.setup[o], shop.processing[o], finished + (1 << k)
                t = max(begin + s, shop.earliest[o])
                count = min(last[after] - p, shop.latest[o]) - t + 1
                _relax(rest, finished, t - s, rest, after, t + p, cost, o, t, count)
                for q in range(t, t + count):
                    total = done[finished, q - s] + cost[o, q] + rest[after, q + p]
                    forced[o, q] = min(forced[o, q], total)
        off = np.inf
        for t in range(end - 1, begin - 1, -1):
            if t + rd + ru <= end:
                off = min(off, rest[finished, t + rd + ru] + shop.up_cost[m, t + rd + ru])
            stay = rest[finished, t + 1] + shop.standby_cost[m, t]
            rest[finished, t] = min(rest[finished, t], stay, off + shop.down_cost[m, t])
