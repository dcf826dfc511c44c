"""The `tighten` family: each disjunction with the smallest big-M that the windows allow."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs, most_violated
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine
from smsbench.structure.literals import is_constant

_LARGEST_M = 1e6  # in workloads; beyond it a bound is a stand-in for "none"


class Tighten(OnSureJobs):
    """For each open order i before j, with the setup s_ij and M = d_i + s_ij - r_j:

        S_j >= C_i + s_ij - M (1 - y_ij)

    With y_ij = 0 this only says that S_j - C_i >= r_j - d_i.
    """

    exact = True
    upfront = False

    def timelines(self, machine: Machine) -> list[Timeline]:
        return [timeline.plain(machine)] if np.isfinite(machine.deadlines).any() else []

    def candidates(self, line: Timeline, most: int) -> Candidates:
        big_m = _big_m(line)
        keys = most_violated(-big_m, -np.inf, big_m.size)
        return Candidates(keys, len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        i, j = keys[:, [0]], keys[:, [1]]
        setup = line.machine.setups[i, j]
        big_m = line.machine.deadlines[i] + setup - line.releases[j]

        left = Inequalities(len(keys), line)
        left.add_starts(1, j)
        left.add_starts(-1, i)
        left.add_orders(-big_m, i, j)
        return left.at_least(line.lengths[i] + setup - big_m)

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        start, big_m = line.starts(point), _big_m(line)
        usable = np.isfinite(big_m)
        relief = np.where(usable, big_m, 0) * (1 - line.orders(point))
        violation = (start + line.lengths)[:, None] + line.machine.setups - relief - start
        keys = most_violated(violation * usable, MIN_VIOLATION * line.lengths.mean(), 4 * len(line))
        return self.rows(line, keys) if len(keys) else None


def _big_m(line: Timeline) -> Floats:
    """Infinite where there is no row to write."""
    big_m = line.machine.deadlines[:, None] + line.machine.setups - line.releases
    usable = ~is_constant(line.order) & (big_m > 0) & (big_m <= _LARGEST_M * line.lengths.sum())
    return np.where(usable, big_m, np.inf)
