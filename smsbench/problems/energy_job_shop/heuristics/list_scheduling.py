"""From an order of all tasks to a schedule. An order keeps each job's tasks in sequence."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import FLOAT, INT, INTS, entry, helper
from smsbench.problems.energy_job_shop.heuristics.chance import below, uniform
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop


def order_by(shop: EnergyShop, priority: Floats | Ints) -> Ints:
    """The lowest priority first, but no task before the one it follows."""
    key = priority.astype(float)
    for o in np.flatnonzero(shop.previous >= 0).tolist():
        key[o] = max(key[o], key[o - 1])
    return np.argsort(key, kind="stable")


@entry(SHOP)
def dispatch_order(shop: EnergyShop) -> Ints:
    """Next comes the task that can take its machine first; of several, the most urgent."""
    count = len(shop.machine)
    order, ready, free = np.empty(count, np.int64), shop.earliest.copy(), shop.ramp_up.copy()
    is_placed = np.zeros(count, np.bool_)
    for position in range(count):
        chosen, best = -1, (0, 0)
        for o in range(count):
            if not is_placed[o] and (shop.previous[o] < 0 or is_placed[o - 1]):
                key = (max(ready[o] - shop.setup[o], free[shop.machine[o]]), shop.latest[o])
                if chosen < 0 or key < best:
                    chosen, best = o, key
        order[position], is_placed[chosen] = chosen, True
        end = best[0] + shop.setup[chosen] + shop.processing[chosen]
        free[shop.machine[chosen]] = end
        if shop.following[chosen] >= 0:
            ready[chosen + 1] = max(ready[chosen + 1], end)
    return order


@entry(SHOP, INTS, INTS, INTS, INTS, allocates=False)
def _forward(shop: EnergyShop, order: Ints, not_before: Ints, starts: Ints, free: Ints) -> int:
    """Start each task as early as it can. Returns by how much they miss their windows in all."""
    lateness = 0
    for m in range(len(free)):
        free[m] = 0
    for o in order:
        start = max(not_before[o], free[shop.machine[o]] + shop.setup[o])
        if shop.previous[o] >= 0:
            start = max(start, starts[o - 1] + shop.processing[o - 1])
        starts[o], free[shop.machine[o]] = start, start + shop.processing[o]
        lateness += max(start - shop.latest[o], 0)
    return lateness


@entry(SHOP, INTS, INTS, allocates=False)
def _backward(shop: EnergyShop, order: Ints, starts: Ints) -> None:
    """Pull tasks forward in time until each ends before those that follow it."""
    for position in range(len(order) - 1, -1, -1):
        o = order[position]
        if shop.following[o] >= 0:
            starts[o] = min(starts[o], starts[o + 1] - shop.processing[o])
        for later in range(position + 1, len(order)):
            i = order[later]
            if shop.machine[i] == shop.machine[o]:
                starts[o] = min(starts[o], starts[i] - shop.setup[i] - shop.processing[o])
                break


def list_schedule(shop: EnergyShop, order: Ints, targets: Ints) -> Ints | None:
    """Starts in this order and near the targets, or None if the order misses a window.

    With the earliest starts as targets this is forward list scheduling, with the latest backward.
    """
    latest, starts = shop.latest.copy(), np.empty_like(order)
    _backward(shop, order, latest)
    not_before = np.maximum(np.minimum(targets, latest), shop.earliest)
    is_late = _forward(shop, order, not_before, starts, np.empty_like(shop.ramp_up)) > 0
    return None if is_late else starts


@helper
def _move(order: Ints, source: int, target: int) -> None:
    step, moved = 1 if target > source else -1, order[source]
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = moved


@entry(SHOP, INTS, INT, FLOAT, INTS)
def repair(shop: EnergyShop, order: Ints, moves: int, temperature: float, seed: Ints) -> bool:
    """Move tasks within the order, by the Metropolis rule, until it misses no window."""
    count = len(order)
    starts, free = np.empty(count, np.int64), np.empty(len(shop.ramp_up), np.int64)
    lateness = _forward(shop, order, shop.earliest, starts, free)
    for _ in range(moves):
        if lateness == 0:
            break
        source = target = below(seed, count)
        o, step = order[source], 2 * below(seed, 2) - 1
        barrier = shop.following[o] if step > 0 else shop.previous[o]
        to_pass = 1 + below(seed, 3)
        while to_pass > 0 and 0 <= target + step < count and order[target + step] != barrier:
            target += step
            to_pass -= shop.machine[order[target]] == shop.machine[o]
        _move(order, source, target)
        changed = _forward(shop, order, shop.earliest, starts, free)
        if changed <= lateness or uniform(seed) < np.exp((lateness - changed) / temperature):
            lateness = changed
        else:
            _move(order, target, source)
    return lateness == 0
