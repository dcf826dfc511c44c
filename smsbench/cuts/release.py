"""`release` (Wijfjes 2022, after Nemhauser and Savelsbergh 1992) and its mirror `deadline`."""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs, work_between
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine

# A release date this many workloads away is a stand-in for "none", and would make a new big-M.
_FAR = 1e6


class Release(OnSureJobs):
    """A job starts after the work that runs between a release date and itself.

    For a threshold job i and a job j:

        S_j >= min(r_i, r_j) + max(0, r_i - r_j) y_ij
               + sum_k late_k y_kj + sum_k early_k (y_ik + y_kj - 1)

    late_k = clip(r_k + p_k - r_i, 0, p_k) is the part of k that must run after r_i, and early_k
    the rest. If k precedes j, its late part lies between r_i and S_j. If k runs between i and j,
    so does its early part. Either event, or y_ij = 1, puts S_j behind r_i; otherwise S_j >= r_j.
    Any term of the last sum may be left out, so separation keeps just the positive ones.
    """

    exact = True
    upfront = False

    def timelines(self, machine: Machine) -> list[Timeline]:
        return timeline.from_starts(machine)

    def candidates(self, line: Timeline, most: int) -> Candidates:
        jobs, thresholds = line.by_release(), _threshold_ranks(line)
        rank_i, rank_j = (a.ravel() for a in np.meshgrid(thresholds, np.arange(len(jobs))))
        order = np.argsort(_priority(rank_i, rank_j, len(jobs)), kind="stable")
        i, j = jobs[rank_i[order]], jobs[rank_j[order]]
        return Candidates(np.column_stack([i, j])[_near(line, i, j)], len(jobs) ** 2)

    def rows(self, line: Timeline, keys: Ints, early_terms: Bools | bool = True) -> Rows:
        p, r = line.lengths, line.releases
        i, j, k = keys[:, [0]], keys[:, [1]], np.arange(len(line))
        late = _late_parts(line, i)
        early = p[k] - late

        left = Inequalities(len(keys), line)
        left.add_starts(1, j)
        left.add_orders(-np.maximum(0, r[i] - r[j]), i, j)
        left.add_orders(-late, k, j)
        left.subtract_between(early * early_terms, i, k, j)
        return left.at_least(np.minimum(r[i], r[j]))

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """For each job, the threshold that it violates most."""
        p, r, y = line.lengths, line.releases, line.orders(point)
        j = line.by_release()
        i = j[_threshold_ranks(line)][:, None]
        late = _late_parts(line, i)
        work = late @ y + work_between(p - late, y[i[:, 0]], y)
        bound = np.minimum(r[i], r[j]) + np.maximum(0, r[i] - r[j]) * y[i, j] + work[:, j]
        violation = np.where(_near(line, i, j), bound - line.starts(point)[j], 0)
        violated = violation.max(axis=0) > MIN_VIOLATION * p.mean()
        if not violated.any():
            return None
        i, j = i[violation.argmax(axis=0)[violated], 0], j[violated]
        return self.rows(line, np.column_stack([i, j]), y[i] + y[:, j].T > 1 + 1e-9)


class Deadline(Release):
    """`release` with time reversed: a job ends before the work between itself and a deadline.

    With the makespan as the anchor, the deadlines are the jobs' tails.
    """

    def timelines(self, machine: Machine) -> list[Timeline]:
        return timeline.from_ends(machine)


def _late_parts(line: Timeline, i: Ints) -> Floats:
    return np.clip(line.releases - line.releases[i] + line.lengths, 0, line.lengths)


def _near(line: Timeline, i: Ints, j: Ints) -> Bools:
    return np.asarray(line.releases[i] - line.releases[j] <= _FAR * line.lengths.sum())


def _threshold_ranks(line: Timeline) -> Ints:
    """Places in `by_release`. At the earliest date of all nothing is early, so one job will do."""
    r = line.releases[line.by_release()]
    return np.flatnonzero((r > line.releases.min()) | (np.arange(len(r)) == 0))


def _priority(rank_i: Ints, rank_j: Ints, count: int) -> Ints:
    """The first threshold for all jobs, then thresholds close before the job's own release."""
    distance = rank_j - rank_i
    return np.where(rank_i == 0, -1, np.where(distance >= 0, distance, count - distance))
