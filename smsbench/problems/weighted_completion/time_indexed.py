"""The time-indexed model: a binary for each job and start time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, expand
from smsbench.mip import Mip
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.limits import require_full_model
from smsbench.problems.weighted_completion.units import rescale


@dataclass(frozen=True)
class Columns:
    """Column c lets `job[c]` start at the time `start[c]`, which is in period `start[c] + 1`.

    They are sorted by start, then by job. All times of `jobs` are whole.
    """

    jobs: Instance
    job: Ints
    start: Ints

    @staticmethod
    def of(jobs: Instance) -> "Columns":
        times = np.arange(int(jobs.horizon))[:, None]
        fits = (times >= jobs.releases) & (times + jobs.processing <= jobs.horizon)
        start, job = np.divmod(np.flatnonzero(fits), jobs.count)
        return Columns(jobs, job, start)

    def __len__(self) -> int:
        return len(self.job)

    def only(self, kept: Bools) -> "Columns":
        return Columns(self.jobs, self.job[kept], self.start[kept])

    @cached_property
    def lengths(self) -> Ints:
        """By job."""
        return self.jobs.processing.astype(np.int64)

    @cached_property
    def end(self) -> Ints:
        return self.start + self.lengths[self.job]

    @cached_property
    def cost(self) -> Floats:
        return self.jobs.weights[self.job] * self.end

    def mean_starts(self, point: Floats) -> Floats:
        return np.bincount(self.job, point * self.start, self.jobs.count).astype(float)

    def point_of(self, starts: Floats) -> Floats:
        return np.asarray(self.start == starts[self.job], dtype=float)

    def crowded_times(self) -> Ints:
        """The start times that an end follows before the next start.

        At any other time, the columns that run all run at one of these too.
        """
        starts = np.unique(self.start)
        return starts[np.unique(np.searchsorted(starts, self.end) - 1)]

    def nonzeros(self, times: Ints) -> int:
        covered = np.searchsorted(times, self.end) - np.searchsorted(times, self.start)
        return int(covered.sum()) + len(self)

    def model(self, times: Ints | None = None) -> Mip:
        """Each job starts once, and at most one runs in the period after each of `times`."""
        times = np.arange(int(self.jobs.horizon)) if times is None else times
        count, size = self.jobs.count, len(self)
        first = np.searchsorted(times, self.start)
        column, period = expand(first, np.searchsorted(times, self.end) - first)
        entries = (np.append(self.job, count + period), np.append(np.arange(size), column))
        rows = count + len(times)
        pairs = zip(self.job.tolist(), self.start.tolist(), strict=True)
        return Mip(
            name="weighted_completion",
            matrix=sparse.csr_array((np.ones(len(entries[0])), entries), shape=(rows, size)),
            row_lower=np.append(np.ones(count), np.full(len(times), -np.inf)),
            row_upper=np.ones(rows),
            row_names=(
                *(f"once_{j + 1}" for j in range(count)),
                *(f"period_{t + 1}" for t in times.tolist()),
            ),
            cost=self.cost.copy(),
            col_lower=np.zeros(size),
            col_upper=np.ones(size),
            integer=np.ones(size, dtype=bool),
            semicontinuous=np.zeros(size, dtype=bool),
            col_names=tuple(f"x_{j + 1}_{t + 1}" for j, t in pairs),
        )


def time_indexed(instance: Instance) -> Mip:
    """Period 1 begins at the first release; its length is the largest that divides all times."""
    units = rescale(instance)
    require_full_model(units)
    columns = Columns.of(units.jobs)
    ends = units.origin + units.time_unit * columns.end
    return replace(columns.model(), cost=instance.weights[columns.job] * ends)
