"""A structure as a `JobSet`, and a solution of that as values of columns.

The job set is always a relaxation: whatever it cannot express is left out, never guessed.
"""

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.engines.sequence.job_costs import JobCosts, TaskCost, least_cost
from smsbench.engines.sequence.lines import ABSENT, find_lines
from smsbench.errors import UnfitMethodError
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL, JobSet, Solution
from smsbench.structure import Maximum, Structure

_MOST_JOBS_WITH_SETUPS = 300
_TOLERANCE = 1e-9


class Reading:
    """A schedule costs `constant` plus its cost in `jobs`, or more. `is_exact` says that nothing of
    the structure was left out. No job need end after `horizon`."""

    def __init__(self, structure: Structure) -> None:
        self._cols = len(structure.lower)
        self.lines = lines = find_lines(structure)
        costs, (machines, n) = JobCosts(structure, lines), lines.task.shape
        tasks = [task for line in costs.tasks for task in line]
        length = np.where(lines.task == ABSENT, 0.0, lines.tasks.lengths[lines.task])
        releases = np.array([min((w[0, FROM] for w in t.ways), default=np.inf) for t in tasks])
        origin = float(np.nan_to_num((releases - length.ravel()).min(), posinf=0.0))
        setup, price = self._tables(origin)
        starts = origin + (setup[:, n, :n].max() if setup.size else 0.0)
        last_date = max([starts, *(_last_date(way) for task in tasks for way in task.ways)])
        longest = length + np.maximum(lines.setup.max(axis=1), 0)
        self.horizon = float(last_date + longest.max(axis=0).sum())
        pieces = [_within(task, self.horizon) for task in tasks]
        first_piece = np.append(0, np.cumsum([len(each) for each in pieces]))

        soonest = _soonest(setup, price, length)
        entry = price[:, :, :n].min(axis=1) if price.size else np.zeros((machines, n))
        own = np.reshape([least_cost(each) for each in pieces], (machines, n)) + entry
        later = np.minimum.accumulate(np.vstack([own[1:], costs.skip])[::-1])[::-1]
        rate = np.reshape([_rate(task, self.horizon) for task in tasks], (machines, n)).max(axis=0)
        if setup.size and (setup[:, :n, n] < self.horizon).any():
            rate[:] = np.inf
        is_regular = all(len(task.ways) == 1 and _never_falls(task.ways[0]) for task in tasks)
        tail = np.reshape(
            [task.tail if task.tail < np.inf else -np.inf for task in tasks], length.shape
        )
        peak = structure.costs.maxima[0] if structure.costs.maxima else None
        last_tail = tail if peak is None else np.maximum(tail, self._closing_tails(peak))
        can_run = np.diff(first_piece).reshape(machines, n) > 0
        if lines.arcs is not None:  # some job is last, and ends no earlier
            tail = np.maximum(tail, last_tail.min(axis=1, keepdims=True))
        gaps = np.where(price < np.inf, setup, np.inf)[:, :, :n].min(axis=1) if setup.size else 0.0
        work = np.minimum.accumulate(np.where(can_run, length + gaps, np.inf)[::-1])[::-1]
        floor = max(peak.floor, structure.lower[peak.column]) if peak else 0.0
        if floor == -np.inf:
            raise UnfitMethodError("the makespan has no lower bound")
        has_shortcuts = (
            lines.arcs is None
            and setup.size > 0
            and bool(((soonest < setup - _TOLERANCE)[:, :n, :n] & ~np.eye(n, dtype=bool)).any())
        )
        flat = np.concatenate([np.zeros((0, 4)), *pieces])
        has_falling_costs = bool((flat[:, SLOPE] < 0).any())
        self.jobs = JobSet(
            length=length,
            first_piece=first_piece,
            pieces=flat,
            skip=costs.skip,
            origin=origin,
            setup=setup,
            price=price,
            tail=tail,
            last_tail=last_tail,
            peak_weight=float(peak.weight) if peak else 0.0,
            peak_floor=float(floor),
            first_need=np.append(0, np.cumsum(self._needs().sum(axis=0))),
            need=np.nonzero(self._needs().T)[1].copy(),
            soonest=soonest,
            entry=entry,
            elsewhere=later.copy(),
            rate=rate,
            work=np.where(np.isinf(costs.skip) & (work < np.inf), work, 0.0),
            least_tail=float(tail[can_run].min(initial=np.inf)) if can_run.any() else -np.inf,
            by_release=np.zeros(0, dtype=np.int64),
            setups_reach_far=has_shortcuts and not has_falling_costs,
            fills_gaps=bool(
                machines == 1 and is_regular and not setup.size and np.isinf(costs.skip).all()
            ),
            is_in_smiths_order=False,
        )
        self.constant: float = costs.constant + self._rebate * machines
        self.has_falling_costs = has_falling_costs
        self.is_exact = bool(lines.is_exact and costs.is_exact and not structure.rest)

    def values(self, solution: Solution) -> Floats:
        values = self.lines.decisions(solution.orders, self._cols)
        for tasks, order in zip(self.lines.task, solution.orders, strict=True):
            columns = self.lines.tasks.columns[tasks[order]]
            values[columns] = solution.ends[order] - self.lines.lead[tasks[order]]
        return values

    def _closing_tails(self, peak: Maximum) -> Floats:
        """For a makespan that follows only the last job of each route."""
        lines = self.lines
        if lines.arcs is None:
            return np.full(lines.task.shape, -np.inf)
        task = lines.task[0]
        counts = (lines.arcs.literal[:, task, -1, None] == peak.when) & (
            lines.tasks.columns[task, None] == peak.times
        )
        return np.asarray(
            np.where(counts, peak.lags, -np.inf).max(axis=2, initial=-np.inf) - lines.lead[task]
        )

    def _needs(self) -> Bools:
        """The fixed orders that follow from no others."""
        before = self.lines.before.astype(np.float32)
        is_cyclic = (before * before.T).any()
        return np.asarray(before > (0 if is_cyclic or not before.any() else before @ before))

    def _tables(self, origin: float) -> tuple[Floats, Floats]:
        """Setups and prices. No price of a way back to the depot is left negative, since the bounds
        count only the arcs into jobs."""
        lines, (machines, n) = self.lines, self.lines.task.shape
        self._rebate = 0.0
        if lines.arcs is None and not (lines.setup > _TOLERANCE).any():
            return np.zeros((machines, 0, 0)), np.zeros((machines, 0, 0))
        if n > _MOST_JOBS_WITH_SETUPS:
            raise UnfitMethodError(f"there are over {_MOST_JOBS_WITH_SETUPS} jobs with setups")
        setup, price = np.zeros((2, machines, n + 1, n + 1))
        setup[:, :n, :n], setup[:, :, n] = lines.setup, np.inf
        if lines.arcs is not None:
            task = lines.task[0]
            seats = np.append(task, n)
            gap, price = (x[:, seats][:, :, seats] for x in (lines.arcs.gap, lines.arcs.price))
            gap = np.where(gap < np.inf, gap, -np.inf)
            earliest = gap[:, n, :n] - lines.tasks.offsets[task] - origin
            setup[:, n, :n], setup[:, :n, n] = (
                np.maximum(earliest, 0),
                lines.lead[task] - gap[:, :n, n],
            )
            self._rebate = min(float(price[:, :, n].min()), 0.0)
            price[:, :, n] -= self._rebate
        price[:, :n, :n][
            :, lines.before.T | (lines.before & ~self._needs()) | np.eye(n, dtype=bool)
        ] = np.inf
        return setup, np.ascontiguousarray(price)


def _last_date(way: Floats) -> float:
    """After this, waiting gains nothing."""
    falls = way[way[:, SLOPE] < 0, UNTIL]
    drops = way[1:, FROM][way[1:, COST] < _cost_at_ends(way) - _TOLERANCE]
    return float(max(way[0, FROM], *falls, *drops, -np.inf))


def _cost_at_ends(way: Floats) -> Floats:
    return np.asarray(way[:-1, COST] + way[:-1, SLOPE] * (way[:-1, UNTIL] - way[:-1, FROM]))


def _never_falls(way: Floats) -> bool:
    return bool(_last_date(way) == way[0, FROM])


def _within(task: TaskCost, horizon: float) -> Floats:
    pieces = np.concatenate([np.zeros((0, 4)), *task.ways])
    pieces[:, UNTIL] = np.minimum(pieces[:, UNTIL], horizon)
    return pieces[pieces[:, FROM] <= horizon]


def _rate(task: TaskCost, horizon: float) -> float:
    rate = 0.0
    for way in task.ways:
        has_jumps = (abs(way[1:, COST] - _cost_at_ends(way)) > _TOLERANCE).any()
        if has_jumps or way[-1, UNTIL] < horizon or not _never_falls(way):
            return np.inf
        rate = max(rate, way[:, SLOPE].max())
    return rate


def _soonest(setup: Floats, price: Floats, length: Floats) -> Floats:
    """Floyd and Warshall's shortest paths."""
    soonest = np.where(price < np.inf, setup, np.inf)
    for k in range(length.shape[1] if setup.size else 0):
        through = soonest[:, :, k, None] + length[:, k, None, None] + soonest[:, None, k, :]
        np.minimum(soonest, through, out=soonest)
    return soonest
