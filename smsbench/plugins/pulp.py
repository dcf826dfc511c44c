"""smsbench as a PuLP solver.

from smsbench.plugins.pulp import SMSBENCH
problem.solve(SMSBENCH(timeLimit=60))
"""

from typing import TYPE_CHECKING, Any

import pulp

from smsbench.libraries.pulp import constraints_of, translate, variables_of
from smsbench.plugins.call import solve_with, trusted_status

if TYPE_CHECKING:
    from smsbench.experiment.records import SolveResult

_ENDINGS = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "gap_limit": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
# As with PuLP's other solvers, only `sol_status` tells a stopped solve from a proved one.
_STOPPED_WITH_SOLUTION = (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
_STOPPED_WITHOUT = (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)


class SMSBENCH(pulp.LpSolver):  # type: ignore[misc]
    """Solves with `engine="auto"` unless told otherwise.

    Args:
        mip: False solves the LP relaxation.
        msg: Show the log.
        timeLimit: Seconds for the whole solve; None for no limit.
        gapRel: Stop at this relative gap, such as 0.01.
        threads: How many threads to use.
        warmStart: Has no effect: smsbench finds its own start.
        arguments: Further arguments of `smsbench.solve`, such as `engine` or `solver`.

    Attributes:
        result: smsbench's own result of the last solve, with `schedule_frame` and `write_gantt`.
    """

    name = "SMSBENCH"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        **arguments: Any,
    ) -> None:
        super().__init__(mip, msg, None, timeLimit, gapRel=gapRel, threads=threads, **arguments)
        self.result: SolveResult | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> "SMSBENCH":
        return SMSBENCH(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **arguments: Any) -> int:
        """Called by `lp.solve`, which passes on its keywords as `arguments`."""
        options = {"log": self.msg, "time_limit": self.timeLimit, **self.optionsDict, **arguments}
        source = translate(lp)
        self.result = result = solve_with(source.mip if self.mip else source.mip.relaxed(), options)
        point = result.solution
        for variable in variables_of(lp):
            variable.varValue = None if point is None else source.value_of(variable, point)
        for row in constraints_of(lp).values():
            row.slack = None if point is None else -row.value()
        stopped = _STOPPED_WITHOUT if point is None else _STOPPED_WITH_SOLUTION
        lp.assignStatus(*_ENDINGS.get(trusted_status(result), stopped))
        return int(lp.status)
