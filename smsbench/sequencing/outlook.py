"""Bounds from a relaxation in which a job may run any number of times, and earns a prize each time.

On a grid of periods, the best such run from each job and period on is a shortest path. No job may
follow itself, or come back after just one other. Subgradient steps move the prizes until each job
runs about once. This is the Lagrangian state-space relaxation of Abdul-Razaq and Potts.
"""

import math
from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled, inlined
from smsbench.search import Clock
from smsbench.sequencing.bounds import TOLERANCE
from smsbench.sequencing.job_set import COST, FROM, NO_OUTLOOK, SLOPE, UNTIL, JobSet, Outlook

_MOST_ARCS = 2e6  # machines times pairs of jobs times periods
_MOST_PERIODS = 2000
_PATIENCE, _SHRINKING, _SMALLEST_STEP, _MOMENTUM = 12, 0.6, 0.005, 0.7
_END = -1


class _Grid(NamedTuple):
    """One machine. Its tables are by period and job, or by two jobs; n is the depot."""

    cost: Floats  # the least for an end in the period
    closing: Floats  # of being the last job
    periods: Ints  # from the end of one job to that of the next
    price: Floats


class PrizeSearch:
    """`outlook` is the best so far, and `bound` what it gives for all solutions."""

    def __init__(self, jobs: JobSet) -> None:
        self.outlook, self.bound = NO_OUTLOOK, -math.inf
        self._jobs, self._size, self._idle = jobs, 1.0, 0
        self._grids, self._step, self._reach = _grids(jobs)
        own = [grid.cost.min(axis=0) + jobs.entry[m] for m, grid in enumerate(self._grids)]
        self._prizes = np.nan_to_num(np.min([jobs.skip, *own], axis=0), posinf=0.0)
        self._direction = np.zeros(len(jobs.skip))

    @property
    def is_settled(self) -> bool:
        return not self._grids or self._size < _SMALLEST_STEP or self.bound == math.inf

    def improve(self, cutoff: float, clock: Clock) -> None:
        while not (self.is_settled or self.bound > cutoff or clock.is_out):
            bound, surplus = self._evaluate()
            surplus[(surplus < 0) & (self._prizes >= self._jobs.skip)] = 0
            if not surplus.any() or bound == math.inf:
                self._size = 0.0
                return
            if self._idle >= _PATIENCE:
                self._size, self._idle = _SHRINKING * self._size, 0
            self._direction = _MOMENTUM * self._direction + (1 - _MOMENTUM) * surplus
            goal = cutoff if cutoff < math.inf else self.bound + 0.2 * abs(self.bound) + 1
            norm = max(float(self._direction @ self._direction), 0.1)
            move = self._size * (1 - _MOMENTUM) * (goal - bound) / norm * self._direction
            self._prizes = np.minimum(self._prizes - move, self._jobs.skip)

    def _evaluate(self) -> tuple[float, Floats]:
        """The bound at the present prizes, and how much too often each job runs."""
        n, prizes = len(self._prizes), self._prizes
        runs, tables = np.zeros(n), [np.empty(grid.closing.shape) for grid in self._grids]
        for grid, after in zip(self._grids, tables, strict=True):
            _shortest_paths(grid, prizes, after, runs)
        whole = np.array([after[0, n] for after in tables])
        rounding = 1e-12 * float(abs(prizes).sum())
        bound = float(whole.sum() + prizes.sum()) - rounding
        self._idle += 1
        if bound > self.bound:
            later = [whole[m + 1 :].sum() - rounding for m in range(len(whole))]
            after = np.array([t.T + rest for t, rest in zip(tables, later, strict=True)], order="C")
            zero = np.full(n + 1, self._jobs.origin)
            self.outlook = Outlook(after, prizes, zero, self._step, self._reach)
            self.bound, self._idle = bound, 0
        return bound, runs - 1


def load_outlook() -> None:
    """Compile or load the shortest paths."""
    table, periods = np.zeros((1, 1)), np.zeros((1, 0), dtype=np.int64)
    _shortest_paths(_Grid(np.zeros((1, 0)), table, periods, table), table[0], table, table[0])


def _grids(jobs: JobSet) -> tuple[list[_Grid], float, float]:
    """Also the length of a period and its reach. No grid if a job could take no period at all."""
    (machines, n), pieces = jobs.length.shape, jobs.pieces
    shape = (machines, n + 1, n + 1)
    setup, price = (jobs.setup, jobs.price) if jobs.setup.size else np.zeros((2, *shape))
    latest = setup[:, :n, n] if jobs.setup.size else np.full((machines, n), np.inf)
    gaps, price = setup[:, :, :n] + jobs.length[:, None, :], price.copy()
    price[:, np.arange(n), np.arange(n)] = np.inf
    task = np.repeat(np.arange(machines * n), np.diff(jobs.first_piece))
    is_arc = (price[:, :, :n] < np.inf) & (np.diff(jobs.first_piece).reshape(machines, 1, n) > 0)
    horizon = pieces[:, UNTIL].max(initial=jobs.origin + 1) - jobs.origin
    step = horizon / max(min(_MOST_ARCS / (machines * n * n), _MOST_PERIODS), 1)
    dates = np.concatenate([pieces[:, [FROM, UNTIL]].ravel(), latest[latest < np.inf]])
    if jobs.peak_weight:
        tails = np.append(jobs.tail, jobs.last_tail)
        tails = np.append(tails[np.isfinite(tails)], jobs.peak_floor - jobs.origin)
        dates = np.append(dates, jobs.origin + tails % 1)
    data, unit = np.append(gaps[is_arc], dates - jobs.origin), 0.0
    if not (data % 1).any() and abs(data).max(initial=0) < 2**53:
        unit = 1.0 if jobs.peak_weight else max(float(np.gcd.reduce(data.astype(np.int64))), 1.0)
        step = unit * math.ceil(step / unit)
    periods = np.where(is_arc, np.floor(gaps / step - (0 if unit else 1e-6)), 1).astype(np.int64)
    if (periods[:, :n] < 1).any():
        return [], step, step
    begin = jobs.origin + step * np.arange(int((horizon + TOLERANCE) / step + 1e-9) + 1)
    cost = np.full((machines, len(begin), n), np.inf)
    for piece, (machine, j) in zip(pieces, zip(*divmod(task, n), strict=True), strict=True):
        low, high = np.maximum(begin, piece[FROM]), np.minimum(begin + step - unit, piece[UNTIL])
        own = piece[COST] + piece[SLOPE] * ((high if piece[SLOPE] < 0 else low) - piece[FROM])
        own[low > high + TOLERANCE] = np.inf
        cost[machine, :, j] = np.minimum(cost[machine, :, j], own)
    grids = []
    for m in range(machines):
        peak = np.maximum(begin[:, None] + np.append(jobs.last_tail[m], -np.inf), jobs.peak_floor)
        closing = price[m, :, n] + jobs.peak_weight / machines * peak
        closing[:, :n][begin[:, None] > latest[m] + TOLERANCE] = np.inf
        arcs = np.where(is_arc[m], price[m, :, :n], np.inf)
        grids.append(_Grid(cost[m], closing, np.maximum(periods[m], 0), arcs))
    return grids, float(step), float(step - unit)


@compiled()
def _shortest_paths(grid: _Grid, prizes: Floats, after: Floats, runs: Floats) -> None:
    """Fill `after`, and count the jobs of the best path in `runs`.

    `value[b, j]` holds the best path on which j ends in period b or later, and the best with
    another job after j. `then` has those jobs, and `end` the periods in which j ends.
    """
    periods, n = grid.cost.shape
    value, then = np.empty((periods + 1, n + 1, 2)), np.empty((periods + 1, n + 1, 2), np.int64)
    end = np.empty((periods + 1, n + 1, 2), np.int64)
    for b in range(periods, -1, -1):
        for i in range(n + 1):
            for k in range(2):
                value[b, i, k], then[b, i, k], end[b, i, k] = np.inf, _END - k, b
                if b < periods:
                    value[b, i, k], then[b, i, k] = value[b + 1, i, k], then[b + 1, i, k]
                    end[b, i, k] = end[b + 1, i, k]
            if b == periods:
                continue
            after[b, i] = np.inf
            own = grid.cost[b, i] - prizes[i] if i < n else 0.0 if b == 0 else np.inf
            if own == np.inf:
                continue
            best, second, best_job, second_job = grid.closing[b, i], np.inf, _END, _END - 1
            for j in range(n):
                later = min(b + grid.periods[i, j], periods)
                cost = grid.price[i, j] + value[later, j, int(then[later, j, 0] == i)]
                if cost < best:
                    best, second, best_job, second_job = cost, best, j, best_job
                elif cost < second:
                    second, second_job = cost, j
            after[b, i] = best
            _keep_two_best(value[b, i], then[b, i], end[b, i], own + best, best_job, b)
            _keep_two_best(value[b, i], then[b, i], end[b, i], own + second, second_job, b)
    i, b, k = n, 0, 0
    while value[b, i, k] < np.inf and then[b, i, k] >= 0:
        j = then[b, i, k]
        b = end[b, i, k] + grid.periods[i, j]
        i, k = j, int(then[b, j, 0] == i)
        runs[j] += 1


@inlined
def _keep_two_best(value: Floats, then: Ints, end: Ints, cost: float, job: int, b: int) -> None:
    if cost < value[0]:
        if then[0] != job:
            value[1], then[1], end[1] = value[0], then[0], end[0]
        value[0], then[0], end[0] = cost, job, b
    elif cost < value[1] and job != then[0]:
        value[1], then[1], end[1] = cost, job, b
