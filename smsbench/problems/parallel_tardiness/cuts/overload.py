"""Overload elimination cuts (Oliveira and Pessoa), separated by a genetic algorithm.

Let V(k) count the arcs that leave a job set S at time k or later, and U(k) those that enter it.
For m >= 2 and 1 <= t <= ceil(p(S) / m),

    V(t) + V(t1 + 1) - U(t2) >= 2,
    t1 = p(S) - (m - 1)(t - 1) - 1,   t2 = max(t1, T - p(S) + m (t - 1) + 1).

S does not fit before t, so a machine leaves it at t or later. Either a second does, or the one
carries so much of S that it leaves after t1. An entry from t2 on brings a further exit.
"""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined_sums
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.grid import Grid
from smsbench.problems.parallel_tardiness.point import Point

_POPULATION = 20
_GENERATIONS = 100
_PATIENCE = 4  # generations in a row that leave the best set as it is
_MOST_WORK = 3e7  # ascents times jobs times arcs


def overload_cuts(grid: Grid, members: Bools, t: Ints) -> Cuts:
    q, load, t = np.arange(grid.horizon + 1), (members @ grid.p)[:, None], t[:, None]
    t1 = load - (grid.m - 1) * (t - 1) - 1
    t2 = np.maximum(t1, grid.horizon - load + grid.m * (t - 1) + 1)
    leaving, entering = (q >= t).astype(float) + (q > t1), -(q >= t2).astype(float)
    return Cuts.on_sets(members, leaving, entering, np.full(len(t), 2.0))


def separate(point: Point, most: int, random: np.random.Generator) -> Cuts:
    if point.grid.m == 1:
        return Cuts.none(point.grid.n, point.grid.horizon)
    evolution = _Evolution(point, random)
    evolution.run()
    found = evolution.found
    best = [jobs for jobs in evolution.fittest(set(found), most) if found[jobs][0] > 0]
    times = np.array([found[jobs][1] for jobs in best], dtype=np.int64)
    return overload_cuts(point.grid, point.members(best), times)


class _Evolution:
    """`found` has the violation and the best t of each set that an ascent has passed through."""

    def __init__(self, point: Point, random: np.random.Generator) -> None:
        self._point, self._random = point, random
        self._times, self._slots = np.unique(point.arcs.time, return_inverse=True)
        self._rank = np.searchsorted(self._times, np.arange(point.grid.horizon + 2))
        self._summits: dict[int, int] = {}
        self._ascents_left = _MOST_WORK / (point.grid.n * len(point.x))
        self.found: dict[int, tuple[float, int]] = {}

    def run(self) -> None:
        population = self.fittest(set(map(self._improved, self._point.starting_sets)), _POPULATION)
        unchanged = 0
        for _ in range(_GENERATIONS):
            if len(population) < 2 or unchanged == _PATIENCE or self._ascents_left <= 0:
                return
            firsts = self._random.integers(len(population), size=_POPULATION)
            seconds = firsts - self._random.integers(1, len(population), size=_POPULATION)
            couples = zip(firsts.tolist(), seconds.tolist(), strict=True)
            children = {self._child(population[a], population[b]) for a, b in couples}
            survivors = self.fittest({*population, *map(self._improved, children)}, _POPULATION)
            unchanged = unchanged + 1 if survivors[0] == population[0] else 0
            population = survivors

    def fittest(self, sets: set[int], most: int) -> list[int]:
        return sorted(sets, key=lambda jobs: (-self.found[jobs][0], jobs))[:most]

    def _child(self, mother: int, father: int) -> int:
        child = mother & father or self._link(self._any_of(mother), self._any_of(father))
        coins = int.from_bytes(self._random.bytes(self._point.grid.n // 8 + 1))
        child |= (mother | father) & coins
        return self._point.component(self._any_of(child), child)

    def _any_of(self, jobs: int) -> int:
        for _ in range(int(self._random.random() * jobs.bit_count())):
            jobs &= jobs - 1
        return (jobs & -jobs).bit_length() - 1

    def _link(self, source: int, target: int) -> int:
        """The jobs of a shortest path in the support graph, or the two alone if there is none."""
        paths, queue, reached = {source: 1 << source}, [source], 1 << source
        for i in queue:
            new = self._point.neighbours[i] & ~reached
            reached |= new
            while new:
                j = new.bit_length() - 1
                paths[j], new = paths[i] | 1 << j, new ^ 1 << j
                queue.append(j)
        return paths.get(target, 1 << source | 1 << target)

    def _improved(self, jobs: int) -> int:
        if jobs not in self._summits:
            point, grid = self._point, self._point.grid
            self._ascents_left -= 1
            flips, violations, times = _ascend(
                point.members([jobs])[0],
                *(point.arcs.before, point.arcs.after, self._slots, point.x),
                *(self._times, self._rank, grid.p, grid.m),
            )
            trail = [jobs]
            for j in flips.tolist():
                trail.append(trail[-1] ^ 1 << j)
            cuts = zip(violations.tolist(), times.tolist(), strict=True)
            self.found.update(zip(trail, cuts, strict=True))
            self._summits.update(dict.fromkeys(trail, trail[-1]))
        return self._summits[jobs]


@inlined_sums
def _fitness(
    flow: Floats, later: Floats, times: Ints, rank: Ints, load: int, m: int
) -> tuple[float, int]:
    """The largest violation, and its t. `flow` holds v and u at the times of the point.

    Tries the last t, and each t at which V has just fallen.
    """
    horizon, last = len(rank) - 2, (load - 1) // m + 1
    leaving = entering = 0.0
    for s in range(len(times) - 1, -1, -1):
        leaving, entering = leaving + flow[0, s], entering + flow[1, s]
        later[0, s], later[1, s] = leaving, entering
    best, best_t = -np.inf, 0
    for s in range(len(times) if load else 0):
        t = last if s == len(times) - 1 else min(times[s] + 1, last)
        if t < last and flow[0, s] < 1e-9:
            continue
        t1 = load - (m - 1) * (t - 1) - 1
        t2 = max(t1, horizon - load + m * (t - 1) + 1)
        left = later[0, rank[t]] + later[0, rank[min(t1, horizon) + 1]]
        left -= later[1, rank[min(t2, horizon + 1)]]
        if 2 - left > best:
            best, best_t = 2 - left, t
        if t == last:
            break
    return best, best_t


@inlined_sums
def _flip(
    j: int,
    inside: Bools,
    flow: Floats,
    touching: Ints,
    before: Ints,
    after: Ints,
    slot: Ints,
    x: Floats,
) -> None:
    """Move j into or out of S. `touching[j]` has the number of its arcs, and then those."""
    sign = -1.0 if inside[j] else 1.0
    for k in range(1, touching[j, 0] + 1):
        e = touching[j, k]
        is_outgoing = before[e] == j
        if inside[after[e] if is_outgoing else before[e]]:
            flow[1 if is_outgoing else 0, slot[e]] -= sign * x[e]
        else:
            flow[0 if is_outgoing else 1, slot[e]] += sign * x[e]
    inside[j] = not inside[j]


@compiled(
    "Tuple((i8[::1], f8[::1], i8[::1]))"
    "(b1[::1], i8[::1], i8[::1], i8[::1], f8[::1], i8[::1], i8[::1], i8[::1], i8)"
)
def _ascend(
    start: Bools,
    before: Ints,
    after: Ints,
    slot: Ints,
    x: Floats,
    times: Ints,
    rank: Ints,
    p: Ints,
    m: int,
) -> tuple[Ints, Floats, Ints]:
    """Add or remove single jobs while the violation rises.

    Gives those jobs, and the violation and t of the first set and of each later one.
    """
    n, load = len(p) - 1, 0
    touching = np.empty((n + 1, 2 * len(x) + 1), np.int64)
    for j in range(n + 1):
        touching[j, 0] = 0
    for e in range(len(x)):
        for j in (before[e], after[e]):
            touching[j, 0] += 1
            touching[j, touching[j, 0]] = e
    inside = np.zeros(n + 1, np.bool_)
    flow, later = np.zeros((2, len(times))), np.zeros((2, len(times) + 1))
    for j in range(n):
        if start[j]:
            _flip(j, inside, flow, touching, before, after, slot, x)
            load += p[j]
    flips, violations, ts = np.zeros(2 * n, np.int64), np.zeros(2 * n), np.zeros(2 * n, np.int64)
    violations[0], ts[0] = _fitness(flow, later, times, rank, load, m)
    steps, j, failures = 0, 0, 0
    while failures < n and steps < 2 * n - 1:
        moved = load - p[j] if inside[j] else load + p[j]
        _flip(j, inside, flow, touching, before, after, slot, x)
        violation, t = _fitness(flow, later, times, rank, moved, m)
        if violation > violations[steps] + 1e-6:
            flips[steps], violations[steps + 1], ts[steps + 1] = j, violation, t
            load, steps, failures = moved, steps + 1, 0
        else:
            _flip(j, inside, flow, touching, before, after, slot, x)
        j, failures = (j + 1) % n, failures + 1
    return flips[:steps], violations[: steps + 1], ts[: steps + 1]
