"""A bound from solving each machine exactly, with the order within jobs priced and not enforced.

The row X(o; t-p+1..) + X(o+1; ..t) <= 1 gets the multiplier `tolls[o, t]` >= 0. No machine is
ever partly on here, so the best tolls give a bound above that of the LP.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numba
import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import FLOAT, FLOAT_TABLE, INT, INT_TABLE, INTS, entry, helper
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds import one_machine
from smsbench.problems.energy_job_shop.bounds.one_machine import TaskSets
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop, tasks_on

_MOST_TABLE_CELLS = 4_000_000
_STATES_PER_SLICE = 3_000_000
_MOMENTUM = 0.9
_MEMORY = 0.97


class Ascent(NamedTuple):
    """The state of the subgradient method. `x` and `workload` average the recent solutions."""

    first: Ints  # [machine, set], as in `TaskSets`
    last: Ints
    base_cost: Floats  # [task, start], infinite where the start is not allowed
    cost: Floats  # the same with tolls
    done: Floats
    tolls: Floats
    best_tolls: Floats
    direction: Floats
    x: Floats
    workload: Floats
    starts: Ints


_ASCENT = numba.types.NamedTuple([INT_TABLE, INT_TABLE, *[FLOAT_TABLE] * 8, INTS], Ascent)


@dataclass(frozen=True)
class Effort:
    """The step is a share of the one that would close the gap, and falls from first to last."""

    rounds: int
    first_share: float
    last_share: float


def fits(shop: EnergyShop) -> bool:
    return (shop.horizon + 1) << int(np.diff(shop.machine_first).max()) <= _MOST_TABLE_CELLS


class Decomposition:
    """For the starts that are `allowed`, which must have passed propagation with these windows."""

    def __init__(self, shop: EnergyShop, allowed: Bools, tolls: Floats | None = None) -> None:
        self._shop = shop
        sets = 1 << int(np.diff(shop.machine_first).max())
        first, last = np.zeros((2, len(shop.ramp_up), sets), dtype=np.int64)
        tolls = np.zeros(allowed.shape) if tolls is None else tolls
        self.ascent = Ascent(
            first=first,
            last=last - 1,
            base_cost=np.where(allowed, shop.task_cost, np.inf),
            cost=np.empty(allowed.shape),
            done=np.empty((sets, shop.horizon + 1)),
            tolls=tolls.astype(float),
            best_tolls=tolls.astype(float),
            direction=np.zeros(allowed.shape),
            x=np.zeros(allowed.shape),
            workload=np.zeros(shop.standby_cost.shape),
            starts=shop.earliest.copy(),
        )
        _limit_times(shop, self.ascent)
        self.states = int((self.ascent.last - self.ascent.first + 1).clip(0).sum()) + allowed.size
        self.bound, self.rounds = -np.inf, 0

    def ascend(self, search: Search, limit: float, effort: Effort) -> None:
        """Raise the bound until it reaches `limit`, or the effort or the time is spent."""
        per_slice = max(min(_STATES_PER_SLICE // self.states, effort.rounds // 10), 1)
        least_gap = 0.0
        for done in range(0, effort.rounds, per_slice):
            fall = (effort.last_share / effort.first_share) ** (done / effort.rounds)
            step = (effort.first_share * fall, limit, least_gap)
            self.bound = _ascend(self._shop, self.ascent, self.rounds, per_slice, self.bound, *step)
            self.rounds += per_slice
            if self.bound >= limit or search.is_out_of_time:
                return
            least_gap = least_gap or 0.05 * (limit - self.bound)

    def starts_below(self, limit: float) -> Bools:
        """[task, start]: False if every schedule with that start costs `limit` or more."""
        return _forced_bounds(self._shop, self.ascent) < limit


@helper
def _sets_of(shop: EnergyShop, ascent: Ascent, m: int) -> TaskSets:
    tasks = tasks_on(shop, m)
    count = 1 << len(tasks)
    return TaskSets(m, tasks, ascent.first[m][:count], ascent.last[m][:count])


@entry(SHOP, _ASCENT)
def _limit_times(shop: EnergyShop, ascent: Ascent) -> None:
    for m in range(len(shop.ramp_up)):
        one_machine.limit_times(shop, _sets_of(shop, ascent, m))


@helper
def _charge(shop: EnergyShop, ascent: Ascent, tolls: Floats) -> float:
    """Put the tolls on the starts, and return their sum."""
    cost, total = ascent.cost, 0.0
    for o in range(len(cost)):
        for t in range(shop.horizon + 1):
            cost[o, t] = ascent.base_cost[o, t]
        if shop.previous[o] >= 0:
            paid = 0.0
            for t in range(shop.horizon, -1, -1):
                paid += tolls[o - 1, t]
                cost[o, t] += paid
            paid, p = 0.0, shop.processing[o - 1]
            for t in range(shop.horizon + 1):
                paid += tolls[o - 1, t]
                if t + 1 >= p:
                    cost[o - 1, t + 1 - p] += paid
            total += paid
    return total


@helper
def _average(shop: EnergyShop, ascent: Ascent, weight: float) -> None:
    """A machine counts as on between two of its tasks if standby is the cheapest way there."""
    starts = ascent.starts
    for o in range(len(starts)):
        for t in range(shop.earliest[o], shop.latest[o] + 1):
            ascent.x[o, t] += weight * ((t == starts[o]) - ascent.x[o, t])
    for m in range(len(shop.ramp_up)):
        for t in range(shop.horizon):
            ascent.workload[m, t] *= 1 - weight
        for o in tasks_on(shop, m):
            end, until, standby = starts[o] + shop.processing[o], shop.horizon, 0.0
            for i in tasks_on(shop, m):
                if starts[i] > starts[o]:
                    until = min(until, starts[i] - shop.setup[i])
            for t in range(end, until):
                standby += shop.standby_cost[m, t]
            stays_on = standby <= shop.gap_cost[m, end, until] + shop.tie
            for t in range(starts[o] - shop.setup[o], until if stays_on else end):
                ascent.workload[m, t] += weight


@helper
def _turn(shop: EnergyShop, ascent: Ascent) -> int:
    """Blend the subgradient into the direction. Returns its squared length, where it counts."""
    length, starts = 0, ascent.starts
    for o in range(len(starts)):
        if shop.following[o] >= 0:
            for t in range(shop.earliest[o + 1], shop.latest[o] + shop.processing[o]):
                excess = int(starts[o] + shop.processing[o] > t) + int(starts[o + 1] <= t) - 1
                length += excess > 0 or (excess < 0 and ascent.tolls[o, t] > 0)
                ascent.direction[o, t] += (1 - _MOMENTUM) * (excess - ascent.direction[o, t])
    return length


@entry(SHOP, _ASCENT, INT, INT, FLOAT, FLOAT, FLOAT, FLOAT)
def _ascend(
    shop: EnergyShop,
    ascent: Ascent,
    past: int,
    rounds: int,
    best: float,
    share: float,
    limit: float,
    least_gap: float,
) -> float:
    tolls = ascent.tolls
    for turn in range(past, past + rounds):
        bound = -_charge(shop, ascent, tolls)
        for m in range(len(shop.ramp_up)):
            sets = _sets_of(shop, ascent, m)
            bound += one_machine.solve(shop, sets, ascent.cost, ascent.done)
            if bound == np.inf:
                return np.inf
            one_machine.trace(shop, sets, ascent.cost, ascent.done, ascent.starts)
        is_best, best = bound > best, max(bound, best)
        _average(shop, ascent, max(1 - _MEMORY, 1 / (turn + 1)))
        step = share * max(limit - best, least_gap) / max(_turn(shop, ascent), len(tolls))
        for o in range(len(tolls)):
            for t in range(shop.horizon + 1):
                if is_best:
                    ascent.best_tolls[o, t] = tolls[o, t]
                is_contested = shop.following[o] >= 0 and (
                    shop.earliest[o + 1] <= t < shop.latest[o] + shop.processing[o]
                )
                tolls[o, t] = max(tolls[o, t] + step * ascent.direction[o, t], 0) * is_contested
        if best >= limit:
            break
    return best


@entry(SHOP, _ASCENT)
def _forced_bounds(shop: EnergyShop, ascent: Ascent) -> Floats:
    """[task, start]: the bound under the best tolls if the task must start there."""
    forced, rest = np.full(ascent.cost.shape, np.inf), np.empty(ascent.done.shape)
    optima = np.zeros(len(shop.ramp_up))
    bound = -_charge(shop, ascent, ascent.best_tolls)
    for m in range(len(optima)):
        sets = _sets_of(shop, ascent, m)
        optima[m] = one_machine.solve(shop, sets, ascent.cost, ascent.done)
        one_machine.price_starts(shop, sets, ascent.cost, ascent.done, rest, forced)
        bound += optima[m]
    for o in range(len(forced)):
        for t in range(shop.horizon + 1):
            forced[o, t] += bound - optima[shop.machine[o]]
    return forced
