"""The `subset` family (Queyranne 1993), and `parallel` for several machines."""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs, most_violated
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine, Structure
from smsbench.structure.pools import pools_of


class Subset(OnSureJobs):
    """The work of a set of jobs has its centre no earlier than if it ran without a break.

    For a set U with P = sum_U p_j:

        sum_U p_j S_j >= P min_U r_j + (P^2 - sum_U p_j^2) / 2

    Rows are divided by about the mean length in U, to stay in units of time.
    """

    exact = True
    upfront = False

    def timelines(self, machine: Machine) -> list[Timeline]:
        return timeline.from_starts(machine) + timeline.from_ends(machine)

    def views(self, structure: Structure) -> list[Timeline]:
        tours = [paths.tasks for paths in structure.paths if paths.most == 1]
        return super().views(structure) + [line for t in tours for line in timeline.of_tasks(t, 1)]

    def candidates(self, line: Timeline, most: int) -> Candidates:
        """Of the exponentially many sets, all jobs from each release date on."""
        keys = line.thresholds()[:, None]
        return Candidates(keys, len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        return _rows_of_sets(line, line.releases >= line.releases[keys])

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """For each threshold, the most violated set is a prefix of the later jobs by midpoint."""
        midpoint = line.starts(point) + line.lengths / 2
        jobs = np.argsort(midpoint, kind="stable")
        threshold = line.releases[line.thresholds()][:, None]
        eligible = line.releases[jobs] >= threshold
        p = line.lengths[jobs] * eligible
        total = np.cumsum(p, axis=1)
        violation = total**2 / (2 * line.capacity) - np.cumsum(
            p * (midpoint[jobs] - threshold), axis=1
        )
        tolerance = MIN_VIOLATION * line.lengths.mean() ** 2
        lines = most_violated(violation.max(axis=1), tolerance, len(line))[:, 0]
        if len(lines) == 0:
            return None
        in_prefix = np.arange(len(line)) <= violation[lines].argmax(axis=1)[:, None]
        members = np.zeros((len(lines), len(line)), dtype=bool)
        members[:, jobs] = eligible[lines] & in_prefix
        return _rows_of_sets(line, np.unique(members, axis=0))


class Parallel(Subset):
    """For operations that share k machines, with their shortest lengths, P^2 is divided by k
    (Queyranne and Schulz 1994)."""

    def views(self, structure: Structure) -> list[Timeline]:
        pools = pools_of(structure)
        return [line for pool in pools for line in timeline.of_tasks(pool.tasks, pool.capacity)]


def _rows_of_sets(line: Timeline, members: Bools) -> Rows:
    p = line.lengths * members
    total = p.sum(axis=1, keepdims=True)
    r = np.where(members, line.releases, np.inf).min(axis=1, keepdims=True)
    # A power of two divides without rounding.
    scale = 2 ** np.round(np.log2(total / members.sum(axis=1, keepdims=True)))

    left = Inequalities(len(members), line)
    left.add_starts(p / scale, np.arange(len(line)))
    waiting = (total**2 / line.capacity - (p**2).sum(axis=1, keepdims=True)) / 2
    return left.at_least((total * r + waiting) / scale)
