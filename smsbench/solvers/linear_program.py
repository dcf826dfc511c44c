"""An LP that is solved again and again as rows come and go. HiGHS keeps its basis in between."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import highspy
import numpy as np
from scipy import sparse

from smsbench.arrays import Floats, Ints
from smsbench.errors import SolverError
from smsbench.mip.model import Matrix, Mip
from smsbench.solvers.dual_check import LpRows, excess_cost
from smsbench.solvers.highs import load_model, run, run_strictly, stop_lp_on_request

LP_SOLVER = "highs"  # whatever solver is asked for


@dataclass(frozen=True)
class LpSolution:
    """`value` is a bound that the duals confirm. The point's own value is worse by `excess`."""

    value: float
    point: Floats
    duals: Floats
    excess: float = 0.0


class LinearProgram:
    """The linear relaxation of a model."""

    def __init__(self, mip: Mip, should_stop: Callable[[], bool] | None = None) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("threads", 1)
        # Costs below the dual tolerance would make any vertex pass for optimal.
        self._scale = min(float(abs(mip.cost).max(initial=0.0)) or 1.0, 1.0)
        self._mip = mip = mip.relaxed()
        self._rows = LpRows.of(mip)
        try:
            load_model(self._highs, replace(mip, cost=mip.cost / self._scale), [])
            self._refused = False
        except SolverError:  # the main solver may still take the model
            self._refused = True
        if should_stop is not None:
            stop_lp_on_request(self._highs, mip, should_stop)

    def solve(self, seconds: float) -> LpSolution | None:
        """None unless HiGHS took all rows and finds an optimum in time."""
        highs = self._highs
        if self._refused:
            return None
        # HiGHS compares its limit with the time of all runs together.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.0))
        run(highs)
        if (found := self._solution()) is None or not found.excess:
            return found
        run_strictly(highs)
        return self._solution() or found

    def _solution(self) -> LpSolution | None:
        highs, mip = self._highs, self._mip
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        point, duals = (np.fromiter(v, np.float64) for v in (solution.col_value, solution.row_dual))
        excess = excess_cost(mip, self._rows, point, self._scale * duals)
        value = mip.objective(point) + (excess if mip.maximize else -excess)
        return LpSolution(value, point, duals, excess)

    def add_rows(self, matrix: Matrix, lower: Floats) -> None:
        start, index = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32)
        upper = np.full(len(lower), np.inf)
        status = self._highs.addRows(
            len(lower), lower, upper, matrix.nnz, start, index, matrix.data
        )
        self._refused |= status == highspy.HighsStatus.kError
        old = self._rows
        stacked = sparse.vstack([old.matrix, matrix], format="csr")
        self._rows = LpRows(stacked, np.append(old.lower, lower), np.append(old.upper, upper))

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        old = self._rows
        kept = np.delete(np.arange(len(old.lower)), rows)
        self._rows = LpRows(old.matrix[kept], old.lower[kept], old.upper[kept])
