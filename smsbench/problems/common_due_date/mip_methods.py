"""The methods that hand the partition model, with or without dominance rows, to a solver."""

from collections.abc import Callable
from functools import partial

from smsbench.mip import Mip
from smsbench.problems.common_due_date import formulations
from smsbench.problems.common_due_date.core import Core
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.common_due_date.partition import schedule_of
from smsbench.problems.contract import Search
from smsbench.problems.mip_method import solve_mip
from smsbench.solvers import Status


def _solve(model: Callable[[Instance], Mip], instance: Instance, search: Search) -> Status:
    mip, start = model(instance), None
    if not search.relax:
        core = Core.of(instance, search)
        if search.uses("start"):
            core.search_locally()  # its bound is left out, so that the result shows the model's
            start = formulations.point_of(core.best)
    return solve_mip(search, mip, lambda point: schedule_of(instance, point), start)


partition = partial(_solve, formulations.partition)
with_inserts = partial(_solve, formulations.with_inserts)
with_swaps = partial(_solve, formulations.with_swaps)
with_inserts_and_swaps = partial(_solve, formulations.with_inserts_and_swaps)
