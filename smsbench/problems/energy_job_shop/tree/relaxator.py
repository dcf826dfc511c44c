"""The decomposition by machines at each node: it bounds, fixes starts and guides the branching."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Bools, Floats
from smsbench.problems.energy_job_shop.bounds.decomposition import Decomposition, Effort
from smsbench.problems.energy_job_shop.heuristics.annealing import overlaps
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.propagation import narrowed
from smsbench.problems.energy_job_shop.shop import EnergyShop, with_switching
from smsbench.problems.energy_job_shop.tree.view import View

_EFFORT = Effort(100, 2.0, 0.3)
_MOST_KEPT_TOLLS = 50_000_000


class Relaxator:
    """A node starts from the tolls of its parent."""

    def __init__(self, view: View, improver: Improver, root_tolls: Floats) -> None:
        self._view, self._improver, self._root_tolls = view, improver, root_tolls
        self._tolls: dict[int, Any] = {}

    def relax(self) -> Any:
        view, node = self._view, self._view.model.getCurrentNode()
        if node.getNumber() in self._tolls:
            return SCIP_RESULT.DIDNOTRUN
        allowed = view.allowed_starts()
        if (shop := self._shop_here(allowed)) is None:
            return SCIP_RESULT.CUTOFF
        parent = node.getParent()
        tolls = self._tolls.get(parent.getNumber() if parent else 0, self._root_tolls)
        machines = Decomposition(shop, allowed, tolls)
        machines.ascend(view.search, view.limit(), _EFFORT)
        view.note(machines)
        self._keep(node.getNumber(), machines.ascent.best_tolls)
        if np.isfinite(machines.bound) and not overlaps(shop, machines.ascent.starts).any():
            self._improver.offer(machines.ascent.starts)
        if machines.bound >= view.limit() or np.array_equal(shop.earliest, shop.latest):
            return SCIP_RESULT.CUTOFF
        result = view.fix_to_zero(view.starts_outside(machines.starts_below(view.limit())))
        result = SCIP_RESULT.SUCCESS if result == SCIP_RESULT.DIDNOTFIND else result
        return {"result": result, "lowerbound": view.inner_value(machines.bound)}

    def _shop_here(self, allowed: Bools) -> EnergyShop | None:
        """With the workloads that are fixed at this node. Narrows `allowed` too."""
        view, shop = self._view, self._view.shop
        must_run, may_run = view.workload_bounds()
        if must_run.any() or (may_run != np.isfinite(shop.standby_cost)).any():
            off = np.pad(np.cumsum(~may_run, axis=1), ((0, 0), (1, 0)))
            t, m = np.arange(shop.horizon + 1), shop.machine[:, None]
            begin, end = t - shop.setup[:, None], t + shop.processing[:, None]
            allowed &= off[m, begin.clip(0)] == off[m, end.clip(0, shop.horizon)]
            gap = view.search.cost - view.search.bound
            shop = with_switching(shop, must_run, may_run, fine=100 * gap)
        return narrowed(shop, allowed)

    def _keep(self, node: int, tolls: Floats) -> None:
        self._tolls[node] = tolls.astype(np.float32)
        if len(self._tolls) * tolls.size > _MOST_KEPT_TOLLS:
            del self._tolls[next(iter(self._tolls))]
