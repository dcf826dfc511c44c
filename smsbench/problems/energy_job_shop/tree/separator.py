"""Hands the violated cuts to SCIP."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Sepa

from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES, Cut, Point
from smsbench.problems.energy_job_shop.tree.view import View


class Separator(Sepa):  # type: ignore[misc]
    """A break that is priced in later stays out of the earlier cuts, which only weakens them."""

    def __init__(self, view: View, families: Sequence[str]) -> None:
        self._view, self._families = view, families

    def sepaexeclp(self) -> dict[str, Any]:
        with self._view.search.timed("cut"):
            return {"result": self._view.guard.call(self._separate, SCIP_RESULT.DIDNOTRUN)}

    def _separate(self) -> Any:
        view, search = self._view, self._view.search
        x, z = view.x_values(), view.z_values()
        result = SCIP_RESULT.DIDNOTFIND
        for m in np.unique(view.shop.machine).tolist():
            point = Point(view.shop, m, x, view.breaks, z)
            for family in self._families:
                if search.is_out_of_time:
                    return result
                began = search.seconds
                cuts = [cut for separate in FAMILIES[family] for cut in separate(point)]
                search.count_cuts(family, len(cuts), len(cuts), search.seconds - began)
                for cut in cuts:
                    result = SCIP_RESULT.SEPARATED
                    if self._add(family, cut):
                        return SCIP_RESULT.CUTOFF
        return result

    def _add(self, family: str, cut: Cut) -> bool:
        """True if the cut leaves the node infeasible."""
        view, model = self._view, self.model
        row = model.createEmptyRowSepa(self, family, lhs=None, rhs=cut.side, local=False)
        model.cacheRowExtensions(row)
        for j in view.flow.x.between(cut.tasks, cut.first, cut.last)[1].tolist():
            model.addVarToRow(row, view.x[j], 1.0)
        if cut.weights is not None:
            weights = cut.weights(view.breaks.begin, view.breaks.end)
            weights = weights * (view.is_present & (view.breaks.machine == cut.machine))
            for k in np.flatnonzero(weights).tolist():
                model.addVarToRow(row, view.z[k], float(weights[k]))
        model.flushRowExtensions(row)
        is_infeasible: bool = model.addCut(row, forcecut=True)
        model.addPoolCut(row)
        model.releaseRow(row)
        return is_infeasible
