"""A solution of the master LP, in the variables of the arcs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.problems.parallel_tardiness.grid import Grid
from smsbench.problems.parallel_tardiness.network import Arcs, Path


@dataclass(frozen=True)
class Point:
    """The arcs with a positive value `x`, in order of time. A set of jobs is an int's bits."""

    grid: Grid
    arcs: Arcs
    x: Floats

    @staticmethod
    def of(grid: Grid, paths: Sequence[Path], shares: Floats) -> "Point":
        arcs, owner = Arcs.along(paths, grid.p)
        keys = (arcs.time * (grid.n + 1) + arcs.after) * (grid.n + 1) + arcs.before
        _, distinct, which = np.unique(keys, return_index=True, return_inverse=True)
        x = np.bincount(which, shares[owner]).astype(np.float64)
        return Point(grid, Arcs._make(each[distinct] for each in arcs), x)

    @cached_property
    def mean_starts(self) -> Floats:
        sums = np.bincount(self.arcs.after, self.x * self.arcs.time, self.grid.n + 1)
        return sums[:-1].astype(np.float64)

    @cached_property
    def neighbours(self) -> list[int]:
        """In the support graph, which joins two jobs if one ever follows the other."""
        n = self.grid.n
        neighbours = [0] * n
        for i, j in zip(self.arcs.before.tolist(), self.arcs.after.tolist(), strict=True):
            if i < n and j < n:
                neighbours[i] |= 1 << j
                neighbours[j] |= 1 << i
        return neighbours

    def component(self, job: int, jobs: int) -> int:
        """Those of `jobs` that the support graph connects to `job` without leaving the set."""
        reached = waiting = 1 << job
        while waiting:
            j = waiting.bit_length() - 1
            new = self.neighbours[j] & jobs & ~reached
            reached, waiting = reached | new, (waiting ^ 1 << j) | new
        return reached

    @cached_property
    def starting_sets(self) -> list[int]:
        """For each k, the component of the k-th job to end among the first k."""
        sets, earlier = [], 0
        for j in np.argsort(self.mean_starts + self.grid.p[:-1]).tolist():
            earlier |= 1 << j
            sets.append(self.component(j, earlier))
        return sets

    def members(self, sets: Sequence[int]) -> Bools:
        """By [set, job], with a column for the dummy."""
        width = self.grid.n // 8 + 1
        packed = np.frombuffer(b"".join(s.to_bytes(width, "little") for s in sets), np.uint8)
        bits = np.unpackbits(packed.reshape(-1, width), 1, self.grid.n + 1, bitorder="little")
        return bits.astype(bool)
