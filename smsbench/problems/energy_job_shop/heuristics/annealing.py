"""Simulated annealing on the starts of a schedule.

A move gives a few tasks of one machine new starts. They push their neighbours on the machine out
of the way, and those push theirs. The move fails if a task leaves its window or is pushed from
both sides. Some moves push the neighbours in the job as well. The others may make a task start
before the last one of its job ends, for a fine per period: with tight windows there is often no
other way from one good schedule to the next.
"""

from typing import NamedTuple

import numba
import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import FLOAT, FLOATS, INT, INTS, entry, inlined
from smsbench.problems.energy_job_shop.heuristics.chance import below, uniform
from smsbench.problems.energy_job_shop.shop import SHOP, EnergyShop, schedule_cost, tasks_on

_PINNED = 2
_MOVED, _WAITING, _RELINKED, _OLD_BEFORE, _OVERLAP = range(5)  # the places of `Walk.counts`
CURRENT, BEST = range(2)  # the places of `Walk.costs`


class Walk(NamedTuple):
    """Each machine's tasks form a ring with one more node, which has the number tasks + machine."""

    starts: Ints
    best: Ints
    before: Ints
    after: Ints
    old_starts: Ints  # as before the move that is being tried
    pushed: Ints  # -1 earlier, 1 later, _PINNED, or 0 if the move has not touched the task
    moved: Ints
    waiting: Ints  # a stack of the moved tasks that have yet to push their neighbours
    counts: Ints
    seed: Ints
    lead: Floats  # the cost of the gap before each node
    fines: Floats  # per period that a task overlaps the one before it in its job
    costs: Floats  # without fines; BEST is that of the best schedule with no overlap


_WALK = numba.types.NamedTuple([*[INTS] * 10, *[FLOATS] * 3], Walk)


def overlaps(shop: EnergyShop, starts: Ints) -> Ints:
    """By how much each task starts before the one before it in its job ends."""
    ready = np.where(shop.previous >= 0, (starts + shop.processing)[shop.previous], 0)
    return (ready - starts).clip(0)


def new_walk(shop: EnergyShop, starts: Ints, seed: Ints) -> Walk:
    count, machines = len(starts), len(shop.ramp_up)
    before, after = np.empty((2, count + machines), dtype=np.int64)
    for m in range(machines):
        tasks = tasks_on(shop, m)
        ring = np.append(tasks[np.argsort(starts[tasks])], count + m)
        before[ring], after[ring] = np.roll(ring, 1), np.roll(ring, -1)
    begins = np.append(starts - shop.setup, [shop.horizon] * machines)
    ends = np.append(starts + shop.processing, [0] * machines)
    overlap, cost = overlaps(shop, starts).sum(), schedule_cost(shop, starts)
    return Walk(
        starts=starts.copy(),
        best=starts.copy(),
        before=before,
        after=after,
        old_starts=starts.copy(),
        pushed=np.zeros_like(starts),
        moved=np.zeros_like(starts),
        waiting=np.zeros(4 * count + 4, dtype=np.int64),
        counts=np.array([0, 0, 0, 0, overlap]),
        seed=seed,
        lead=shop.gap_cost[np.append(shop.machine, range(machines)), ends[before], begins],
        fines=np.zeros(count),
        costs=np.array([cost, np.inf if overlap else cost]),
    )


@inlined
def _place(shop: EnergyShop, walk: Walk, o: int, start: int, way: int) -> bool:
    waiting = walk.counts[_WAITING]
    if not shop.earliest[o] <= start <= shop.latest[o] or waiting == len(walk.waiting):
        return False
    if walk.pushed[o] == 0:
        walk.moved[walk.counts[_MOVED]] = o
        walk.counts[_MOVED] += 1
    elif walk.pushed[o] != way:
        return False
    walk.starts[o], walk.pushed[o] = start, way
    walk.waiting[waiting], walk.counts[_WAITING] = o, waiting + 1
    return True


@inlined
def _push_neighbours(shop: EnergyShop, walk: Walk, in_jobs: bool) -> bool:
    starts, s, p, count = walk.starts, shop.setup, shop.processing, len(walk.starts)
    while walk.counts[_WAITING] > 0:
        walk.counts[_WAITING] -= 1
        o = walk.waiting[walk.counts[_WAITING]]
        for on_machine in range(0 if in_jobs else 1, 2):
            i = walk.after[o] if on_machine else shop.following[o]
            if 0 <= i < count:
                first = starts[o] + p[o] + on_machine * s[i]
                if starts[i] < first and not _place(shop, walk, i, first, 1) and on_machine:
                    return False
            i = walk.before[o] if on_machine else shop.previous[o]
            if 0 <= i < count:
                last = starts[o] - p[i] - on_machine * s[o]
                if starts[i] > last and not _place(shop, walk, i, last, -1) and on_machine:
                    return False
    return True


@inlined
def _link_after(walk: Walk, o: int, node: int) -> None:
    before, after = walk.before, walk.after
    after[before[o]], before[after[o]] = after[o], before[o]
    before[o], after[o] = node, after[node]
    before[after[node]], after[node] = o, o


@inlined
def _shift(shop: EnergyShop, walk: Walk, o: int, way: int) -> bool:
    """Move a task, alone or with the tasks that touch it from behind."""
    s, p, old = shop.setup, shop.processing, walk.old_starts
    reach = (1, 1, s[o] + p[o], shop.horizon // 4 + 1)[below(walk.seed, 4)]
    step, drags = way * (1 + below(walk.seed, reach)), below(walk.seed, 2)
    while _place(shop, walk, o, old[o] + step, way):
        i = walk.before[o] if way > 0 else walk.after[o]
        if not drags or i >= len(old):
            return True
        first, second = (i, o) if way > 0 else (o, i)
        if old[first] + p[first] + s[second] < old[second]:
            return True
        o = i
    return False


@inlined
def _overtake(shop: EnergyShop, walk: Walk, o: int, way: int) -> bool:
    """Move a task past some others on its machine, which may slide into the room it leaves."""
    s, p, old = shop.setup, shop.processing, walk.old_starts
    ahead, length = walk.after if way > 0 else walk.before, s[o] + p[o]
    slide = (0, length, length, below(walk.seed, length + 1))[below(walk.seed, 4)]
    passed = o
    while passed == o or (ahead[passed] < len(old) and below(walk.seed, 5) < 2):
        passed = ahead[passed]
        if passed >= len(old):
            return False
        if slide and not _place(shop, walk, passed, old[passed] - way * slide, -way):
            return False
    start = walk.starts[passed] + (p[passed] + s[o] if way > 0 else -s[passed] - p[o])
    beyond = ahead[passed]
    if not slide and beyond < len(old) and below(walk.seed, 2):
        start = old[beyond] + (-s[beyond] - p[o] if way > 0 else p[beyond] + s[o])
    walk.counts[_RELINKED], walk.counts[_OLD_BEFORE] = o, walk.before[o]
    _link_after(walk, o, passed if way > 0 else beyond)
    return _place(shop, walk, o, start, _PINNED)


@inlined
def _lead_change(shop: EnergyShop, walk: Walk, m: int, node: int, commit: bool) -> float:
    count, i = len(walk.starts), walk.before[node]
    a = walk.starts[i] + shop.processing[i] if i < count else 0
    b = walk.starts[node] - shop.setup[node] if node < count else shop.horizon
    change: float = shop.gap_cost[m, a, b] - walk.lead[node]
    if commit:
        walk.lead[node] = shop.gap_cost[m, a, b]
    return change


@inlined
def _cost_change(shop: EnergyShop, walk: Walk, commit: bool) -> float:
    """Only the gaps next to a moved task change, and the one that a task has left."""
    count, change = len(walk.starts), 0.0
    for k in range(walk.counts[_MOVED]):
        o = walk.moved[k]
        change += shop.task_cost[o, walk.starts[o]] - shop.task_cost[o, walk.old_starts[o]]
        change += _lead_change(shop, walk, shop.machine[o], o, commit)
        if walk.after[o] >= count or not walk.pushed[walk.after[o]]:
            change += _lead_change(shop, walk, shop.machine[o], walk.after[o], commit)
    if walk.counts[_RELINKED] >= 0:
        i = walk.counts[_OLD_BEFORE]
        node = walk.after[i]
        if (i >= count or not walk.pushed[i]) and (node >= count or not walk.pushed[node]):
            change += _lead_change(shop, walk, shop.machine[walk.counts[_RELINKED]], node, commit)
    return change


@inlined
def _overlap_change(shop: EnergyShop, walk: Walk) -> tuple[int, float]:
    """In periods and in fines."""
    periods, fines = 0, 0.0
    for k in range(walk.counts[_MOVED]):
        o = walk.moved[k]
        for i in range(o, o + 1 + (shop.following[o] >= 0 and not walk.pushed[o + 1])):
            if shop.previous[i] >= 0:
                p = shop.processing[i - 1]
                change = max(walk.starts[i - 1] + p - walk.starts[i], 0)
                change -= max(walk.old_starts[i - 1] + p - walk.old_starts[i], 0)
                periods, fines = periods + change, fines + change * walk.fines[i]
    return periods, fines


@entry(SHOP, _WALK, INT, FLOAT, allocates=False)
def anneal(shop: EnergyShop, walk: Walk, moves: int, temperature: float) -> float:
    """Try some moves at one temperature. Returns the geometric mean of the rises in cost met."""
    count, log_rises, rises = len(walk.starts), 0.0, 0
    for _ in range(moves):
        walk.counts[_MOVED], walk.counts[_WAITING], walk.counts[_RELINKED] = 0, 0, -1
        o, way = below(walk.seed, count), 2 * below(walk.seed, 2) - 1
        is_shift = below(walk.seed, 5) < 2
        is_taken = _shift(shop, walk, o, way) if is_shift else _overtake(shop, walk, o, way)
        is_taken = is_taken and _push_neighbours(shop, walk, below(walk.seed, 3) == 0)
        overlap = 0
        if is_taken:
            change = _cost_change(shop, walk, False)
            if change > shop.tie and rises < 256:
                log_rises, rises = log_rises + np.log(change), rises + 1
            overlap, fines = _overlap_change(shop, walk)
            is_taken = change + fines <= shop.tie - temperature * np.log(uniform(walk.seed))
        if is_taken:
            walk.counts[_OVERLAP] += overlap
            walk.costs[CURRENT] += _cost_change(shop, walk, True)
        elif walk.counts[_RELINKED] >= 0:
            _link_after(walk, walk.counts[_RELINKED], walk.counts[_OLD_BEFORE])
        for k in range(walk.counts[_MOVED]):
            i = walk.moved[k]
            walk.starts[i] = walk.old_starts[i] = walk.starts[i] if is_taken else walk.old_starts[i]
            walk.pushed[i] = 0
        if walk.counts[_OVERLAP] == 0 and walk.costs[CURRENT] < walk.costs[BEST] - shop.tie:
            walk.costs[BEST] = walk.costs[CURRENT]
            for i in range(count):
                walk.best[i] = walk.starts[i]
    return float(np.exp(log_rises / rises)) if rises else 0.0
