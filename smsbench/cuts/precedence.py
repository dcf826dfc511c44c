"""The `precedence` family (Wijfjes 2022), with the terms of all other jobs."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs, most_violated
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine
from smsbench.structure.literals import TRUE


class Precedence(OnSureJobs):
    """The jobs between two others keep them apart.

    For each fixed order i before j:

        S_j >= C_i + sum_k p_k (y_ik + y_kj - 1)

    As i precedes j, the bracket is 1 if k runs between them and 0 if it does not.
    """

    exact = True
    upfront = False

    def timelines(self, machine: Machine) -> list[Timeline]:
        return [timeline.plain(machine)] if (machine.order == TRUE).any() else []

    def candidates(self, line: Timeline, most: int) -> Candidates:
        fixed = line.order == TRUE
        keys = np.argwhere(fixed)
        # Close pairs first: along a chain, the rows of neighbours add up to those of the others.
        place = fixed.sum(axis=0)
        distance = place[keys[:, 1]] - place[keys[:, 0]]
        return Candidates(keys[np.argsort(distance, kind="stable")], len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        p = line.lengths
        i, j, k = keys[:, [0]], keys[:, [1]], np.arange(len(line))

        left = Inequalities(len(keys), line)
        left.add_starts(1, j)
        left.add_starts(-1, i)
        left.subtract_between(p[k], i, k, j)
        return left.at_least(p[i])

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        p, start, y = line.lengths, line.starts(point), line.orders(point)
        # The sum over k, with the terms that `subtract_between` leaves out set to zero.
        possible = (line.order.T != TRUE) & ~np.eye(len(line), dtype=bool)
        between = (p * y) @ possible + (p * possible) @ (y - possible)
        violation = ((start + p)[:, None] + between - start) * (line.order == TRUE)
        keys = most_violated(violation, MIN_VIOLATION * p.mean(), 2 * len(line))
        return self.rows(line, keys) if len(keys) else None
