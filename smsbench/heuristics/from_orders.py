"""From the orders of the jobs to a checked solution of the whole model."""

import time
from dataclasses import replace

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.heuristics.local_search import Schedule
from smsbench.mip import Mip, worst_violation
from smsbench.solvers import SolverOptions, get_solver

_TOLERANCE = 1e-6
_WORTH_LEAVING_OUT = 1 / 3  # with a larger share of rows, one solve of all is quicker than several


def complete(mip: Mip, schedule: Schedule, seconds: float) -> Floats | None:
    """The best point with the schedule's orders that a solver finds at its root node, if any.

    Of a machine's n^2 rows only about n bind, so the solver first gets those that bind in the
    schedule, and then those that its answer violates.
    """
    deadline = time.perf_counter() + seconds
    rest = _with_orders(mip, schedule)
    if rest is None:
        return None
    wanted = ~(_slack(mip, schedule.point) > _TOLERANCE)  # nan where the schedule lacks a column
    wanted |= wanted.mean() > _WORTH_LEAVING_OUT
    solver = get_solver(solver_for(mip))
    while True:
        options = SolverOptions(time_limit=max(deadline - time.perf_counter(), 0), root_only=True)
        try:
            outcome = solver.solve(rest.only_rows(wanted), options)
        except SolverError:
            return None
        if outcome.status == "unbounded" and not wanted.all():
            wanted[:] = True
            continue
        if outcome.point is None:
            return None
        violated = ~wanted & (_slack(mip, outcome.point) < -_TOLERANCE)
        if not violated.any():
            break
        wanted |= violated
    if worst_violation(mip, outcome.point) is not None:
        return None
    return np.where(mip.integer, np.round(outcome.point), outcome.point)


def _with_orders(mip: Mip, schedule: Schedule) -> Mip | None:
    lower, upper = mip.col_lower.copy(), mip.col_upper.copy()
    lower[schedule.binaries] = upper[schedule.binaries] = schedule.point[schedule.binaries]
    if (lower < mip.col_lower).any() or (upper > mip.col_upper).any():
        return None
    # Without integer columns HiGHS skips its MIP machinery. SCIP's indicators need theirs.
    integer = mip.integer if _needs_scip(mip) else mip.integer & ~schedule.binaries
    return replace(mip, col_lower=lower, col_upper=upper, integer=integer)


def solver_for(mip: Mip) -> str:
    return "scip" if _needs_scip(mip) else "highs"


def _needs_scip(mip: Mip) -> bool:
    return bool(mip.indicators or mip.ordered_sets or mip.semicontinuous.any())


def _slack(mip: Mip, point: Floats) -> Floats:
    activity = mip.matrix @ point
    return np.asarray(np.minimum(activity - mip.row_lower, mip.row_upper - activity))
