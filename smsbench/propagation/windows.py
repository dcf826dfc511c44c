"""The bounds that hold for all solutions up to a given objective value.

These remove feasible points, so they belong to the warm start and never to the cuts.
"""

import time
from dataclasses import replace

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.propagation.shrinking import UNKNOWN, Rules, Windows, propagate, shave
from smsbench.recognition import Machine
from smsbench.recognition.result import Network

# New bounds keep this distance, so that no solver leans on one within its tolerance.
_MARGIN = 1e-3
# Beyond this, rounding would exceed the margins, so such a bound counts as none.
_HUGE = 1e9
_LEAST_SHAVE = 0.002  # of the windows' total width, for another pass to be worth its time


class WindowTightener:
    def __init__(
        self, mip: Mip, machines: tuple[Machine, ...], network: Network, integral: bool
    ) -> None:
        """`integral` if some optimum has whole numbers throughout."""
        self._mip, self._domains, self._integral = mip, network.domains, integral
        arcs = network.precedences + network.disjunctions.both_ways()
        self._rules = Rules(
            arcs.tail,
            arcs.head,
            arcs.gap,
            arcs.literal,
            first_slot=np.append(0, np.cumsum([len(machine) for machine in machines])),
            column=np.concatenate([machine.columns for machine in machines]),
            offset=np.concatenate([machine.offsets for machine in machines]),
            length=np.concatenate([machine.lengths for machine in machines]),
            step=float(integral),
        )

    def tightened(self, value: float, seconds: float) -> Mip | None:
        """Bounds that keep an optimum of `value` or better; None if there is no such point."""
        deadline = time.perf_counter() + seconds
        lower, upper = self._bounds_by_objective(value)
        state = np.append(1, np.full(self._mip.cols, UNKNOWN))
        windows = Windows(lower, upper, state)
        if not propagate(self._rules, windows) or not self._shave_all(windows, deadline):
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
        lower, upper = self._domains.lower.copy(), self._domains.upper.copy()
        sign = -1 if mip.maximize else 1
        paid = np.flatnonzero(mip.cost)
        cost = sign * mip.cost[paid]
        cheapest = cost * np.where(cost > 0, lower[paid], upper[paid])
        endless = abs(cheapest) > _HUGE
        others = cheapest[~endless].sum() - np.where(endless, 0, cheapest)
        others[endless.sum() > endless] = -np.inf
        rounding = 1e-9 + 1e-13 * (abs(cheapest[~endless]).sum() + abs(value) + abs(mip.offset))
        limit = (sign * (value - mip.offset) + rounding - others) / cost
        np.minimum.at(upper, paid[cost > 0], limit[cost > 0])
        np.maximum.at(lower, paid[cost < 0], limit[cost < 0])
        lower[abs(lower) > _HUGE], upper[abs(upper) > _HUGE] = -np.inf, np.inf
        self._round(lower, upper, 0.0)
        return lower, upper

    def _round(self, lower: Floats, upper: Floats, margin: float) -> None:
        """Inwards to whole numbers where that is allowed, and outwards by `margin` elsewhere."""
        whole = self._mip.integer | self._integral
        crossed = ~whole & (lower > upper) & bool(margin)
        lower[crossed], upper[crossed] = upper[crossed], lower[crossed]
        lower[:] = np.where(
            whole, np.ceil(lower - 1e-4), lower - margin * (lower > self._domains.lower)
        )
        upper[:] = np.where(
            whole, np.floor(upper + 1e-4), upper + margin * (upper < self._domains.upper)
        )

    def _shave_all(self, windows: Windows, deadline: float) -> bool:
        rules = self._rules
        columns = np.union1d(
            rules.column, np.intersect1d(np.flatnonzero(self._mip.cost), rules.head)
        )
        columns = columns[np.isfinite((windows.upper - windows.lower)[columns])]
        before = np.inf
        while True:
            width = np.maximum(windows.upper - windows.lower, 0)[columns].sum()
            if width >= (1 - _LEAST_SHAVE) * before:
                return True
            before = width
            for column in columns.tolist():
                if time.perf_counter() > deadline:
                    return True
                if shave(rules, windows, column, 1) < 0 or shave(rules, windows, column, -1) < 0:
                    return False
            self._round(windows.lower, windows.upper, 0.0)
