"""Which starts remain possible. Every rule keeps all feasible schedules."""

import numpy as np

from smsbench.arrays import Bools, Ints
from smsbench.compiled import BOOL_TABLE, INT, INTS, entry, helper
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop, tasks_on

CONSISTENT = -1


def allowed_starts(shop: EnergyShop) -> Bools:
    """[task, start]: is the start within the task's window?"""
    t = np.arange(shop.horizon + 1)
    return (t >= shop.earliest[:, None]) & (t <= shop.latest[:, None])


def narrowed(shop: EnergyShop, allowed: Bools) -> EnergyShop | None:
    """The shop with the windows that propagation leaves, or None. Narrows `allowed` too."""
    earliest, latest = shop.earliest.copy(), shop.latest.copy()
    if propagate(shop, allowed, earliest, latest) != CONSISTENT:
        return None
    return shop._replace(earliest=earliest, latest=latest)


@entry(SHOP, INT, INTS, INTS, INT, INT)
def load_within(shop: EnergyShop, m: int, earliest: Ints, latest: Ints, u: int, v: int) -> int:
    """The periods needed by the tasks of machine m that must lie within [u, v)."""
    load = 0
    for o in tasks_on(shop, m):
        if earliest[o] - shop.setup[o] >= u and latest[o] + shop.processing[o] <= v:
            load += shop.setup[o] + shop.processing[o]
    return load


@entry(SHOP, INT, INTS, INTS)
def overloaded_interval(shop: EnergyShop, m: int, earliest: Ints, latest: Ints) -> tuple[int, int]:
    """An interval [u, v) that is too short for the tasks that must lie in it, or (0, 0)."""
    for first in tasks_on(shop, m):
        for last in tasks_on(shop, m):
            u, v = earliest[first] - shop.setup[first], latest[last] + shop.processing[last]
            if u < v and load_within(shop, m, earliest, latest, u, v) > v - u:
                return u, v
    return 0, 0


@helper
def _follow_chains(shop: EnergyShop, earliest: Ints, latest: Ints) -> None:
    count = len(earliest)
    for o in range(count):
        if shop.previous[o] >= 0:
            earliest[o] = max(earliest[o], earliest[o - 1] + shop.processing[o - 1])
    for o in range(count - 1, -1, -1):
        if shop.following[o] >= 0:
            latest[o] = min(latest[o], latest[o + 1] - shop.processing[o])


@helper
def _follow_orders(shop: EnergyShop, o: int, earliest: Ints, latest: Ints) -> None:
    """Tasks that cannot come after o come before it, one at a time; and the mirror image."""
    s, p, tasks = shop.setup, shop.processing, tasks_on(shop, shop.machine[o])
    for k in tasks:
        if k != o and earliest[o] + p[o] + s[k] > latest[k]:
            ready = begin = earliest[k] - s[k]
            for i in tasks:
                if i != o and earliest[o] + p[o] + s[i] > latest[i] and earliest[i] - s[i] >= begin:
                    ready += s[i] + p[i]
            earliest[o] = max(earliest[o], ready + s[o])
        if k != o and earliest[k] + p[k] + s[o] > latest[o]:
            due = end = latest[k] + p[k]
            for i in tasks:
                if i != o and earliest[i] + p[i] + s[o] > latest[o] and latest[i] + p[i] <= end:
                    due -= s[i] + p[i]
            latest[o] = min(latest[o], due - p[o])


@helper
def _keep_clear(shop: EnergyShop, o: int, allowed: Bools, earliest: Ints, latest: Ints) -> None:
    """Forbid the starts of other tasks that leave o room neither before nor after them."""
    s, p = shop.setup, shop.processing
    for i in tasks_on(shop, shop.machine[o]):
        if i != o:
            first = max(latest[o] - s[o] - p[i] + 1, 0)
            for t in range(first, min(earliest[o] + p[o] + s[i], shop.horizon)):
                allowed[i, t] = False


@entry(SHOP, BOOL_TABLE, INTS, INTS)
def propagate(shop: EnergyShop, allowed: Bools, earliest: Ints, latest: Ints) -> int:
    """Narrow `allowed` and the windows to a fixed point. Gives CONSISTENT or a machine at fault."""
    width = -1
    while True:
        _follow_chains(shop, earliest, latest)
        new_width = 0
        for o in range(len(earliest)):
            while earliest[o] <= latest[o] and not allowed[o, earliest[o]]:
                earliest[o] += 1
            while earliest[o] <= latest[o] and not allowed[o, latest[o]]:
                latest[o] -= 1
            if earliest[o] > latest[o]:
                return int(shop.machine[o])
            new_width += latest[o] - earliest[o]
        if new_width == width:
            break
        width = new_width
        for o in range(len(earliest)):
            _follow_orders(shop, o, earliest, latest)
            _keep_clear(shop, o, allowed, earliest, latest)
    for m in range(len(shop.ramp_up)):
        if overloaded_interval(shop, m, earliest, latest)[1] > 0:
            return m
    for o in range(len(earliest)):
        for t in range(shop.horizon + 1):
            allowed[o, t] &= earliest[o] <= t <= latest[o]
    return CONSISTENT
