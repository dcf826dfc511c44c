"""The bounds that hold for all solutions up to a given objective value.

These remove feasible points, so they belong to the warm start and never to the cuts.
"""

from dataclasses import replace

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.propagation.arcs import joined, order_arcs
from smsbench.propagation.edge_finding import UNKNOWN, Box, Limits, propagate, shave
from smsbench.propagation.integrality import has_integral_optimum
from smsbench.search import Clock
from smsbench.structure import Structure
from smsbench.structure.literals import TRUE

# New bounds keep this distance, so that no solver leans on one within its tolerance.
_MARGIN = 1e-3
# Beyond this, rounding would exceed the margins, so such a bound counts as none.
_HUGE = 1e9
_LEAST_SHAVE = 0.002  # of the windows' total width, for another pass to be worth its time


class WindowTightener:
    """For a model that minimises. It `is_integral` if some optimum has whole numbers throughout."""

    def __init__(self, mip: Mip, structure: Structure) -> None:
        self._mip, self._structure, self.is_integral = mip, structure, has_integral_optimum(mip)
        arcs = joined([structure.precedences, order_arcs(structure)])
        arcs = arcs[(arcs.when == TRUE).any(axis=1)]
        is_sure = structure.tasks.presence == TRUE
        tasks, machine = structure.tasks[is_sure], structure.machine_of_task[is_sure]
        self._limits = Limits(
            arcs.tail,
            arcs.head,
            arcs.lag,
            literal=arcs.when.sum(axis=1) - TRUE,
            first_slot=np.searchsorted(machine, np.arange(len(structure.machines) + 1)),
            column=tasks.columns,
            offset=tasks.offsets,
            length=tasks.lengths,
            step=float(self.is_integral),
        )

    def tightened(self, value: float, clock: Clock) -> Mip | None:
        """Bounds that keep an optimum of `value` or better; None if there is no such point.

        The clock limits only the shaving.
        """
        lower, upper = self._bounds_by_objective(value)
        state = np.append(1, np.full(self._mip.cols, UNKNOWN))
        windows = Box(lower, upper, state)
        if not propagate(self._limits, windows) or not self._shave_all(windows, clock):
            return None
        fixed = np.flatnonzero(state[1:] != UNKNOWN)
        lower[fixed] = upper[fixed] = state[1:][fixed]
        self._round(lower, upper, _MARGIN)
        if (lower > upper).any():
            return None
        mip, same = self._mip, self._mip.semicontinuous
        return replace(
            mip,
            col_lower=np.where(same, mip.col_lower, np.maximum(lower, mip.col_lower)),
            col_upper=np.where(same, mip.col_upper, np.minimum(upper, mip.col_upper)),
        )

    def _bounds_by_objective(self, value: float) -> tuple[Floats, Floats]:
        """A column can spend only what is left when all others are at their cheapest."""
        mip = self._mip
        lower, upper = self._structure.lower.copy(), self._structure.upper.copy()
        paid = np.flatnonzero(mip.cost)
        cost = mip.cost[paid]
        cheapest = cost * np.where(cost > 0, lower[paid], upper[paid])
        endless = abs(cheapest) > _HUGE
        others = cheapest[~endless].sum() - np.where(endless, 0, cheapest)
        others[endless.sum() > endless] = -np.inf
        rounding = 1e-9 + 1e-13 * (abs(cheapest[~endless]).sum() + abs(value) + abs(mip.offset))
        limit = (value - mip.offset + rounding - others) / cost
        np.minimum.at(upper, paid[cost > 0], limit[cost > 0])
        np.maximum.at(lower, paid[cost < 0], limit[cost < 0])
        lower[abs(lower) > _HUGE], upper[abs(upper) > _HUGE] = -np.inf, np.inf
        self._round(lower, upper, 0.0)
        return lower, upper

    def _round(self, lower: Floats, upper: Floats, margin: float) -> None:
        """Inwards to whole numbers where that is allowed, and outwards by `margin` elsewhere."""
        whole = self._mip.integer | self.is_integral
        crossed = ~whole & (lower > upper) & bool(margin)
        lower[crossed], upper[crossed] = upper[crossed], lower[crossed]
        lower[:] = np.where(
            whole, np.ceil(lower - 1e-4), lower - margin * (lower > self._structure.lower)
        )
        upper[:] = np.where(
            whole, np.floor(upper + 1e-4), upper + margin * (upper < self._structure.upper)
        )

    def _shave_all(self, windows: Box, clock: Clock) -> bool:
        limits = self._limits
        columns = np.union1d(
            limits.column, np.intersect1d(np.flatnonzero(self._mip.cost), limits.head)
        )
        columns = columns[np.isfinite((windows.upper - windows.lower)[columns])]
        before = np.inf
        while True:
            width = np.maximum(windows.upper - windows.lower, 0)[columns].sum()
            if width >= (1 - _LEAST_SHAVE) * before:
                return True
            before = width
            for column in columns.tolist():
                if clock.is_out:
                    return True
                if shave(limits, windows, column, 1) < 0 or shave(limits, windows, column, -1) < 0:
                    return False
            self._round(windows.lower, windows.upper, 0.0)
