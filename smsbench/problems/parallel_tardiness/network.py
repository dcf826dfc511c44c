"""The arc-time-indexed network: each machine is a path from the source to a sink.

Arc (i, j, t) says that job i ends and job j starts at t on one machine. The dummy stands before
a machine's first job and after its last.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.parallel_tardiness.grid import Grid, require_size

Indices: TypeAlias = NDArray[np.int32]
Path: TypeAlias = Ints  # a machine's jobs and then the dummy; a job may occur more than once

_MOST_ARCS = 100_000_000
NETWORK_TYPES = "i8[::1], i8[::1], i8[::1], i4[::1]"  # in numba's notation


class Arcs(NamedTuple):
    before: Ints
    after: Ints
    time: Ints

    @staticmethod
    def along(paths: Sequence[Path], p: Ints) -> "tuple[Arcs, Ints]":
        """All arcs of the paths, and the path that each belongs to."""
        after = np.concatenate([np.zeros(0, dtype=np.int64), *paths])
        before, time, owner = _walk(after, p)
        return Arcs(before, after, time), owner


class ArcNetwork(NamedTuple):
    """Node v is `job[v]` starting at `start[v]`; they are sorted by start and then by job.

    Node 0 is the source, and the dummy's other nodes are the sinks. The arcs into v come from the
    nodes `tail[first[v]:first[v + 1]]`.
    """

    job: Ints
    start: Ints
    first: Ints
    tail: Indices

    @staticmethod
    def of(grid: Grid, costs: Floats, *, dominance: bool) -> "ArcNetwork":
        """With `dominance`, two adjacent jobs come only in their cheaper order.

        Ties put the later job of the table first. Swapping a pair that breaks the rule lowers the
        cost or the number of inversions, so some optimal schedule has no such pair.
        """
        room = require_room(grid, dominance=dominance)
        return ArcNetwork(*_build(grid.p, costs, dominance, room))

    def only_arcs(self, keep: Bools) -> "ArcNetwork":
        """Also drops whatever then lies on no path."""
        return ArcNetwork(*_restrict(*self, keep))

    def only_nodes(self, keep: Bools) -> "ArcNetwork":
        return self.only_arcs(np.repeat(keep, np.diff(self.first)))

    def balanced(self, grid: Grid) -> "ArcNetwork":
        """Without schedules in which a job starts after another machine has finished.

        Moving such a job costs nothing and evens out the loads, which swaps for dominance leave as
        they are; so some optimal schedule keeps both rules. In it no job j starts after
        (sum p - p_j) / m, and no machine is ahead of another by more than that one's last job.
        """
        total, longest = grid.p.sum(), np.sort(grid.p)[::-1][: grid.m - 1].sum()
        is_early_enough = grid.m * self.start <= total - grid.p[self.job]
        is_late_enough = grid.m * self.start >= total - longest
        return self.only_nodes(np.where(self.job == grid.n, is_late_enough, is_early_enough))

    def holds(self, arcs: Arcs) -> Bools:
        """Which of these arcs are in the network."""
        return _holds(*self, *arcs)

    def heads(self) -> Ints:
        return np.repeat(np.arange(len(self.job)), np.diff(self.first))


def require_room(grid: Grid, *, dominance: bool) -> int:
    """An upper bound on the number of arcs, unless that is too large."""
    pairs = grid.n * (grid.n - 1) // (2 if dominance else 1)
    room = (pairs + grid.n) * (grid.horizon + 1)
    require_size(grid.n, grid.horizon, room, _MOST_ARCS, "arcs")
    return room + grid.n


@compiled("UniTuple(i8[::1], 3)(i8[::1], i8[::1])")
def _walk(after: Ints, p: Ints) -> tuple[Ints, Ints, Ints]:
    before, time, owner = np.empty_like(after), np.empty_like(after), np.empty_like(after)
    dummy = len(p) - 1
    i, t, path = dummy, 0, 0
    for a in range(len(after)):
        before[a], time[a], owner[a] = i, t, path
        i = after[a]
        t, path = (0, path + 1) if i == dummy else (t + p[i], path)
    return before, time, owner


@compiled(f"Tuple(({NETWORK_TYPES}))(i8[::1], f8[:, ::1], b1, i8)")
def _build(p: Ints, f: Floats, dominance: bool, room: int) -> tuple[Ints, Ints, Ints, Indices]:
    n, horizon = len(p) - 1, f.shape[1] - 1
    job, start = np.empty(f.size + 1, np.int64), np.empty(f.size + 1, np.int64)
    first, tail = np.empty(f.size + 2, np.int64), np.empty(room, np.int32)
    ending = np.zeros((horizon + 1, n + 1), np.int32)  # the node of job i that ends at t, if any
    job[0], start[0], first[0], first[1] = n, 0, 0, 0
    nodes, arcs = 1, 0
    for t in range(horizon + 1):
        for j in range(n + 1):
            end = t + p[j]
            if end > horizon:
                continue
            if t == 0 and j < n:
                tail[arcs], arcs = 0, arcs + 1
            for i in range(n):
                if i == j or ending[t, i] == 0:
                    continue
                if dominance and j < n:
                    kept, swapped = f[i, t] + f[j, end], f[j, end - p[i]] + f[i, end]
                    if kept > swapped or (kept == swapped and i < j):
                        continue
                tail[arcs], arcs = ending[t, i], arcs + 1
            if arcs > first[nodes]:
                job[nodes], start[nodes], first[nodes + 1], ending[end, j] = j, t, arcs, nodes
                nodes += 1
    return job[:nodes], start[:nodes], first[: nodes + 1], tail[:arcs]


@compiled(f"Tuple(({NETWORK_TYPES}))({NETWORK_TYPES}, b1[::1])")
def _restrict(
    job: Ints, start: Ints, first: Ints, tail: Indices, keep: Bools
) -> tuple[Ints, Ints, Ints, Indices]:
    reaches_sink = np.zeros(len(job), np.int32)
    node_room, arc_room = 1, 0
    for v in range(len(job) - 1, 0, -1):
        if job[v] == job[0] or reaches_sink[v]:
            reaches_sink[v], node_room = 1, node_room + 1
            for a in range(first[v], first[v + 1]):
                reaches_sink[tail[a]] |= keep[a]
                arc_room += keep[a]
    new_job, new_start = np.empty(node_room, np.int64), np.empty(node_room, np.int64)
    new_first, new_tail = np.empty(node_room + 1, np.int64), np.empty(arc_room, np.int32)
    renamed = np.empty(len(job), np.int32)
    new_job[0], new_start[0], new_first[0], new_first[1], renamed[0] = job[0], 0, 0, 0, 0
    nodes, arcs = 1, 0
    for v in range(1, len(job)):
        renamed[v] = -1
        if reaches_sink[v]:
            for a in range(first[v], first[v + 1]):
                if keep[a] and renamed[tail[a]] >= 0:
                    new_tail[arcs], arcs = renamed[tail[a]], arcs + 1
        if arcs > new_first[nodes]:
            new_job[nodes], new_start[nodes], new_first[nodes + 1] = job[v], start[v], arcs
            renamed[v], nodes = nodes, nodes + 1
    return new_job[:nodes], new_start[:nodes], new_first[: nodes + 1], new_tail[:arcs]


@compiled(f"b1[::1]({NETWORK_TYPES}, i8[::1], i8[::1], i8[::1])")
def _holds(
    job: Ints, start: Ints, first: Ints, tail: Indices, before: Ints, after: Ints, time: Ints
) -> Bools:
    found = np.zeros(len(after), np.bool_)
    for k in range(len(after)):
        v, above = 1, len(job)
        while v < above:
            middle = (v + above) // 2
            if start[middle] < time[k] or (start[middle] == time[k] and job[middle] < after[k]):
                v = middle + 1
            else:
                above = middle
        if v < len(job) and start[v] == time[k] and job[v] == after[k]:
            for a in range(first[v], first[v + 1]):
                found[k] |= job[tail[a]] == before[k]
    return found
