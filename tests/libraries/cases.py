"""Models that end in each of the ways that a solve can."""

from dataclasses import replace

import numpy as np

from smsbench.mip import MipBuilder
from tests.support.models import three_jobs

# By hand: the order 2, 3, 1 has the starts 1, 3, 7, at a cost of 16 + 2 * 2.5 + 100.
OPTIMUM, STARTS = 121.0, [7.0, 1.0, 3.0]


def minimising(rows=""):
    mip = three_jobs(
        "gap: 1 <= x1 - x2 <= 50;" + rows,
        objective="x1 + 3 x2 + 2 x3 + 2 fee + 100",
        bounds="1 <= x1 <= 90; 1 <= x2 <= 90; 1 <= x3 <= 90; fee = 2.5",
    )
    return replace(mip, name="jobs")


def maximising():
    mip = minimising()
    return replace(mip, cost=-mip.cost, offset=-mip.offset, maximize=True)


def infeasible():
    return minimising("late: x1 + x2 + x3 <= 8")


def unbounded():
    return replace(three_jobs(objective="x1 + x2 - z + x3", extra_rows="z - x1 >= 0"), name="jobs")


def hard():
    """A market split problem: a point is at hand, and a proof takes hours."""
    weights = np.random.default_rng(0).integers(0, 100, (5, 40))
    builder, rows = MipBuilder("split"), [f"r{i}" for i in range(5)]
    x = builder.add_columns([f"x{j}" for j in range(40)], upper=1, integer=True)
    slack = builder.add_columns([f"s{i}" for i in range(5)], cost=1)
    half = weights.sum(axis=1) // 2
    builder.add_rows(rows, [*zip(weights.T, x, strict=True), (1, slack)], lower=half, upper=half)
    return builder.build()
