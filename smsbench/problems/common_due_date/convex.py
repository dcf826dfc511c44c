"""A lower bound from a convex function that equals the cost at every partition.

Q_ij = p_i p_j min(a_i / p_i, a_j / p_j) is positive semidefinite with the diagonal a_j p_j, as
any matrix of minima is, and so is R. Since x_j (1 - x_j) = 0 at a partition,

    q(x) = f(x) - sum_j W_jj x_j (1 - x_j) / 2,    W_jj = (a_j + b_j) p_j,

is such a function, with Hessian W. It lies above its tangent at any point z, so the tangent's
least value is a bound whether or not z minimises q. A job that is put against the tangent's
slope g adds |g_j| to that bound.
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
    add_weights,
    priced,
    weight,
)

# These keep one call short. A later call goes on from the point that was reached.
_MOST_PASSES = 50
_MOST_WORK = 20_000_000
_FRANK_WOLFE_STEPS = 40


class Tangent(NamedTuple):
    """`value` is q(z). `bound` has been lowered by `error`, a limit on the rounding errors."""

    bound: float
    value: float
    slope: Floats
    error: float


@compiled()
def tangent_at(jobs: Jobs, sides: Sides, z: Floats) -> Tangent:
    """`z` must agree with the jobs that are decided."""
    value, slope, tardy = priced(jobs, z)
    size, descent = value, 0.0
    for j in range(len(z)):
        if sides[j] == FREE:
            diagonal = weight(jobs, j, j)
            size += slope[j] + tardy[j] + diagonal
            value -= diagonal * z[j] * (1 - z[j]) / 2
            slope[j] += diagonal * (z[j] - 0.5) - tardy[j]
            descent += max(slope[j] * z[j], slope[j] * (z[j] - 1))
    error = jobs.noise * size
    return Tangent(value - descent - error, value, slope, error)


@compiled(allocates=False)
def is_settled(tangent: Tangent, cutoff: float, precision: float) -> bool:
    """Whether the bound is decisive, or can rise by only this share of its way to the cutoff."""
    room = tangent.value - tangent.bound - 2 * tangent.error
    return tangent.bound > cutoff or room <= precision * max(cutoff - tangent.value, 0.0)


@compiled()
def descend(jobs: Jobs, sides: Sides, z: Floats, cutoff: float, precision: float) -> Tangent:
    """Move `z` towards the minimum of q, one free job at a time. No W_jj of these may be 0."""
    for j in range(len(z)):
        if sides[j] != FREE:
            z[j] = sides[j]
    work = passes = 0
    while True:
        tangent = tangent_at(jobs, sides, z)
        if is_settled(tangent, cutoff, precision) or passes == _MOST_PASSES or work > _MOST_WORK:
            return tangent
        passes += 1
        for j in range(len(z)):
            if sides[j] == FREE and work <= _MOST_WORK:
                best = min(max(z[j] - tangent.slope[j] / weight(jobs, j, j), 0.0), 1.0)
                if best != z[j]:
                    add_weights(jobs, j, best - z[j], tangent.slope)
                    z[j] = best
                    work += len(z)


def approach(jobs: Jobs, z: Floats) -> Tangent:
    """Move `z` by Frank-Wolfe steps: less precise than `descend`, but each takes linear time."""
    sides = np.full(len(z), FREE, dtype=np.int8)
    tangent = tangent_at(jobs, sides, z)
    for _ in range(_FRANK_WOLFE_STEPS):
        corner = (tangent.slope < 0).astype(float)
        fall = float(tangent.slope @ (z - corner))
        curvature = 2 * (tangent_at(jobs, sides, corner).value - tangent.value + fall)
        step = fall / curvature if curvature > fall else 1.0
        z[:] = np.clip(z + step * (corner - z), 0, 1)
        tangent = tangent_at(jobs, sides, z)
    return tangent


@compiled(allocates=False)
def fix_by_slope(sides: Sides, tangent: Tangent, cutoff: float) -> int:
    """Decide each job whose other side would lift the bound above the cutoff, and count them."""
    count = 0
    for j in range(len(sides)):
        if sides[j] == FREE and tangent.bound + abs(tangent.slope[j]) > cutoff:
            sides[j] = EARLY if tangent.slope[j] < 0 else TARDY
            count += 1
    return count
