"""The four time-indexed models.

y[j, t] = 1 if job j ends at t, and z[j, t] = 1 if it has ended by t. Capacity is either

    R:  sum over j of y[j, t] + ... + y[j, t + p_j - 1] <= m             for t = 1..T, or
    F:  sum over j of y[j, p_j] = m,  sum y[j, t] >= sum y[j, t + p_j]   for t = 1..T.

A model's name is its form of capacity and then its variables.
"""

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, expand
from smsbench.mip.model import Matrix, Mip
from smsbench.problems.parallel_tardiness.grid import Grid, require_size

_MOST_NONZEROS = 30_000_000
_MOST_COLUMNS = 1_000_000


class TimeIndexed:
    """A column for each end time that `allowed[j, t]` permits, in order of job and time."""

    def __init__(self, grid: Grid, name: str, allowed: Bools | None = None) -> None:
        if allowed is None:
            allowed = np.arange(grid.horizon + 1) >= grid.p[:-1, None]
        self.grid, self.name = grid, name
        self.job, self.end = np.nonzero(allowed)
        count = len(self.job)
        require_size(grid.n, grid.horizon, count, _MOST_COLUMNS, "binaries")
        if name == "ry":
            entries = int(grid.p[self.job].sum())
            require_size(grid.n, grid.horizon, entries, _MOST_NONZEROS, "nonzeros")
        self._is_cumulative = name[1] == "z"
        self._is_first = np.diff(self.job, prepend=-1) > 0
        later = np.flatnonzero(~self._is_first & self._is_cumulative)
        previous = sparse.csr_array((np.ones(len(later)), (later, later - 1)), (count, count))
        self.to_y: Matrix = sparse.csr_array(sparse.eye_array(count) - previous)

    def build(self, costs: Floats, offset: float = 0.0) -> Mip:
        """`costs[j, t]` is that of job j if it ends at t. Names count the jobs from 1."""
        grid, count = self.grid, len(self.job)
        numbers = grid.jobs.places + 1
        pairs = zip(numbers[self.job].tolist(), self.end.tolist(), strict=True)
        names = [f"{self.name[1]}_{j}_{t}" for j, t in pairs]
        mip = Mip(
            name=self.name,
            matrix=self._incidence(self.job, grid.n) @ self.to_y,
            row_lower=np.ones(grid.n),
            row_upper=np.ones(grid.n),
            row_names=tuple(f"once_{j}" for j in numbers),
            cost=np.asarray(self.to_y.T @ costs[self.job, self.end]),
            col_lower=np.zeros(count),
            col_upper=np.ones(count),
            integer=np.ones(count, dtype=bool),
            semicontinuous=np.zeros(count, dtype=bool),
            col_names=tuple(names),
            offset=offset,
        )
        if self._is_cumulative:
            later = np.flatnonzero(~self._is_first)
            sides = np.zeros(len(later)), np.full(len(later), np.inf)
            mip = mip.with_rows(self.to_y[later], *sides, [f"stays_{names[k]}" for k in later])
        return self._with_resource_rows(mip) if self.name[0] == "r" else self._with_flow_rows(mip)

    def y(self, point: Floats) -> Floats:
        return np.asarray(self.to_y @ point)

    def starts(self, point: Floats) -> Floats:
        """Of the jobs, in periods."""
        weighted = self.y(point) * (self.end - self.grid.p[self.job])
        return np.bincount(self.job, weighted, self.grid.n).astype(np.float64)

    def _with_resource_rows(self, mip: Mip) -> Mip:
        grid = self.grid
        begin = self.end - grid.p[self.job]
        # The load rises only where a job may start, so the other periods need no row.
        periods = np.unique(begin)
        first, past = np.searchsorted(periods, begin), np.searchsorted(periods, self.end)
        if self._is_cumulative:
            # A job runs if it has started and not ended. z[k] tells each until z[k + 1] takes over.
            is_last = np.append(self._is_first[1:], True)
            next_first, next_past = (
                np.where(is_last, len(periods), np.roll(each, -1)) for each in (first, past)
            )
            rows = _spans(first, next_first, len(periods)) - _spans(past, next_past, len(periods))
        else:
            rows = _spans(first, past, len(periods))
        sides = np.full(len(periods), -np.inf), np.full(len(periods), float(grid.m))
        return mip.with_rows(rows, *sides, [f"capacity_{t + 1}" for t in periods])

    def _with_flow_rows(self, mip: Mip) -> Mip:
        grid = self.grid
        begin = self.end - grid.p[self.job]
        ending, starting = (self._incidence(t, grid.horizon + 1) for t in (self.end, begin))
        times = np.union1d(begin, [0])
        lower, upper = np.where(times, -np.inf, grid.m), np.where(times, 0.0, grid.m)
        rows = (starting - ending)[times] @ self.to_y
        return mip.with_rows(rows, lower, upper, [f"flow_{t}" for t in times])

    def _incidence(self, rows: Ints, count: int) -> Matrix:
        return _spans(rows, rows + 1, count)


def _spans(first: Ints, past: Ints, rows: int) -> Matrix:
    """Column k has ones from row `first[k]` to before row `past[k]`."""
    column, row = expand(first, past - first)
    return sparse.csr_array((np.ones(len(row)), (row, column)), shape=(rows, len(first)))
