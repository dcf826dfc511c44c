"""Hands the violated cuts to SCIP."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Sepa

from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES, Cut, Point
from smsbench.problems.energy_job_shop.tree.view import View
from smsbench.solvers.scip_rows import cut_row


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
        view = self._view
        starts = view.flow.x.between(cut.tasks, cut.first, cut.last)[1].tolist()
        terms = [(view.x[j], 1.0) for j in starts]
        if cut.weights is not None:
            weights = cut.weights(view.breaks.begin, view.breaks.end)
            weights = weights * (view.is_present & (view.breaks.machine == cut.machine))
            terms += [(view.z[k], float(weights[k])) for k in np.flatnonzero(weights).tolist()]
        with cut_row(self, family, terms, upper=cut.side) as row:
            is_infeasible: bool = self.model.addCut(row, forcecut=True)
            self.model.addPoolCut(row)
        return is_infeasible
