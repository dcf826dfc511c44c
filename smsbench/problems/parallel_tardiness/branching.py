"""Branch on when a job starts: by some time, or after it."""

import math
from dataclasses import dataclass

import numpy as np

from smsbench.problems.parallel_tardiness.grid import Goal
from smsbench.problems.parallel_tardiness.heuristic import Heuristic
from smsbench.problems.parallel_tardiness.point import Point
from smsbench.problems.parallel_tardiness.relaxation import Relaxation

_TRIAL_PASSES = 10
_KICKS_PER_NODE = 20
_MOST_OPEN_BYTES = 1e9  # beyond this the search goes depth first
_STALLED_LEVELS, _STALLED_GAIN = 4, 0.1  # cuts are tried if these levels close less of the gap
_PAYING_GAIN = 0.75  # cuts that close less of the gap slow a subtree down more than they shrink it
_TIME_WEIGHT = 0.01  # of a job's spread in time, beside its spread in cost


@dataclass(eq=False)
class _Node:
    relaxation: Relaxation
    values: tuple[float, ...] = ()  # the ancestors' LP values since cuts were last tried


def keep_cuts_that_pay(plain: Relaxation, cut: Relaxation) -> Relaxation:
    """`cut` is `plain` after rounds of cuts. Its bound and its fixed arcs are kept in any case."""
    before = plain.master.value
    if cut.is_closed or cut.bound - before >= _PAYING_GAIN * (cut.goal.cutoff - before):
        return cut
    kept = plain.within(cut.network)
    kept.bound = cut.bound
    kept.solve()
    return kept


def branch(root: Relaxation, heuristic: Heuristic, random: np.random.Generator) -> None:
    """Search the tree, lowest bound first, until it is done or the time is up."""
    goal, search = root.goal, root.goal.search
    waiting = [_Node(root)]
    while waiting and not search.is_out_of_time:
        is_full = sum(each.relaxation.bytes for each in waiting) > _MOST_OPEN_BYTES
        node = waiting[-1] if is_full else min(waiting, key=lambda each: each.relaxation.bound)
        waiting.remove(node)
        if node.relaxation is not root:
            search.nodes += 1
            node = _solved(node, random)
        parent = node.relaxation
        if not parent.is_closed and (point := parent.master.point()) is not None:
            heuristic.improve(_KICKS_PER_NODE, point.mean_starts)
        if not parent.is_closed:
            values = (*node.values, parent.master.value)
            waiting += [_Node(child, values) for child in _children(parent)]
        waiting = [each for each in waiting if not each.relaxation.is_closed]
        goal.report(min((each.relaxation.bound for each in waiting), default=math.inf))


def _solved(node: _Node, random: np.random.Generator) -> _Node:
    plain = node.relaxation
    if not plain.solve() or plain.is_closed or len(node.values) < _STALLED_LEVELS:
        return node
    earlier = node.values[-_STALLED_LEVELS]
    if plain.master.value - earlier >= _STALLED_GAIN * (plain.goal.cutoff - earlier):
        return node
    cut = plain.within(plain.network)
    cut.tighten(random)
    return _Node(keep_cuts_that_pay(plain, cut))


def _children(node: Relaxation) -> list[Relaxation]:
    """Strong branching: a few passes on both sides of each candidate; the best pair goes on."""
    goal, point = node.goal, node.master.point()
    job, start = node.network.job, node.network.start
    splits = []
    for j, time in [] if point is None else _splits(goal, point):
        starts = start[job == j]  # fixing may have removed arcs of the point
        if len(starts) and starts[0] <= time < starts[-1]:
            splits.append((j, time))
        if len(splits) == goal.search.options["candidates"]:
            break
    best: list[Relaxation] = []
    best_score = -math.inf
    for j, time in splits or _blind_split(node):
        sides = (start <= time, start > time)
        pair = [node.within(node.network.only_nodes((job != j) | side)) for side in sides]
        if len(splits) <= 1:
            return pair
        score = math.prod(_gain(node, child) for child in pair)
        if any(child.is_closed for child in pair) or goal.search.is_out_of_time:
            return pair
        if score > best_score:
            best, best_score = pair, score
    return best


def _gain(parent: Relaxation, child: Relaxation) -> float:
    child.solve(passes=_TRIAL_PASSES)
    estimate = (min(child.master.value, parent.goal.cutoff) + child.bound) / 2
    return float(max(estimate - parent.bound, 1e-6))


def _splits(goal: Goal, point: Point) -> list[tuple[int, int]]:
    """A time for each job that starts at several; first the long jobs whose cost varies most.

    Jobs that are on time wherever they lie can trade places, so splitting them gains little.
    """
    p, (_, after, time) = goal.grid.p, point.arcs
    splits = []
    for j in range(goal.grid.n):
        times, x = time[after == j], point.x[after == j]
        if len(times) and times[0] < times[-1]:
            costs = goal.costs[j, times + p[j]]
            mean, mean_cost = times @ x / x.sum(), costs @ x / x.sum()
            spread = (abs(costs - mean_cost) + _TIME_WEIGHT * abs(times - mean)) @ x
            split = max(mean, times[costs <= mean_cost].max(initial=0)) if costs[-1] else mean
            splits.append((-spread * p[j], j, int(np.clip(split, times[0], times[-1] - 1))))
    return [(j, split) for _, j, split in sorted(splits)]


def _blind_split(node: Relaxation) -> list[tuple[int, int]]:
    """Where a gap is left but no fraction, halve the longest list of starts.

    There is nothing to split, and the node is done, if a job has no start or each has just one.
    """
    job, start = node.network.job, node.network.start
    counts = np.bincount(job)[:-1]
    if counts.min() == 0:
        return []
    if counts.max() == 1:
        incumbent = node.goal.incumbent
        incumbent.offer(incumbent.jobs.list_plan(start[np.argsort(job)].astype(np.float64)))
        return []
    starts = start[job == counts.argmax()]
    return [(int(counts.argmax()), int(starts[(len(starts) - 1) // 2]))]
