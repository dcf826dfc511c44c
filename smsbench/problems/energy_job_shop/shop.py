"""An instance as the arrays that the methods work on: windows, task costs and gap costs.

A *break* (a, b) covers the periods a to b - 1 of one machine: a ramp-down, time off, a ramp-up.
A break with a = 0 is the initial one and has no ramp-down; one with b = T is the final one and
has no ramp-up. A *gap* is the time between two tasks, filled with standby and breaks.
"""

from typing import NamedTuple

import numba
import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import FLOAT, FLOAT_TABLE, INT, INTS, entry
from smsbench.errors import UnfitMethodError
from smsbench.problems.contract import Schedule
from smsbench.problems.energy_job_shop.instance import Instance

_MOST_TABLE_CELLS = 60_000_000
_ROUNDING = 1e-13


class EnergyShop(NamedTuple):
    """Tasks are numbered job after job. A cost is infinite where the action is impossible."""

    horizon: int
    tie: float  # costs that differ by less count as equal
    machine: Ints
    setup: Ints
    processing: Ints
    previous: Ints  # in the job, or -1
    following: Ints
    earliest: Ints  # start of processing
    latest: Ints
    by_machine: Ints
    machine_first: Ints  # where each machine's tasks begin in `by_machine`
    ramp_up: Ints
    ramp_down: Ints
    task_cost: Floats  # [task, start]
    standby_cost: Floats  # [machine, period]
    down_cost: Floats  # [machine, a]: of the ramp that opens a break at a
    up_cost: Floats  # [machine, b]: of the ramp that closes a break at b
    ramps_cost: Floats  # [machine, period]: of a period of ramp-up and one of ramp-down
    gap_cost: Floats  # [machine, a, b]: of the cheapest filling
    is_dominated: Bools  # [machine, a, b]: the one break (a, b) is no cheaper than another filling


_GAPS, _FLAGS = FLOAT[:, :, ::1], numba.boolean[:, :, ::1]
SHOP = numba.types.NamedTuple(
    [INT, FLOAT, *[INTS] * 11, *[FLOAT_TABLE] * 5, _GAPS, _FLAGS], EnergyShop
)


def start_windows(instance: Instance) -> tuple[Ints, Ints]:
    """Each task's earliest and latest start, by one pass forward and one backward per job."""
    earliest: list[int] = []
    latest: list[int] = []
    for job in instance.jobs:
        ready, due, backward = job.release, job.deadline, []
        for task in job.tasks:
            earliest.append(max(ready, instance.machines[task.machine].ramp_up + task.setup))
            ready = earliest[-1] + task.processing
        for task in reversed(job.tasks):
            closing = instance.horizon - instance.machines[task.machine].ramp_down
            due = min(due, closing) - task.processing
            backward.append(due)
        latest += reversed(backward)
    return np.array(earliest, dtype=np.int64), np.array(latest, dtype=np.int64)


def build_shop(instance: Instance) -> EnergyShop:
    horizon, machines = instance.horizon, instance.machines
    if max(len(machines) * horizon, len(instance.tasks)) * horizon > _MOST_TABLE_CELLS:
        raise UnfitMethodError(
            f"{horizon} periods on {len(machines)} machines are too many for every method; "
            "use fewer or longer periods"
        )
    columns = zip(*((t.machine, t.setup, t.processing) for t in instance.tasks), strict=True)
    machine, setup, processing = (np.array(column, dtype=np.int64) for column in columns)
    ramp_up = np.array([m.ramp_up for m in machines], dtype=np.int64)
    ramp_down = np.array([m.ramp_down for m in machines], dtype=np.int64)
    tasks = np.arange(len(machine))
    job_ends = np.cumsum([len(job.tasks) for job in instance.jobs])
    by_machine = np.argsort(machine, kind="stable")
    paid = np.concatenate([[0.0], np.cumsum(instance.prices)])

    def cost(state: str, owners: Ints, begin: Ints, end: Ints) -> Floats:
        draws = np.array([getattr(m.power, state) for m in machines], dtype=float)[owners, None]
        prices = paid[end.clip(0, horizon)] - paid[begin.clip(0, horizon)]
        costs: Floats = draws * prices
        return costs

    t, each = np.arange(horizon + 1), np.arange(len(machines))
    task_cost = cost("setup", machine, t - setup[:, None], t)
    task_cost += cost("processing", machine, t, t + processing[:, None])
    can_be_on = (t >= ramp_up[:, None]) & (t <= horizon - ramp_down[:, None])
    stays_on = can_be_on[:, :-1] & can_be_on[:, 1:]
    standby_cost = np.where(stays_on, cost("standby", each, t[:-1], t[1:]), np.inf)
    down_cost = np.where(can_be_on, cost("ramp_down", each, t, t + ramp_down[:, None]), np.inf)
    up_cost = np.where(can_be_on, cost("ramp_up", each, t - ramp_up[:, None], t), np.inf)
    down_cost[:, 0] = up_cost[:, horizon] = 0.0
    earliest, latest = start_windows(instance)
    shop = EnergyShop(
        horizon=horizon,
        tie=_ROUNDING * instance.cost_ceiling,
        machine=machine,
        setup=setup,
        processing=processing,
        previous=np.where(np.isin(tasks, [0, *job_ends]), -1, tasks - 1),
        following=np.where(np.isin(tasks + 1, job_ends), -1, tasks + 1),
        earliest=earliest,
        latest=latest,
        by_machine=by_machine,
        machine_first=np.searchsorted(machine[by_machine], np.arange(len(machines) + 1)),
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        task_cost=task_cost,
        standby_cost=standby_cost,
        down_cost=down_cost,
        up_cost=up_cost,
        ramps_cost=cost("ramp_up", each, t[:-1], t[1:]) + cost("ramp_down", each, t[:-1], t[1:]),
        gap_cost=np.full((len(machines), horizon + 1, horizon + 1), np.inf),
        is_dominated=np.zeros((len(machines), horizon + 1, horizon + 1), dtype=bool),
    )
    _fill_gaps(shop)
    return shop


def with_switching(shop: EnergyShop, must_run: Bools, may_run: Bools, fine: float) -> EnergyShop:
    """No standby where a machine may not run, and a fine on a break for each period it must."""
    fines = fine * np.pad(np.cumsum(must_run, axis=1), ((0, 0), (1, 0)))
    changed = shop._replace(
        standby_cost=np.where(may_run, shop.standby_cost, np.inf),
        down_cost=shop.down_cost - fines,
        up_cost=shop.up_cost + fines,
        gap_cost=np.full_like(shop.gap_cost, np.inf),
        is_dominated=np.zeros_like(shop.is_dominated),
    )
    _fill_gaps(changed)
    return changed


def schedule_of(shop: EnergyShop, starts: Ints) -> Schedule:
    return Schedule.of(starts, shop.machine)


@entry(SHOP, INT)
def tasks_on(shop: EnergyShop, m: int) -> Ints:
    return shop.by_machine[shop.machine_first[m] : shop.machine_first[m + 1]]


@entry(SHOP)
def _fill_gaps(shop: EnergyShop) -> None:
    """From each a, a shortest path in O(T). `off[q]` is being off at q after being on past a."""
    horizon = shop.horizon
    off = np.empty(horizon + 1)
    for m in range(len(shop.ramp_up)):
        ru, rd = shop.ramp_up[m], shop.ramp_down[m]
        for a in range(horizon + 1):
            best = shop.gap_cost[m, a]
            best[a], off[a] = 0.0, np.inf
            for b in range(a + 1, horizon + 1):
                off[b] = off[b - 1]
                if b - rd > a:
                    off[b] = min(off[b], best[b - rd] + shop.down_cost[m, b - rd])
                wakes = b if b == horizon else b - ru
                best[b] = best[b - 1] + shop.standby_cost[m, b - 1]
                if wakes > a:
                    best[b] = min(best[b], off[wakes] + shop.up_cost[m, b])
                if wakes >= (a + rd if a > 0 else 0):
                    one_break = shop.down_cost[m, a] + shop.up_cost[m, b]
                    shop.is_dominated[m, a, b] = best[b] <= one_break + shop.tie
                    best[b] = min(best[b], one_break)


@entry(SHOP, INTS)
def schedule_cost(shop: EnergyShop, starts: Ints) -> float:
    """Of a feasible schedule, from the tables."""
    total = 0.0
    for m in range(len(shop.ramp_up)):
        free = 0
        tasks = tasks_on(shop, m)
        for _ in tasks:
            o = -1
            for i in tasks:
                if starts[i] >= free and (o < 0 or starts[i] < starts[o]):
                    o = i
            total += shop.gap_cost[m, free, starts[o] - shop.setup[o]]
            total += shop.task_cost[o, starts[o]]
            free = starts[o] + shop.processing[o]
        total += shop.gap_cost[m, free, shop.horizon]
    return total
