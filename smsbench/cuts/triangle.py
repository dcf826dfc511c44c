"""The `triangle` family: the three-cycle rows of the linear ordering problem."""

import math

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs, most_violated
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine

_ROWS_PER_JOB = 10


class Triangle(OnSureJobs):
    """Jobs of positive length cannot run in a circle:

        y_ij + y_jk + y_ki <= 2

    With a fixed order in it, this links two binaries.
    """

    exact = True
    upfront = False

    def timelines(self, machine: Machine) -> list[Timeline]:
        return [timeline.plain(machine)] if len(machine) > 2 else []

    def candidates(self, line: Timeline, most: int) -> Candidates:
        """Triples with close release dates first. Of n^3 / 3, the rest is never listed."""
        jobs, n = np.argsort(line.releases, kind="stable"), len(line)
        parts, count = [], 0
        for span in range(2, n):
            first, step = (a.ravel() for a in np.meshgrid(np.arange(n - span), np.arange(1, span)))
            triples = jobs[np.column_stack([first, first + step, first + span])]
            parts += [triples, triples[:, ::-1]]
            count += 2 * len(triples)
            if count > most:
                break
        return Candidates(np.vstack(parts), 2 * math.comb(n, 3))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        left = Inequalities(len(keys), line)
        left.add_orders(-1, keys, np.roll(keys, -1, axis=1))
        return left.at_least(-2)

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """For each pair i < j, the worst circle through a third job above i."""
        y, n = line.orders(point), len(line)
        violation, third = np.zeros((n, n)), np.zeros((n, n), dtype=np.int64)
        for i in range(n - 2):
            rest = slice(i + 1, n)
            back_to_i = y[rest, rest] + y[rest, i]
            third[i, rest] = i + 1 + back_to_i.argmax(axis=1)
            violation[i, rest] = y[i, rest] + back_to_i.max(axis=1) - 2
        pairs = most_violated(violation, MIN_VIOLATION, _ROWS_PER_JOB * n)
        keys = np.column_stack([pairs, third[tuple(pairs.T)]])
        return self.rows(line, keys) if len(keys) else None
