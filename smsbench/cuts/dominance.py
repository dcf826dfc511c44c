"""The `dominance` family (Wijfjes 2022). It can remove the optimum."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import Candidates, OnSureJobs
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine


class Dominance(OnSureJobs):
    """A job does not go first if another could be finished before its release.

    With alpha = min_k (r_k + p_k), for each j with r_j >= alpha:

        sum_{i : r_i < alpha} y_ij >= 1

    Some optimum obeys this only if the machine stands alone and no cost falls with time.
    """

    exact = False
    upfront = True

    def timelines(self, machine: Machine) -> list[Timeline]:
        return [timeline.plain(machine)]

    def candidates(self, line: Timeline, most: int) -> Candidates:
        alpha = _earliest_end(line)
        keys = np.argwhere((line.releases >= alpha) & np.isfinite(alpha))
        return Candidates(keys, len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        i, j = np.flatnonzero(line.releases < _earliest_end(line)), keys[:, [0]]

        left = Inequalities(len(keys), line)
        left.add_orders(1, i, j)
        return left.at_least(1)

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """Nothing: the few rows are in the model from the start."""
        return None


def _earliest_end(line: Timeline) -> float:
    return float((line.releases + line.lengths).min())
