"""Rounded homogeneous extended capacity cuts (Pessoa, Uchoa, Poggi de Aragão and Rodrigues).

Let v[q] count the arcs that leave a job set S at time q, and u[q] those that enter it. The time
that machines spend in S is sum q v[q] - sum q u[q] = p(S). Scaling by 0 < r < 1 and rounding gives

    sum ceil(r q) v[q] - sum floor(r q) u[q] >= ceil(r p(S)).

The LP holds the equation too, so r times it is subtracted. That leaves coefficients below 1:

    sum frac(-r q) v[q] + sum frac(r q) u[q] >= frac(-r p(S)).
"""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined_sums
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.grid import Grid
from smsbench.problems.parallel_tardiness.point import Point

_RATIOS = 400
_MOST_WORK = 1e9  # ratios times jobs cubed


def capacity_cuts(grid: Grid, members: Bools, a: Ints, b: Ints) -> Cuts:
    """One cut for each set, with r = a / b."""
    aq, column = a[:, None] * np.arange(grid.horizon + 1), b[:, None]
    sides = -a * (members @ grid.p) % b / b
    return Cuts.on_sets(members, -aq % column / column, aq % column / column, sides)


def separate(point: Point, most: int, random: np.random.Generator) -> Cuts:
    """Draws ratios that make r q whole at a time of the point, and seeks the best S for each."""
    grid, times = point.grid, point.arcs.time
    draws = int(min(_RATIOS, _MOST_WORK / grid.n**3))
    b = random.choice(np.append(times[times > 1], 2), draws)
    a = np.maximum((b ** (random.random(draws) ** 2)).astype(np.int64) % b, 1)
    a, b = np.unique(np.array([a, b]) // np.gcd(a, b), axis=1).copy()
    starts = point.members(point.starting_sets)
    members, violations = _best_sets(*point.arcs, point.x, grid.p, starts, a, b)
    best = np.argsort(-violations)[: min(most, (violations > 0).sum())]
    return capacity_cuts(grid, members[best], a[best], b[best])


@inlined_sums
def _flip(j: int, inside: Bools, joining: Floats, weight: Floats) -> float:
    """Move j into or out of S, and return the change of the left side.

    `joining[i]` is by how much the left side is larger with i in S than without.
    """
    sign = -1.0 if inside[j] else 1.0
    inside[j] = not inside[j]
    for i in range(len(inside)):
        joining[i] -= sign * weight[j, i]
    return float(sign * joining[j])


@compiled(
    "Tuple((b1[:, ::1], f8[::1]))"
    "(i8[::1], i8[::1], i8[::1], f8[::1], i8[::1], b1[:, ::1], i8[::1], i8[::1])"
)
def _best_sets(
    before: Ints, after: Ints, time: Ints, x: Floats, p: Ints, starts: Bools, a: Ints, b: Ints
) -> tuple[Bools, Floats]:
    """For each ratio, the best that steepest ascent reaches from the starting sets."""
    size = len(p)
    members, violations = np.zeros((len(a), size), np.bool_), np.zeros(len(a))
    residue = np.zeros(size, np.int64)
    for r in range(len(a)):
        # With i and j both in S, the arcs between them drop out: that takes `weight[i, j]` off.
        weight, joining, inside = np.zeros((size, size)), np.zeros(size), np.zeros(size, np.bool_)
        for e in range(len(x)):
            i, j = before[e], after[e]
            up, down = x[e] * (-a[r] * time[e] % b[r]), x[e] * (a[r] * time[e] % b[r])
            joining[i], joining[j] = joining[i] + up, joining[j] + down
            weight[i, j] = weight[j, i] = weight[i, j] + up + down
        for j in range(size):
            residue[j] = -a[r] * p[j] % b[r]
        left, right = 0.0, 0  # both times b
        for s in range(len(starts)):
            right = 0
            for j in range(size):
                right += residue[j] * starts[s, j]
                if inside[j] != starts[s, j]:
                    left += _flip(j, inside, joining, weight)
            right %= b[r]
            while True:
                best, chosen, chosen_right = right - left + 1e-6 * b[r], -1, 0
                for j in range(size - 1):
                    moved = right + (b[r] - residue[j] if inside[j] else residue[j])
                    moved -= b[r] if moved >= b[r] else 0
                    violation = moved - left + (joining[j] if inside[j] else -joining[j])
                    if violation > best:
                        best, chosen, chosen_right = violation, j, moved
                if chosen < 0:
                    break
                left, right = left + _flip(chosen, inside, joining, weight), chosen_right
            if (right - left) / b[r] > violations[r]:
                violations[r] = (right - left) / b[r]
                for j in range(size):
                    members[r, j] = inside[j]
    return members, violations
