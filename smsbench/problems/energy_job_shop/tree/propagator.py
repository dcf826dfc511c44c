"""At each node, narrow the windows and drop the breaks that no longer fit."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Bools
from smsbench.problems.energy_job_shop.models.breaks import usable
from smsbench.problems.energy_job_shop.propagation import narrowed
from smsbench.problems.energy_job_shop.tree.view import View


def node_domain(view: View, allowed: Bools) -> Bools | None:
    """Narrow `allowed` in place, and say which breaks are usable. None if there is no schedule."""
    shop = narrowed(view.shop, allowed)
    return None if shop is None else usable(shop, view.breaks, shop.earliest, shop.latest)


class Propagator:
    def __init__(self, view: View) -> None:
        self._view = view
        self._settled: tuple[int, bytes] | None = None

    def propagate(self) -> Any:
        view, model = self._view, self._view.model
        if model.inProbing():
            return SCIP_RESULT.DIDNOTRUN
        allowed, node = view.allowed_starts(), model.getCurrentNode().getNumber()
        if self._settled == (node, allowed.tobytes()):
            return SCIP_RESULT.DIDNOTFIND
        if (is_usable := node_domain(view, allowed)) is None:
            return SCIP_RESULT.CUTOFF
        self._settled = (node, allowed.tobytes())
        breaks = [view.z[k] for k in np.flatnonzero(view.is_present & ~is_usable).tolist()]
        return view.fix_to_zero(view.starts_outside(allowed) + breaks)
