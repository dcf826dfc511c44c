"""A structure as a `JobSet`, and a solution of that as values of columns.

The job set is always a relaxation: whatever it cannot express is left out, never guessed.
"""

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.engines.sequence.job_costs import JobCosts, TaskCost, least_cost
from smsbench.engines.sequence.lines import ABSENT, find_lines
from smsbench.errors import UnfitMethodError
from smsbench.heuristics.schedules import ArcTables
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL, JobSet, Solution
from smsbench.structure import Maximum, Structure

_MOST_JOBS_WITH_SETUPS = 300
_TOLERANCE = 1e-9


class Reading:
    """A schedule costs `constant` plus its cost in `jobs`, or more.

    `is_exact` says that the model has no rows or costs beyond its lines and its jobs' own costs.
    """

    def __init__(self, structure: Structure) -> None:
        self._cols = len(structure.lower)
        self.lines = lines = find_lines(structure)
        costs = JobCosts(structure, lines)
        self.constant: float = costs.constant
        self.is_exact = bool(lines.is_exact and costs.is_exact and not structure.rest)
        jobs = self._plain_jobs(costs)
        if structure.costs.maxima:
            jobs = self._with_peak(jobs, structure.costs.maxima[0], structure.lower)
        self.has_falling_costs = bool((jobs.pieces[:, SLOPE] < 0).any())
        n = len(jobs.skip)
        has_shortcuts = (jobs.soonest < jobs.setup - _TOLERANCE)[:, :n, :n]
        reaches_far = jobs.setup.size and (has_shortcuts & ~np.eye(n, dtype=bool)).any()
        self.jobs = jobs._replace(
            setups_reach_far=bool(reaches_far and lines.arcs is None and not self.has_falling_costs)
        )

    def values(self, solution: Solution) -> Floats:
        values = self.lines.decisions(solution.orders, self._cols)
        for tasks, order in zip(self.lines.task, solution.orders, strict=True):
            columns = self.lines.tasks.columns[tasks[order]]
            values[columns] = solution.ends[order] - self.lines.lead[tasks[order]]
        return values

    def _plain_jobs(self, costs: JobCosts) -> JobSet:
        lines, shape, n = self.lines, self.lines.task.shape, len(costs.skip)
        tasks = [task for line in costs.tasks for task in line]
        length = np.where(lines.task == ABSENT, 0.0, lines.tasks.lengths[lines.task])
        releases = np.array([min((way[0, FROM] for way in t.ways), default=np.inf) for t in tasks])
        origin = float(np.nan_to_num((releases - length.ravel()).min(), posinf=0.0))
        setup, price = self._tables(origin)
        entry, least_setup, latest_last, dates = np.zeros(shape), np.zeros(shape), np.inf, [origin]
        if setup.size:
            entry, latest_last = price[:, :, :n].min(axis=1), setup[:, :n, n].min()
            least_setup = np.where(price < np.inf, setup, np.inf)[:, :, :n].min(axis=1)
            dates.append(origin + setup[:, n, :n].max())
        dates += [_last_date(way) for task in tasks for way in task.ways]
        # No job need end later than if all ran in a row from the last date that is worth a wait.
        horizon = max(dates) + (length + lines.setup.max(axis=1).clip(0)).max(axis=0).sum()
        pieces = [_within(task, horizon) for task in tasks]
        own = np.reshape([least_cost(each) for each in pieces], shape) + entry
        work = _least_from_here(np.where(own < np.inf, length + least_setup, np.inf))
        rate = np.reshape([_rate(task, horizon) for task in tasks], shape).max(axis=0)
        tail = np.nan_to_num([task.tail for task in tasks], posinf=-np.inf, neginf=-np.inf)
        is_regular = all(len(task.ways) == 1 and _never_falls(task.ways[0]) for task in tasks)
        is_simple = len(length) == 1 and not setup.size and np.isinf(costs.skip).all()
        return JobSet(
            length=length,
            first_piece=np.append(0, np.cumsum([len(each) for each in pieces])),
            pieces=np.concatenate(pieces),
            skip=costs.skip,
            origin=origin,
            setup=setup,
            price=price,
            tail=tail.reshape(shape),
            last_tail=tail.reshape(shape),
            peak_weight=0.0,
            peak_floor=0.0,
            first_need=np.append(0, np.cumsum(self._needs().sum(axis=0))),
            need=np.nonzero(self._needs().T)[1].copy(),
            soonest=_soonest(setup, price, length),
            entry=entry,
            elsewhere=_least_from_here(np.vstack([own[1:], costs.skip])),
            rate=rate if latest_last >= horizon else rate + np.inf,
            work=np.where(np.isinf(costs.skip) & (work < np.inf), work, 0.0),
            least_tail=-np.inf,
            by_release=np.zeros(0, dtype=np.int64),
            setups_reach_far=False,
            fills_gaps=bool(is_simple and is_regular),
            is_in_smiths_order=False,
        )

    def _with_peak(self, jobs: JobSet, peak: Maximum, lower: Floats) -> JobSet:
        tail, last_tail = jobs.tail, jobs.tail
        if self.lines.arcs is not None:
            last_tail = np.maximum(tail, self._closing_tails(peak, self.lines.arcs))
            # Some job is last on the route, and ends no earlier than this one.
            tail = np.maximum(tail, last_tail.min(axis=1, keepdims=True))
        tails = tail.ravel()[np.diff(jobs.first_piece) > 0]
        least_tail = float(tails.min()) if len(tails) else -np.inf
        floor = max(peak.floor, lower[peak.column])
        if floor == -np.inf and np.isinf(jobs.skip).any():
            floor = jobs.origin + least_tail
        if floor == -np.inf:
            raise UnfitMethodError("the makespan has no lower bound")
        return jobs._replace(
            tail=tail,
            last_tail=last_tail,
            least_tail=least_tail,
            peak_weight=float(peak.weight),
            peak_floor=float(floor),
        )

    def _closing_tails(self, peak: Maximum, arcs: ArcTables) -> Floats:
        """For a makespan that follows only the last job of each route."""
        lines, task = self.lines, self.lines.task[0]
        counts = (arcs.literal[:, task, -1, None] == peak.when) & (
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
            rebate = min(float(price[:, :, n].min()), 0.0)
            price[:, :, n] -= rebate
            self.constant += machines * rebate
        never_next = lines.before.T | (lines.before & ~self._needs()) | np.eye(n, dtype=bool)
        price[:, :n, :n][:, never_next] = np.inf
        return setup, np.ascontiguousarray(price)


def _least_from_here(table: Floats) -> Floats:
    """The least over each machine and those after it."""
    return np.minimum.accumulate(table[::-1])[::-1].copy()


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
