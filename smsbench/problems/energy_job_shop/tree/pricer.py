"""Column generation: a break enters the LP once its reduced cost is negative."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Bools, Floats, best_per_key
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.models.flow import FlowModel
from smsbench.problems.energy_job_shop.shop import EnergyShop
from smsbench.problems.energy_job_shop.tree.propagator import node_domain
from smsbench.problems.energy_job_shop.tree.view import View

_NEGATIVE = -1e-7
_MOST_PER_ROUND = 200


def first_columns(shop: EnergyShop, breaks: Breaks) -> Bools:
    """The initial and the final breaks: there are few, and most schedules need no others."""
    is_outer: Bools = (breaks.begin == 0) | (breaks.end == shop.horizon)
    return is_outer


def without_negative_breaks(
    flow: FlowModel, breaks: Breaks, is_present: Bools
) -> tuple[FlowModel, Floats]:
    """The model and the cost of each break, after a surcharge that leaves no break below 0.

    SCIP bounds a node by the cheapest values of the columns that it has, which would be wrong
    if a missing one could pay. Each period is either on or in a break, so a surcharge per period
    on both is a constant.
    """
    costs, lengths = breaks.costs(flow.x.shop), breaks.end - breaks.begin
    surcharge = float((-costs / lengths).max(initial=0.0))
    cost = flow.mip.cost.copy()
    cost[flow.workload] += surcharge
    cost[flow.break_columns] += surcharge * lengths[is_present]
    mip = replace(flow.mip, cost=cost, offset=-surcharge * flow.workload.size)
    return replace(flow, mip=mip), (costs + surcharge * lengths).clip(0)


class BreakPricer:
    """Branching changes only bounds of other columns, so the pricing is the same at every node."""

    def __init__(self, view: View, costs: Floats) -> None:
        self._view, self._model, self._costs = view, view.model, costs
        rows = view.model.getConss(transformed=False)
        self._rows = [rows[i] for i in view.flow.switch_rows.ravel().tolist()]
        for row in self._rows:
            view.model.setModifiable(row, True)
        self._node, self._is_usable = -1, np.ones(len(costs), dtype=bool)

    def start(self) -> None:
        self._rows = [self._model.getTransformedCons(row) for row in self._rows]

    def by_costs(self) -> Any:
        return self._price(self._model.getDualsolLinear, self._costs)

    def by_farkas(self) -> Any:
        return self._price(self._model.getDualfarkasLinear, np.zeros_like(self._costs))

    def _price(self, dual: Callable[[Any], float], costs: Floats) -> Any:
        view, breaks = self._view, self._view.breaks
        duals = np.array([dual(row) for row in self._rows]).reshape(-1, view.shop.horizon)
        duals = np.pad(duals, ((0, 0), (0, 1)))
        reduced = costs - duals[breaks.machine, breaks.begin] + duals[breaks.machine, breaks.end]
        paying = np.flatnonzero((reduced < _NEGATIVE) & ~view.is_present & self._usable_here())
        beginnings = breaks.machine[paying] * view.shop.horizon + breaks.begin[paying]
        paying = paying[best_per_key(beginnings, -reduced[paying])]
        for k in paying[np.argsort(reduced[paying])[:_MOST_PER_ROUND]].tolist():
            self._add(k)
        return SCIP_RESULT.SUCCESS

    def _usable_here(self) -> Bools:
        view, node = self._view, self._model.getCurrentNode().getNumber()
        if node != self._node and view.search.uses("propagation") and not view.search.relax:
            is_usable = node_domain(view, view.allowed_starts())
            self._node = node
            self._is_usable = np.zeros_like(self._is_usable) if is_usable is None else is_usable
        return self._is_usable

    def _add(self, k: int) -> None:
        view, horizon = self._view, self._view.shop.horizon
        m, a, b = view.breaks.machine[k], view.breaks.begin[k], view.breaks.end[k]
        z = self._model.addVar(f"break_{m}_{a}_{b}", obj=float(self._costs[k]), pricedVar=True)
        self._model.addConsCoeff(self._rows[m * horizon + a], z, 1.0)
        if b < horizon:
            self._model.addConsCoeff(self._rows[m * horizon + b], z, -1.0)
        view.z[k], view.is_present[k] = z, True
