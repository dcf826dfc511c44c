"""All schedules of a small model, worked out from its rows alone.

For each assignment of the switch columns, the rows are a system of differences. Its extreme points
that hold one column (or time zero) still and push all others to one side include the minimiser
of every x_j and every x_j - x_i, so a cut on one or two times that they all obey is valid.
So is one that adds up several times, or several distances from one anchor, all with one sign.
"""

import itertools

import numpy as np

from smsbench.mip import worst_violation
from smsbench.structure.literals import evaluate

BOX = 500.0  # stands in for infinite bounds
TOLERANCE = 1e-6


def extreme_points(mip):
    """Switch columns are those named y...; a continuous one is tried at 0, 1/2 and 1."""
    points = []
    for off in itertools.product([False, True], repeat=int(mip.semicontinuous.sum())):
        lower, upper = np.maximum(mip.col_lower, -BOX), np.minimum(mip.col_upper, BOX)
        zeroed = np.flatnonzero(mip.semicontinuous)[list(off)]
        lower[zeroed] = upper[zeroed] = 0
        points.append(_extreme_points(mip, lower, upper))
    points = np.unique(np.vstack(points), axis=0)
    for point in points[:: max(1, len(points) // 5)]:
        assert worst_violation(mip, point) is None
    return points


def _extreme_points(mip, lower, upper):
    switch = np.array([name.startswith("y") for name in mip.col_names])
    levels = [
        np.arange(lower[c], upper[c] + 0.1, 1 if mip.integer[c] else 0.5)
        for c in np.flatnonzero(switch)
    ]
    y = np.array(list(itertools.product(*levels)))
    dense = mip.matrix.toarray()
    n = int((~switch).sum())  # node n is time zero
    lag = np.full((len(y), n + 1, n + 1), -np.inf)
    lag[:, n, :n], lag[:, :n, n] = lower[~switch], -upper[~switch]
    lag[:, range(n + 1), range(n + 1)] = 0
    feasible = np.ones(len(y), dtype=bool)
    for sign, sides in ((1, mip.row_lower), (-1, -mip.row_upper)):
        for row, side in zip(sign * dense, sides, strict=True):
            needed, times = side - y @ row[switch], row[~switch]
            if not times.any():
                feasible &= needed <= 1e-9
                continue
            head = times.argmax() if times.max() > 0 else n
            tail = times.argmin() if times.min() < 0 else n
            lag[:, tail, head] = np.maximum(lag[:, tail, head], needed / abs(times).max())
    y, lag = y[feasible], lag[feasible]
    for k in range(n + 1):
        lag = np.maximum(lag, lag[:, :, [k]] + lag[:, [k], :])
    feasible = lag.diagonal(axis1=1, axis2=2).max(axis=1) <= 1e-9
    y, lag = y[feasible], lag[feasible]
    times = np.concatenate([lag, -lag.transpose(0, 2, 1)], axis=1)
    points = np.zeros((len(y), times.shape[1], mip.cols))
    points[:, :, ~switch] = times[:, :, :n] - times[:, :, [n]]
    points[:, :, switch] = y[:, None, :]
    return points.reshape(-1, mip.cols)


def removes_a_point(rows, points):
    return bool(
        (rows.matrix @ points[:, : rows.matrix.shape[1]].T < rows.lower[:, None] - TOLERANCE).any()
    )


def violated_cuts(original, strengthened, points):
    """The names of the added rows that remove one of the points."""
    cuts = slice(original.rows, None)
    short = strengthened.row_lower[cuts, None] - strengthened.matrix[cuts] @ points.T
    names = strengthened.row_names[cuts]
    return [names[row] for row in np.flatnonzero((short > TOLERANCE).any(axis=1))]


def assert_is_machine(machine, point, tolerance=TOLERANCE):
    """At this point the jobs lie in their windows, apart, and in the order of the literals."""
    start = point[machine.columns] - machine.offsets
    end = start + machine.lengths
    assert (start >= machine.releases - tolerance).all()
    assert (end <= machine.deadlines + tolerance).all()
    before = evaluate(machine.order, point).round()
    assert (before + before.T + np.eye(len(machine)) == 1).all()
    assert (end[:, None] + machine.setups <= start + tolerance)[before == 1].all()
    for anchor in machine.predecessors:
        assert (start - point[anchor.column] >= anchor.lags - tolerance).all()
    for anchor in machine.successors:
        assert (point[anchor.column] - end >= anchor.lags - tolerance).all()
