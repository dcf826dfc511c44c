"""The insert and swap rows of `formulations` as rules that decide jobs, without an LP.

A rule fires only if its move gains strictly wherever the free jobs go, so it keeps every optimal
partition. It returns how many jobs it decided, or `CONFLICT` if no optimal partition is left.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats
from smsbench.compiled import compiled
from smsbench.problems.common_due_date.costs import (
    EARLY,
    FREE,
    TARDY,
    Jobs,
    Sides,
    side_costs,
    weight,
)

CONFLICT = -1


class Ranges(NamedTuple):
    """The extremes of each D_u over the free jobs' sides, widened by their rounding `error`."""

    least: Floats
    most: Floats
    error: Floats


@compiled()
def move_ranges(jobs: Jobs, sides: Sides) -> Ranges:
    """D_u is least if all free jobs are early, and most if they are tardy."""
    n = len(sides)
    is_early, is_tardy, not_early, not_tardy = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for j in range(n):
        is_early[j], not_early[j] = sides[j] == EARLY, sides[j] != EARLY
        is_tardy[j], not_tardy[j] = sides[j] == TARDY, sides[j] != TARDY
    most_early, least = side_costs(jobs, not_tardy, is_tardy)
    least_early, most = side_costs(jobs, is_early, not_early)
    error = np.empty(n)
    for j in range(n):
        error[j] = jobs.noise * (most_early[j] + most[j])
        least[j] -= most_early[j] + jobs.noise * (most_early[j] + least[j])
        most[j] -= least_early[j] - error[j]
    return Ranges(least, most, error)


@compiled(allocates=False)
def fix_by_inserts(sides: Sides, d: Ranges) -> int:
    """A job is early if D_u > 0 throughout, and tardy if D_u < 0."""
    count = 0
    for u in range(len(sides)):
        if d.least[u] > 0 or d.most[u] < 0:
            side = EARLY if d.least[u] > 0 else TARDY
            if sides[u] == FREE:
                sides[u] = side
                count += 1
            elif sides[u] != side:
                return CONFLICT
    return count


@compiled()
def fix_by_swaps(jobs: Jobs, sides: Sides, d: Ranges) -> int:
    """If G_uv < 0 throughout, then x_u <= x_v: an early u decides v, and a tardy v decides u."""
    before, count = sides.copy(), 0  # `d` belongs to the sides as they were
    free = [i for i in range(len(sides)) if before[i] == FREE]
    for u in range(len(sides)):
        for v in range(len(sides)):
            can_decide = sides[u] == EARLY or sides[v] == TARDY
            if not can_decide or sides[u] == TARDY or sides[v] == EARLY:
                continue
            # G_uv with all free jobs tardy, then with each one early where that raises it.
            most = d.most[u] - d.most[v] + 2 * (d.error[u] + d.error[v])
            most -= weight(jobs, u, v) if before[u] == EARLY else 0.0
            for i in free:
                if most >= 0:
                    break
                if i != u and i != v:
                    most += max(weight(jobs, v, i) - weight(jobs, u, i), 0.0)
            if most < 0:
                if sides[u] != FREE and sides[v] != FREE:
                    return CONFLICT
                sides[u] = sides[v] = EARLY if sides[u] == EARLY else TARDY
                count += 1
    return count
