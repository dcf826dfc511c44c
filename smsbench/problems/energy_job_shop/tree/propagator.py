"""At each node, narrow the windows and drop the breaks that no longer fit."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Prop

from smsbench.arrays import Bools
from smsbench.problems.energy_job_shop.models.breaks import usable
from smsbench.problems.energy_job_shop.propagation import CONSISTENT, propagate
from smsbench.problems.energy_job_shop.tree.view import View


def node_domain(view: View, allowed: Bools) -> Bools | None:
    """Narrow `allowed` in place, and say which breaks are usable. None if there is no schedule."""
    shop = view.shop
    earliest, latest = shop.earliest.copy(), shop.latest.copy()
    if propagate(shop, allowed, earliest, latest) != CONSISTENT:
        return None
    return usable(shop, view.breaks, earliest, latest)


class Propagator(Prop):  # type: ignore[misc]
    def __init__(self, view: View) -> None:
        self._view = view
        self._settled: tuple[int, bytes] | None = None

    def propexec(self, proptiming: int) -> dict[str, Any]:
        return {"result": self._view.guard.call(self._propagate, SCIP_RESULT.DIDNOTRUN)}

    def _propagate(self) -> Any:
        view, model = self._view, self.model
        if model.inProbing():
            return SCIP_RESULT.DIDNOTRUN
        before, node = view.allowed_starts(), model.getCurrentNode().getNumber()
        if self._settled == (node, before.tobytes()):
            return SCIP_RESULT.DIDNOTFIND
        allowed = before.copy()
        is_usable = node_domain(view, allowed)
        if is_usable is None:
            return SCIP_RESULT.CUTOFF
        self._settled = (node, allowed.tobytes())
        lost = (before & ~allowed)[view.flow.x.task, view.flow.x.time]
        variables = [view.x[j] for j in np.flatnonzero(lost).tolist()]
        variables += [view.z[k] for k in np.flatnonzero(view.is_present & ~is_usable).tolist()]
        result = SCIP_RESULT.DIDNOTFIND
        for variable in variables:
            is_empty, is_tightened = model.tightenVarUb(variable, 0.0)
            if is_empty:
                return SCIP_RESULT.CUTOFF
            if is_tightened:
                result = SCIP_RESULT.REDUCEDDOM
        return result
