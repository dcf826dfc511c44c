"""A dynamic program for jobs that come in nearly the same order on both sides.

With equal or proportional rates, the convex bound leaves most jobs half early, and a tree grows
exponentially. Here the jobs are decided from the due date outwards. A decided job affects the
later ones only through its length and its two ratios, capped at the highest ratios still to come.
So jobs with the same capped ratios form a group, and of all partial partitions with the same early
load in each group, only the cheapest is kept. If both orders agree, there is a single group.

Costs are counted from the tangent of `convex` at a point z. With e = x - z, exactly

    f(x) = bound + sum of |g_j| over the jobs put against the slope + e' W e / 2.

W less its capped version is positive semidefinite and involves decided jobs only. So the terms of
the decided jobs, less their capped e' W e / 2, are a lower bound on every completion.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.problems.common_due_date.convex import tangent_at
from smsbench.problems.common_due_date.costs import FREE, Jobs, cutoff, rounding_errors

_MOST_LOADS = 2_000_000  # states times groups, at one job
_MOST_GROUPS = 200
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Swept:
    """The best partition found, if any. If `is_complete`, no better one was missed."""

    best: Floats | None
    is_complete: bool
    states: int


@dataclass(frozen=True)
class _States:
    """A row per partial partition. `ratios` and `relaxed`, the loads at z, are by group."""

    costs: Floats
    loads: Floats
    ratios: Floats
    relaxed: Floats

    def only(self, rows: Ints) -> "_States":
        return _States(self.costs[rows], self.loads[rows], self.ratios, self.relaxed)

    def with_job(self, length: float, ratios: Floats, z: float, slope: float) -> "_States":
        """Every state with the job tardy, and then every state with it early."""
        pull = (self.loads - self.relaxed) @ np.minimum(self.ratios, ratios).sum(axis=1)
        costs = [
            self.costs + max(toll, 0.0) + shift * pull + shift**2 * ratios.sum() / 2
            for toll, shift in ((-slope, -length * z), (slope, length * (1 - z)))
        ]
        own_load = np.repeat([0.0, length], len(self.costs))
        return _States(
            np.concatenate(costs),
            np.column_stack([np.vstack([self.loads, self.loads]), own_load]),
            np.vstack([self.ratios, ratios]),
            np.append(self.relaxed, length * z),
        )

    def capped(self, highest: Floats) -> "_States":
        ratios, group = np.unique(np.minimum(self.ratios, highest), axis=0, return_inverse=True)
        joins = np.eye(len(ratios))[group.ravel()]
        return _States(self.costs, self.loads @ joins, ratios, self.relaxed @ joins)

    def bounds(self) -> Floats:
        shifts = self.loads - self.relaxed
        kernel = np.minimum(self.ratios[:, None], self.ratios).sum(axis=2)
        bounds: Floats = self.costs - ((shifts @ kernel) * shifts).sum(axis=1) / 2
        return bounds

    def cheapest(self, rows: Ints, scale: float | None) -> Ints:
        """One of `rows` for each choice of loads. Times `scale`, a load is a whole number."""
        keys = self.loads[rows] if scale is None else np.rint(self.loads[rows] * scale)
        order = np.lexsort((self.costs[rows], *keys.T))
        is_first = np.diff(keys[order], axis=0, prepend=np.nan).any(axis=1)
        return rows[order[is_first]]


def sweep(
    jobs: Jobs, z: Floats, best_cost: float, width: int, must_stop: Callable[[], bool]
) -> Swept:
    """Look for a partition below `best_cost`, with at most `width` states at each job."""
    tangent = tangent_at(jobs, np.full(len(z), FREE, dtype=np.int8), z)
    error, limit = tangent.error + rounding_errors(jobs).sum(), cutoff(jobs, best_cost)
    is_complete = bool(2 * error < best_cost - limit)  # else the dearer of two states may be kept
    order = np.argsort(np.minimum(*np.argsort([jobs.early_order, jobs.tardy_order])), kind="stable")
    ratios = np.column_stack([jobs.a / jobs.p, jobs.b / jobs.p])
    to_come = np.maximum.accumulate(np.vstack([[0, 0], ratios[order[:0:-1]]]))[::-1]
    scale = _decimal_scale(jobs.p)

    states = _States(np.array([tangent.bound]), np.zeros((1, 0)), np.zeros((0, 2)), np.zeros(0))
    origins, count = [], 0
    for j, highest in zip(order, to_come, strict=True):
        if must_stop() or len(states.ratios) > _MOST_GROUPS:
            return Swept(None, False, count)
        parents = len(states.costs)
        states = states.with_job(jobs.p[j], ratios[j], z[j], tangent.slope[j]).capped(highest)
        bounds = states.bounds()
        rows = states.cheapest(np.flatnonzero(bounds <= limit + error), scale)
        if not len(rows):
            return Swept(None, is_complete, count)
        if len(rows) > (room := min(width, _MOST_LOADS // len(states.ratios))):
            rows, is_complete = rows[np.argpartition(bounds[rows], room)[:room]], False
        states, count = states.only(rows), count + len(rows)
        origins.append((parents, rows.astype(np.int32)))

    x, row = np.zeros(len(z)), int(states.costs.argmin())
    for j, (parents, kept) in zip(order[::-1], origins[::-1], strict=True):
        x[j], row = divmod(int(kept[row]), parents)
    return Swept(x, is_complete, count)


def _decimal_scale(lengths: Floats) -> float | None:
    """The power of ten that makes all lengths whole, so that 0.1 + 0.2 meets 0.3."""
    for decimals in range(_MOST_DECIMALS + 1):
        scaled = lengths * 10.0**decimals
        if scaled.sum() < 1e10 and np.allclose(scaled, np.rint(scaled), rtol=1e-15, atol=0):
            return 10.0**decimals
    return None
