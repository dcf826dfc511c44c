"""Machines that share their columns, as in a shop where jobs may not wait.

There a job has one time, and each of its operations lies at a fixed distance from it. So two jobs
have a disjunction for each machine that they share. Those of one machine are told by their gaps:
`w_ij = a_i + b_j` for one set of offsets, which any three of its jobs determine.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.recognition.offsets import Offsets
from smsbench.structure.literals import FALSE, negate
from smsbench.structure.machine import MIN_LENGTH

_TOLERANCE = 1e-7
_MOST_STEPS = 300_000


class Stage(NamedTuple):
    tasks: Ints
    offsets: Offsets
    order: Ints
    gaps: Floats


class _Way(NamedTuple):
    """A disjunction seen from one of its tasks: the gap if that one leads, and if it follows."""

    number: int
    ahead: float
    behind: float
    literal: int


_Intervals = dict[int, tuple[float, float]]


class StageFinder:
    """Line k of the arrays is a disjunction: its two tasks, its gaps and its first literal."""

    def __init__(self, tasks: Ints, gaps: Floats, literals: Ints) -> None:
        self._ways: dict[int, dict[int, list[_Way]]] = defaultdict(lambda: defaultdict(list))
        self._seeds, self._steps_left = [], _MOST_STEPS
        lines = zip(
            tasks.tolist(), gaps.tolist(), literals.tolist(), negate(literals).tolist(), strict=True
        )
        for k, ((i, j), (ahead, behind), literal, other) in enumerate(lines):
            self._ways[i][j].append(way := _Way(k, ahead, behind, literal))
            self._ways[j][i].append(_Way(k, behind, ahead, other))
            self._seeds.append((i, j, way))

    def stages(self) -> Iterator[Stage]:
        """For each disjunction that no stage holds yet, the largest stage around it."""
        held: set[int] = set()
        for i, j, way in self._seeds:
            if way.number not in held and self._steps_left > 0:
                grown = (self._grown(start) for start in self._triangles(i, j, way))
                if intervals := max(grown, key=len, default=None):
                    yield self._stage(intervals, held)

    def _triangles(self, i: int, j: int, ij: _Way) -> Iterator[_Intervals]:
        """The intervals of i and j, for each length of i that some third job bears out."""
        lengths = set()
        for k in sorted(self._ways[i].keys() & self._ways[j].keys()):
            for ik, jk in itertools.product(self._ways[i][k], self._ways[j][k]):
                self._steps_left -= 1
                if (
                    abs(ij.ahead + jk.ahead + ik.behind - ik.ahead - jk.behind - ij.behind)
                    < _TOLERANCE
                ):
                    lengths.add(round(ij.ahead + ik.behind - jk.behind, 9))
        for a in sorted(lengths):
            if MIN_LENGTH <= a <= ij.ahead + ij.behind - MIN_LENGTH:
                yield {i: (a, 0.0), j: (ij.behind, ij.ahead - a)}

    def _grown(self, intervals: _Intervals) -> _Intervals:
        first, (a, b) = next(iter(intervals.items()))
        for k, ways in self._ways[first].items():
            for way in ways:
                own = (way.behind - b, way.ahead - a)
                if (
                    k not in intervals
                    and sum(own) >= MIN_LENGTH
                    and all(self._between(k, own, *other) for other in intervals.items())
                ):
                    intervals[k] = own
        return intervals if len(intervals) > 2 else {}

    def _between(
        self, i: int, own: tuple[float, float], j: int, other: tuple[float, float]
    ) -> _Way | None:
        self._steps_left -= 1
        for way in self._ways[i].get(j, ()):
            if (
                abs(way.ahead - own[0] - other[1]) + abs(way.behind - other[0] - own[1])
                < _TOLERANCE
            ):
                return way
        return None

    def _stage(self, intervals: _Intervals, held: set[int]) -> Stage:
        tasks = sorted(intervals)
        order, gaps = np.full((len(tasks),) * 2, FALSE), np.full((len(tasks),) * 2, np.inf)
        for (m, i), (n, j) in itertools.permutations(enumerate(tasks), 2):
            way = self._between(i, intervals[i], j, intervals[j])
            assert way is not None
            order[m, n], gaps[m, n] = way.literal, way.ahead
            held.add(way.number)
        a = np.array([intervals[task][0] for task in tasks])
        b = (gaps - a[:, None]).min(axis=0)
        # Gaps leave a common shift open. Some job is taken to begin on this machine.
        return Stage(np.array(tasks), Offsets(a + b.max(), b - b.max()), order, gaps)
