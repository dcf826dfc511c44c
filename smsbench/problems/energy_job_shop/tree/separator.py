"""Hands the violated cuts to SCIP."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT

from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES, Cut, Point
from smsbench.problems.energy_job_shop.tree.view import View


def separate(view: View, families: Sequence[str]) -> Any:
    """A break that is priced in later stays out of the earlier cuts, which only weakens them."""
    search, result = view.search, SCIP_RESULT.DIDNOTFIND
    with search.timed("cut"):
        x, z = view.x_values(), view.z_values()
        for m in np.unique(view.shop.machine).tolist():
            point = Point(view.shop, m, x, view.breaks, z)
            for family in families:
                if search.is_out_of_time:
                    return result
                began = search.seconds
                cuts = [cut for find in FAMILIES[family] for cut in find(point)]
                search.count_cuts(family, len(cuts), len(cuts), search.seconds - began)
                for cut in cuts:
                    result = SCIP_RESULT.SEPARATED
                    if _add(view, family, cut):
                        return SCIP_RESULT.CUTOFF
    return result


def _add(view: View, family: str, cut: Cut) -> bool:
    """True if the cut leaves the node infeasible."""
    starts = view.flow.x.between(cut.tasks, cut.first, cut.last)[1].tolist()
    terms = [(view.x[j], 1.0) for j in starts]
    if cut.weights is not None:
        weights = cut.weights(view.breaks.begin, view.breaks.end)
        weights = weights * (view.is_present & (view.breaks.machine == cut.machine))
        terms += [(view.z[k], float(weights[k])) for k in np.flatnonzero(weights).tolist()]
    with view.plugins.cut_row(family, terms, upper=cut.side) as row:
        is_infeasible: bool = view.model.addCut(row, forcecut=True)
        view.model.addPoolCut(row)
    return is_infeasible
