"""Branch on whether a machine is on in a period; failing that, split a task's window."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Floats
from smsbench.problems.energy_job_shop.shop import EnergyShop, tasks_on
from smsbench.problems.energy_job_shop.tree.view import View

_FRACTIONAL_WORKLOAD = 0.01
_POSITIVE = 1e-6
_TRACE_OF_WORKLOAD, _TRACE_OF_START = 0.2, 0.03


def workload_choice(workload: Floats, by_length: bool = False) -> tuple[int, int] | None:
    """The machine and the period at the centre of the most fractional run of its workload.

    Runs of one period do not count.

    >>> workload_choice(np.array([[0, 0.5, 1, 0.2, 0.2, 0.4, 0]]))
    (0, 4)
    """
    fraction = np.minimum(workload, 1 - workload)
    edges = np.diff(fraction > _FRACTIONAL_WORKLOAD, axis=1, prepend=False, append=False)
    machines, periods = np.nonzero(edges)
    runs = [
        (end - first if by_length else fraction[m, first:end].sum(), m, first, end)
        for m, first, end in zip(machines[::2], periods[::2], periods[1::2], strict=True)
        if end - first > 1
    ]
    if not runs:
        return None
    _, m, first, end = max(runs)
    return int(m), int(np.average(np.arange(first, end), weights=workload[m, first:end]))


def window_choice(shop: EnergyShop, x: Floats) -> tuple[int, int] | None:
    """A task and the last start of its earlier child.

    The task has the largest product of its spread and its machine's starts within that spread.
    """
    is_used = x > _POSITIVE
    first, last = is_used.argmax(axis=1), shop.horizon - is_used[:, ::-1].argmax(axis=1)
    scores = {
        o: (last[o] - first[o]) * x[tasks_on(shop, shop.machine[o]), first[o] : last[o] + 1].sum()
        for o in np.flatnonzero(is_used.sum(axis=1) > 1).tolist()
    }
    if not scores:
        return None
    o = max(scores, key=scores.__getitem__)
    return o, int(np.clip(x[o] @ np.arange(x.shape[1]), first[o], last[o] - 1))


class Brancher:
    """What it does not decide is left to SCIP's reliability branching."""

    def __init__(self, view: View) -> None:
        self._view = view

    def by_lp(self) -> Any:
        view = self._view
        workload, rule = view.workload_values(), view.search.options["workload_rule"]
        if view.search.uses("workload") and rule == "reliability" and workload_choice(workload):
            return SCIP_RESULT.DIDNOTRUN
        return self._branch(workload, view.x_values())

    def by_decomposition(self) -> Any:
        """Its averages keep traces of old solutions, which must not count as fractional."""
        view = self._view
        if (ascent := view.decomposed()) is None:
            return SCIP_RESULT.DIDNOTRUN
        must_run, may_run = view.workload_bounds()
        is_clear = must_run | ~may_run | (abs(ascent.workload - 0.5) > 0.5 - _TRACE_OF_WORKLOAD)
        workload, allowed = np.where(is_clear, 0.0, ascent.workload), view.allowed_starts()
        for x in (ascent.x * (ascent.x > _TRACE_OF_START), np.ones(allowed.shape)):
            x = x * allowed
            result = self._branch(workload, x / x.sum(axis=1, keepdims=True).clip(_POSITIVE))
            if result == SCIP_RESULT.BRANCHED:
                break
        return result

    def _branch(self, workload: Floats, x: Floats) -> Any:
        view, search = self._view, self._view.search
        by_length = search.options["workload_rule"] == "longest"
        if search.uses("workload") and (choice := workload_choice(workload, by_length)):
            view.model.branchVar(view.workload[choice[0] * view.shop.horizon + choice[1]])
        elif search.uses("windows") and (choice := window_choice(view.shop, x)):
            self._split(*choice)
        else:
            return SCIP_RESULT.DIDNOTRUN
        return SCIP_RESULT.BRANCHED

    def _split(self, task: int, t: int) -> None:
        view, model = self._view, self._view.model
        for first, last in ((t + 1, view.shop.horizon), (0, t)):
            child = model.createChild(0, model.getLocalEstimate())
            for j in view.flow.x.between(task, first, last)[1].tolist():
                if view.x[j].getUbLocal() > 0.5:
                    model.chgVarUbNode(child, view.x[j], 0.0)
