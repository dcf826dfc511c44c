"""The LP bound of the full model at each level of cuts."""

import numpy as np
from scipy import sparse

from smsbench.errors import SolverError
from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion.branch_and_cut.separation import Row, separate
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.solvers import Status
from smsbench.solvers.linear_program import LinearProgram

_STAGES = ("LP", "LP+R1", "LP+R1+ABC")
_CLOCK_SLACK = 0.1  # seconds; HiGHS keeps its own clock


def bound_by_levels(columns: Columns, largest_side: int, search: Search) -> Status:
    """At each level, separate until nothing is violated."""
    lp, side = LinearProgram(columns.model()), 0
    while (solution := lp.solve(search.seconds_left)) is not None:
        search.raise_bound(solution.value)
        while not (rows := separate(columns, solution.point, side, search)):
            if search.is_out_of_time:
                return Status.TIME_LIMIT
            search.reach_stage(_STAGES[side], solution.value)
            if side == largest_side:
                return Status.OPTIMAL
            side += 1
        _add_rows(lp, rows, len(columns))
    if search.seconds_left > _CLOCK_SLACK:
        raise SolverError("HiGHS found no optimum of the time-indexed LP")
    return Status.TIME_LIMIT


def _add_rows(lp: LinearProgram, rows: list[Row], width: int) -> None:
    starts = np.cumsum([0, *(len(row.columns) for row in rows)])
    values = np.concatenate([row.values for row in rows]).astype(float)
    used = np.concatenate([row.columns for row in rows])
    matrix = sparse.csr_array((-values, used, starts), shape=(len(rows), width))
    lp.add_rows(matrix, -np.array([row.side for row in rows], dtype=float))
