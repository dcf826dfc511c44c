"""The breaks of a shop, and the rules R1 to R6 that eliminate most of them."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import BOOLS, INT, INTS, entry, helper
from smsbench.problems.energy_job_shop.propagation import load_within
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop, tasks_on


@dataclass(frozen=True)
class Breaks:
    """Break k covers the periods from `begin[k]` up to `end[k]`. They are sorted by machine."""

    machine: Ints
    begin: Ints
    end: Ints

    def __len__(self) -> int:
        return len(self.machine)

    def __getitem__(self, chosen: Bools | Ints) -> "Breaks":
        return Breaks(self.machine[chosen], self.begin[chosen], self.end[chosen])

    def costs(self, shop: EnergyShop) -> Floats:
        return shop.down_cost[self.machine, self.begin] + shop.up_cost[self.machine, self.end]

    def names(self) -> list[str]:
        spans = zip(self.machine.tolist(), self.begin.tolist(), self.end.tolist(), strict=True)
        return [f"break_{m}_{a}_{b}" for m, a, b in spans]


def all_breaks(shop: EnergyShop) -> Breaks:
    t = np.arange(shop.horizon + 1)
    asleep = np.where(np.isfinite(shop.down_cost), t + shop.ramp_down[:, None] * (t > 0), np.inf)
    waking = np.where(np.isfinite(shop.up_cost), t - shop.ramp_up[:, None] * (t < t[-1]), -np.inf)
    return Breaks(*map(np.ascontiguousarray, np.nonzero(asleep[:, :, None] <= waking[:, None, :])))


def needed_breaks(shop: EnergyShop, breaks: Breaks) -> Breaks:
    """Those that R1 to R6 leave. Some optimal schedule uses no other."""
    breaks = breaks[~shop.is_dominated[breaks.machine, breaks.begin, breaks.end]]  # R6
    breaks = breaks[~_is_pointless(shop, breaks)]
    return breaks[usable(shop, breaks, shop.earliest, shop.latest)]


def usable(shop: EnergyShop, breaks: Breaks, earliest: Ints, latest: Ints) -> Bools:
    """R1 to R4: False for a break that leaves the tasks of its machine no room in these windows."""
    is_usable = np.ones(len(breaks), dtype=bool)
    first = np.searchsorted(breaks.machine, np.arange(len(shop.ramp_up) + 1))
    for m in np.unique(shop.machine):
        own = slice(first[m], first[m + 1])
        _mark_usable(shop, m, earliest, latest, breaks.begin[own], breaks.end[own], is_usable[own])
    return is_usable


def _is_pointless(shop: EnergyShop, breaks: Breaks) -> Bools:
    """R5: a middle break before all tasks, if all prices up to its end are positive.

    Stretching the initial break over it is strictly cheaper. The same holds after all tasks.
    """
    m, a, b = breaks.machine, breaks.begin, breaks.end
    first_task, last_task = np.full(len(shop.ramp_up), shop.horizon), np.zeros_like(shop.ramp_up)
    np.minimum.at(first_task, shop.machine, shop.earliest - shop.setup)
    np.maximum.at(last_task, shop.machine, shop.latest + shop.processing)
    # The saving must be clear of the ties of R6, or each rule would rely on the other's break.
    may_pay = shop.ramps_cost <= 4 * shop.horizon * shop.tie
    so_far = np.pad(np.cumsum(may_pay, axis=1), ((0, 0), (1, 0)))
    is_early = (a <= first_task[m]) & (so_far[m, b] == 0)
    is_late = (b >= last_task[m]) & (so_far[m, a] == so_far[m, -1])
    pointless: Bools = (a > 0) & (b < shop.horizon) & (is_early | is_late)
    return pointless


@helper
def _latest_ends(shop: EnergyShop, m: int, earliest: Ints, latest: Ints) -> Ints:
    """R3: a break may overlap a task interval by its slack at most. Gives the last b for each a.

    That includes R1 (the length of a break) and R2 (the initial and the final break).
    """
    ends = np.full(shop.horizon + 1, shop.horizon)
    for first in tasks_on(shop, m):
        for last in tasks_on(shop, m):
            u, v = earliest[first] - shop.setup[first], latest[last] + shop.processing[last]
            load = load_within(shop, m, earliest, latest, u, v)
            slack = v - u - load
            for a in range(shop.horizon + 1):
                if load > 0 and v - max(a, u) > slack:
                    ends[a] = min(ends[a], max(a, u) + slack)
    return ends


@helper
def _can_pack(
    shop: EnergyShop, m: int, earliest: Ints, latest: Ints, a: int, b: int, is_sum: Bools
) -> bool:
    """R4: can the tasks be shared out between the time before the break and the time after?"""
    s, p, tasks = shop.setup, shop.processing, tasks_on(shop, m)
    left = right = free_load = longest = 0
    for o in tasks:
        left, right = max(left, a - earliest[o] + s[o]), max(right, latest[o] + p[o] - b)
    for o in tasks:
        fits_before, fits_after = earliest[o] + p[o] <= a, latest[o] - s[o] >= b
        if fits_before and fits_after:
            free_load, longest = free_load + s[o] + p[o], max(longest, s[o] + p[o])
        elif fits_before:
            left -= s[o] + p[o]
        elif fits_after:
            right -= s[o] + p[o]
        else:
            return False
    if min(left, right) < 0 or left + right - free_load >= longest:
        return min(left, right) >= 0
    for total in range(left + 1):
        is_sum[total] = total == 0
    for o in tasks:
        if earliest[o] + p[o] <= a and latest[o] - s[o] >= b:
            for total in range(left, s[o] + p[o] - 1, -1):
                is_sum[total] |= is_sum[total - s[o] - p[o]]
    while not is_sum[left]:
        left -= 1
    return free_load - left <= right


@entry(SHOP, INT, INTS, INTS, INTS, INTS, BOOLS)
def _mark_usable(
    shop: EnergyShop, m: int, earliest: Ints, latest: Ints, begin: Ints, end: Ints, is_usable: Bools
) -> None:
    ends = _latest_ends(shop, m, earliest, latest)
    is_sum = np.empty(shop.horizon + 1, dtype=np.bool_)
    for a in range(shop.horizon + 1):  # a shorter break packs whenever a longer one does
        while ends[a] > a and not _can_pack(shop, m, earliest, latest, a, ends[a], is_sum):
            ends[a] -= 1
    for k in range(len(begin)):
        is_usable[k] = end[k] <= ends[begin[k]]
