"""The best values of the other columns, once some have theirs."""

from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.mip import Mip
from smsbench.search import Clock, Status
from smsbench.solvers import SolverOptions
from smsbench.solvers.capabilities import for_small_model, solver_for, try_solving

_TOLERANCE = 1e-6
_MANY_ROWS = 3000


def refit(mip: Mip, point: Floats, clock: Clock) -> Floats | None:
    """Round and keep the discrete choices of `point`, and solve the LP that is left. Unchecked."""
    return solve_rest(mip.fixed_like(point, _TOLERANCE), point, clock)


def solve_rest(mip: Mip, near: Floats, clock: Clock) -> Floats | None:
    """The best point that a solver's root node finds in a model with many fixed columns.

    `near` guesses the answer, and may hold NaN. Unchecked.
    """
    free = (mip.col_lower < mip.col_upper) | mip.semicontinuous
    if mip.indicators or mip.ordered_sets:  # these refer to columns by number
        free[:] = True
    point = np.where(free, near, mip.col_lower)
    if free.any():
        found = _solve_lazily(without_columns(mip, ~free), point[free], clock)
        if found is None:
            return None
        point[free] = np.where(mip.integer[free], found.round(), found)
    return point


def without_columns(mip: Mip, fixed: Bools) -> Mip:
    """Moving the fixed terms to the sides also takes their big-Ms out of the solver's sight.

    Rows that are left empty are dropped unread.
    """
    fixed_part = mip.matrix @ np.where(fixed, mip.col_lower, 0)
    free = np.flatnonzero(~fixed)
    rest = replace(
        mip,
        matrix=mip.matrix[:, free],
        row_lower=mip.row_lower - fixed_part,
        row_upper=mip.row_upper - fixed_part,
        cost=mip.cost[free],
        col_lower=mip.col_lower[free],
        col_upper=mip.col_upper[free],
        integer=mip.integer[free],
        semicontinuous=mip.semicontinuous[free],
        col_names=tuple(mip.col_names[column] for column in free),
    )
    return rest.only_rows(np.diff(rest.matrix.indptr) > 0)


def _solve_lazily(mip: Mip, near: Floats, clock: Clock) -> Floats | None:
    """Of a machine's n^2 rows only about n bind. So the solver first gets the rows with the least
    slack at `near`, and then those that its answer violates."""
    slack = _slack(mip, near)
    wanted = np.isnan(slack)
    wanted[np.argsort(slack)[: max(_MANY_ROWS, 4 * mip.cols)]] = True
    solver = solver_for(mip)
    while True:
        options = SolverOptions.within(clock, root_only=True)
        outcome = try_solving(solver, mip.only_rows(wanted), for_small_model(solver, options))
        if outcome.status is Status.UNBOUNDED and not wanted.all():
            wanted[:] = True
            continue
        if outcome.point is None:
            return None
        violated = ~wanted & (_slack(mip, outcome.point) < -_TOLERANCE)
        if not violated.any():
            return outcome.point
        wanted |= violated


def _slack(mip: Mip, point: Floats) -> Floats:
    activity = mip.matrix @ point
    return np.asarray(np.minimum(activity - mip.row_lower, mip.row_upper - activity))
