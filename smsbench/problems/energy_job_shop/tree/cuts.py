"""Clique and cover inequalities on one machine. Each holds for every schedule.

X(o; u..v) is the sum of x[o, t] over u <= t <= v; s, p and L = s + p are a task's setup,
processing and whole length; z[a, b] is the column of a break.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.shop import EnergyShop, tasks_on

_MOST_TASKS_FOR_COVERS = 30  # a round on more takes seconds, and would overrun a time limit
_LEAST_VIOLATION = 0.02
_CUTS_PER_TASK = 3
_LONGEST_CLIQUE = 64


@dataclass(frozen=True)
class Cut:
    """The sum of X(task; first..last) over the ranges, plus the weighted breaks, is at most `side`.

    `weights` gives the coefficients of the machine's breaks from their ends a and b.
    """

    machine: int
    tasks: Ints
    first: Ints
    last: Ints
    side: int = 1
    weights: Callable[[Ints, Ints], Any] | None = None


class Point:
    """The LP values of one machine."""

    def __init__(self, shop: EnergyShop, m: int, x: Floats, breaks: Breaks, z: Floats) -> None:
        self.machine, self.horizon, self.tasks = m, shop.horizon, tasks_on(shop, m)
        self.s, self.p = shop.setup[self.tasks], shop.processing[self.tasks]
        self._before = np.pad(np.cumsum(x[self.tasks], axis=1), ((0, 0), (1, 0)))
        used = (breaks.machine == m) & (z > 1e-9)
        self.a, self.b, self.z = breaks.begin[used], breaks.end[used], z[used]

    def share(self, k: int | Ints, first: Ints, last: Ints) -> Floats:
        """X(the machine's k-th task; first..last)."""
        first, stop = first.clip(0, self.horizon), (last + 1).clip(0, self.horizon)
        total: Floats = np.maximum(self._before[k, stop] - self._before[k, first], 0.0)
        return total


def break_cliques(point: Point) -> Iterator[Cut]:
    """For a task o and periods u <= v:

        X(o; u-p+1..v+s) + sum over other i of X(i; v-p_i+1..u+s_i) + sum of z over a <= u, b > v
        <= 1

    Task o touches u..v, and each other term covers all of it.
    """
    k = np.arange(len(point.tasks))[:, None, None]
    s, p = point.s[k], point.p[k]
    u = np.arange(point.horizon)[:, None]
    v = np.minimum(u + np.arange(1, _LONGEST_CLIQUE), point.horizon - 1)
    resting = np.zeros(v.shape)
    for a, b, z in zip(point.a, point.b, point.z, strict=True):
        resting[a:b] += z * (v[a:b] < b)
    covering, touching = point.share(k, v - p + 1, u + s), point.share(k, u - p + 1, v + s)
    for o, left in enumerate(touching - covering + covering.sum(axis=0) + resting):
        for row, column in _peaks(left - 1):
            yield _break_clique(point, o, row, int(v[row, column]))


def _break_clique(point: Point, o: int, u: int, v: int) -> Cut:
    is_o = np.arange(len(point.tasks)) == o
    first, last = np.where(is_o, u, v) - point.p + 1, np.where(is_o, v, u) + point.s
    return Cut(point.machine, point.tasks, first, last, weights=lambda a, b: (a <= u) & (b > v))


def pair_cliques(point: Point) -> Iterator[Cut]:
    """For tasks o, i and any t, u:  X(o; t-p_o-s_i+1..u) + X(i; u-p_i-s_o+1..t) <= 1.

    With both starts in these ranges, neither task ends before the other's setup.
    """
    s, p, t = point.s, point.p, np.arange(point.horizon)[:, None]
    for o in range(len(point.tasks)):
        for i in range(o):
            u = t + np.arange(1 - p[o] - s[i], p[i] + s[o])
            left = point.share(o, t - p[o] - s[i] + 1, u) + point.share(i, u - p[i] - s[o] + 1, t)
            for row, column in _peaks(left - 1, most=1):
                last = np.array([u[row, column], row])
                first = last[::-1] - p[[o, i]] - s[[i, o]] + 1
                yield Cut(point.machine, point.tasks[[o, i]], first, last)


def covers(point: Point) -> Iterator[Cut]:
    """For a set I of tasks, d >= max L - 1 over I, and the H = d + sum of L over I periods from t:

        sum over I of X(o; t+s..t+H-p) + sum over other i with L > d of X(i; t+d+1-p..t+H-d-1+s)
        + sum of floor(overlap / (d+1)) z <= |I|

    A task of I counts if it lies inside. Each other unit takes d + 1 of the periods, and so
    leaves no room for one task of I. The sets grow greedily from single tasks.
    """
    count, seen = len(point.tasks), set()
    for seed in range(count if count <= _MOST_TASKS_FOR_COVERS else 0):
        best, members = _best_cover(point, [seed]), [seed]
        while others := [k for k in range(count) if k not in members]:
            grown = {k: _best_cover(point, [*members, k]) for k in others}
            k = max(grown, key=lambda k: grown[k][0])
            if grown[k][0] <= best[0] + 1e-6:
                break
            best, members = grown[k], [*members, k]
        if best[0] > _LEAST_VIOLATION and (key := frozenset(members)) not in seen:
            seen.add(key)
            yield cover(point, members, *best[1:])


def cover(point: Point, members: list[int], t: int, d: int) -> Cut:
    first, last, end = _cover_ranges(point, members, np.array(t), np.array(d))

    def weights(a: Ints, b: Ints) -> Ints:
        return _overlap(a, b, t, end) // (d + 1)

    return Cut(point.machine, point.tasks, first, last, len(members), weights)


def _cover_ranges(point: Point, members: list[int], t: Ints, d: Ints) -> tuple[Ints, Ints, Ints]:
    """The first and last start that counts, with the tasks on the last axis; and t + H."""
    s, p = point.s, point.p
    is_member = np.zeros(len(s), dtype=bool)
    is_member[members] = True
    end = t + d + (s + p)[members].sum()
    first = np.where(is_member, t + s, t + d + 1 - p)
    last = np.where(is_member, end - p, np.where(s + p > d, end - d - 1 + s, -1))
    return first, last, end


def _best_cover(point: Point, members: list[int]) -> tuple[float, int, int]:
    """The largest violation for this set, with its t and d."""
    lengths = point.s + point.p
    # Between two task lengths, a larger d only widens the interval; the extremes are tried.
    steps = np.unique(lengths[lengths >= lengths[members].max()]) - 1
    t, d = np.arange(point.horizon)[:, None, None], steps[:, None]
    first, last, end = _cover_ranges(point, members, t, d)
    left = point.share(np.arange(len(lengths)), first, last).sum(axis=2)
    left += (_overlap(point.a, point.b, t, end) // (d + 1)) @ point.z
    row, column = np.unravel_index(left.argmax(), left.shape)
    return float(left[row, column]) - len(members), int(row), int(steps[column])


def _overlap(a: Ints, b: Ints, begin: int | Ints, end: int | Ints) -> Ints:
    periods: Ints = np.minimum(b, end) - np.maximum(a, begin)
    return periods.clip(0)


def _peaks(violation: Floats, most: int = _CUTS_PER_TASK) -> Iterator[tuple[int, int]]:
    """The largest violations, from rows that lie apart."""
    by_row = violation.max(axis=1)
    for _ in range(most):
        row = int(by_row.argmax())
        if by_row[row] <= _LEAST_VIOLATION:
            return
        yield row, int(violation[row].argmax())
        by_row[max(row - 2, 0) : row + 3] = 0


FAMILIES: dict[str, tuple[Callable[[Point], Iterator[Cut]], ...]] = {
    "cliques": (break_cliques, pair_cliques),
    "covers": (covers,),
}
