"""A bound for any size: put a rent on each machine and period, and plan jobs and machines apart.

A task pays the rent of the periods that it occupies, and a machine that is on may collect it in
place of standing by. Any rents give a bound; the best give that of the LP with all breaks.
"""

import numpy as np

from smsbench.arrays import Floats
from smsbench.compiled import FLOAT_TABLE, entry
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop

_PATIENCE = 20
_MEMORY = 0.8


def raise_bound(shop: EnergyShop, search: Search, rounds: int, seconds: float = np.inf) -> None:
    """Subgradient steps along an average of the recent directions. The first round always runs."""
    rents, direction = np.zeros((2, *shop.standby_cost.shape))
    best, step, stalled = -np.inf, 1.0, 0
    deadline = search.seconds + min(seconds, search.seconds_left)
    for _ in range(rounds):
        excess = np.zeros_like(rents)
        bound = _plan_jobs(shop, rents, excess) + _plan_machines(shop, rents, excess)
        best, stalled = (bound, 0) if bound > best else (best, stalled + 1)
        if stalled == _PATIENCE:
            step, stalled = 0.6 * step, 0
        target = search.cost if search.best is not None else best + 0.1 * abs(best)
        direction = _MEMORY * direction + excess
        norm = float((direction**2).sum())
        if norm == 0 or target <= best or step < 1e-4 or search.seconds >= deadline:
            break
        rents = rents + step * (target - bound) / norm * direction
    search.raise_bound(min(best, search.cost))


@entry(SHOP, FLOAT_TABLE, FLOAT_TABLE)
def _plan_jobs(shop: EnergyShop, rents: Floats, excess: Floats) -> float:
    """cost[o, t] is the cheapest way to run o's job up to o, with o starting at t or before."""
    count, s, p = len(shop.machine), shop.setup, shop.processing
    paid = np.zeros((len(rents), shop.horizon + 1))
    for m in range(len(rents)):
        for t in range(shop.horizon):
            paid[m, t + 1] = paid[m, t] + rents[m, t]
    cost = np.full((count, shop.horizon + 1), np.inf)
    for o in range(count):
        m = shop.machine[o]
        for t in range(shop.earliest[o], shop.latest[o] + 1):
            here = shop.task_cost[o, t] + paid[m, t + p[o]] - paid[m, t - s[o]]
            if shop.previous[o] >= 0:
                here += cost[o - 1, min(t - p[o - 1], shop.latest[o - 1])]
            cost[o, t] = min(cost[o, t - 1], here)
    total, start = 0.0, 0
    for o in range(count - 1, -1, -1):
        if shop.following[o] < 0:
            start = shop.latest[o]
            total += cost[o, start]
        else:
            start = min(start - p[o], shop.latest[o])
        while cost[o, start - 1] == cost[o, start]:
            start -= 1
        for t in range(start - s[o], start + p[o]):
            excess[shop.machine[o], t] += 1
    return total


@entry(SHOP, FLOAT_TABLE, FLOAT_TABLE)
def _plan_machines(shop: EnergyShop, rents: Floats, excess: Floats) -> float:
    """on[t] and off[t] are the cheapest ways to be on or off at time t."""
    total, horizon = 0.0, shop.horizon
    for m in range(len(rents)):
        ru, rd = shop.ramp_up[m], shop.ramp_down[m]
        on, off = np.full(horizon + 1, np.inf), np.zeros(horizon + 1)
        for t in range(1, horizon + 1):
            off[t] = off[t - 1]
            if t > rd:
                off[t] = min(off[t], on[t - rd] + shop.down_cost[m, t - rd])
            if ru <= t <= horizon - rd:
                stay = on[t - 1] + min(shop.standby_cost[m, t - 1], -rents[m, t - 1])
                on[t] = min(stay, off[t - ru] + shop.up_cost[m, t])
        total += off[horizon]
        t, is_on = horizon, False
        while t > 0:
            if not is_on:
                is_on = off[t] != off[t - 1]
                t -= rd if is_on else 1
            elif on[t] == off[t - ru] + shop.up_cost[m, t]:
                t, is_on = t - ru, False
            else:
                t -= 1
                excess[m, t] -= -rents[m, t] < shop.standby_cost[m, t]
    return total
