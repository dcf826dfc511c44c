"""Let the solver search just above the cuts' bound first, where the time windows are narrow.

The cuts often bound a makespan exactly, and the solver then spends its time on finding a schedule.
Under a ceiling on the makespan, every big-M shrinks and many orders are forced. The optimum under
a ceiling is the model's, and a ceiling with nothing under it is a new bound.
"""

import math
import time
from dataclasses import replace

import numpy as np

from smsbench.mip import Mip
from smsbench.propagation.integrality import has_integral_optimum
from smsbench.propagation.windows import WindowTightener
from smsbench.recognition import Machine
from smsbench.recognition.result import Network
from smsbench.solvers.linear_program import LpSolution

# Beyond this, a solver's tolerances no longer tell one time unit from the next.
_LARGEST_LEVEL = 1e7
_SHORTEST_PAIR = 0.1  # and below this, they blur the steps between ceilings
# In steps. Where 1e-6 of a binary is worth about a step, solvers call feasible ceilings infeasible.
_LARGEST_M = 2e5
# In mean job lengths: what counts as one step where times are not whole, and the first widening.
_FINE_STEP = 0.002
_FIRST_WIDTH = 0.1


class Ceilings:
    """For a cost that lies on one time column. A *level* is that column, signed so that lower
    is better. No optimum has a level below `floor`.

    `root_bound` is the bound that the LP and the windows give, before any search. Without
    `trusts_solvers`, a solver's word that nothing lies under a ceiling is no proof.
    """

    def __init__(
        self, mip: Mip, machines: tuple[Machine, ...], network: Network, lp: LpSolution
    ) -> None:
        self._mip, self._column = mip, int(np.flatnonzero(mip.cost)[0])
        self._sign = np.sign(mip.cost[self._column]) * (-1 if mip.maximize else 1)
        integral = has_integral_optimum(mip)
        self._tightener = WindowTightener(mip, machines, network, integral)
        self._is_whole = integral or bool(mip.integer[self._column])
        length = float(np.concatenate([machine.lengths for machine in machines]).mean())
        self._step = 1.0 if self._is_whole else _FINE_STEP * length
        self.trusts_solvers = bool(abs(mip.matrix.data).max(initial=0) < _LARGEST_M * self._step)
        self._first_width = self._rounded(_FIRST_WIDTH * length)
        self._width = 0.0
        # A ceiling this far above the floor no longer narrows a window.
        self._last_width = max(float(machine.lengths.sum()) for machine in machines)
        self._jobs = network.disjunctions.columns()
        self._last: tuple[float, Mip] | None = None
        level = self._sign * lp.point[self._column] - lp.excess / abs(mip.cost[self._column])
        noise = (1e-3 if self._is_whole else 1e-7) + 1e-7 * abs(level)
        self.floor = self._rounded(level - noise)
        self._top = max(self._sign * side[self._column] for side in (mip.col_lower, mip.col_upper))
        self._top = min(self._top, _LARGEST_LEVEL)
        self.root_bound = self.bound

    @staticmethod
    def fit(mip: Mip, network: Network, lp: LpSolution) -> bool:
        """Whether the objective bounds the jobs' times, as a makespan does."""
        paid, arcs = np.flatnonzero(mip.cost), network.precedences
        if len(paid) != 1 or mip.semicontinuous[paid[0]]:
            return False
        pairs = network.disjunctions
        if len(pairs) == 0 or (pairs.forward.gap + pairs.backward.gap).mean() < _SHORTEST_PAIR:
            return False
        is_time = (arcs.head == paid[0]).any() or (arcs.tail == paid[0]).any()
        return bool(is_time and abs(lp.point[paid[0]]) < _LARGEST_LEVEL)

    @property
    def bound(self) -> float:
        return self.value(self.floor)

    def value(self, level: float) -> float:
        return float(self._mip.offset + self._mip.cost[self._column] * self._sign * level)

    def raise_by_windows(self, seconds: float) -> None:
        """Gallop and bisect over the ceilings that leave some window empty."""
        deadline = time.perf_counter() + seconds
        for shaves in (False, True):
            stride, open_at = 1, math.inf
            while self._lowest() < min(open_at, self._top) and time.perf_counter() < deadline:
                steps = stride - 1 if open_at == math.inf else self._steps_below(open_at) // 2
                level = self._lowest() + steps * self._step
                for_shaving = (deadline - time.perf_counter()) / 2 if shaves else 0.0
                if (tight := self._tightener.tightened(self.value(level), for_shaving)) is None:
                    self.rule_out(level)
                    stride *= 2
                else:
                    open_at = level - 0.5 * self._step
                    self._last = (level, tight) if shaves else None
        self.root_bound = self.bound

    def next_level(self) -> float | None:
        """The floor itself, and then ever further above it. None once nothing is left to cap."""
        width, self._width = self._width, max(2 * self._width, self._first_width)
        level = self._lowest() + width
        return level if level < self._top and width <= self._last_width else None

    def capped(self, model: Mip, level: float, seconds: float) -> Mip | None:
        """`model` between the floor and this ceiling; None if the windows leave no point."""
        tight: Mip | None
        if self._last is not None and self._last[0] == level:
            tight = self._last[1]
        elif (tight := self._tightener.tightened(self.value(level), seconds)) is None:
            return None
        return self._between(
            replace(model, col_lower=tight.col_lower, col_upper=tight.col_upper), level
        )

    def guided(self, capped: Mip) -> Mip:
        """The same points, with a cost that packs all jobs away from the ceiling.

        A fixed makespan leaves the LP without a direction, and a solver's dives need one.
        """
        side = capped.col_lower if self._sign > 0 else capped.col_upper
        cost = np.zeros(capped.cols)
        cost[self._jobs[abs(side[self._jobs]) < _LARGEST_LEVEL]] = self._sign
        cost[self._column] = self._sign * len(self._jobs)
        return replace(capped, cost=cost, offset=0.0, maximize=False)

    def floored(self, model: Mip) -> Mip:
        return self._between(model, math.inf)

    def rule_out(self, level: float) -> None:
        self.floor = max(self.floor, level + self._is_whole)

    def _between(self, model: Mip, level: float) -> Mip:
        lower, upper, z = model.col_lower.copy(), model.col_upper.copy(), self._column
        ends = sorted((self._sign * self.floor, self._sign * level))
        lower[z], upper[z] = np.clip(ends, lower[z], upper[z])
        return replace(model, col_lower=lower, col_upper=upper)

    def _lowest(self) -> float:
        """The lowest ceiling that is worth trying."""
        return self.floor if self._is_whole else self.floor + self._step

    def _steps_below(self, level: float) -> int:
        return int((level - self._lowest()) / self._step)

    def _rounded(self, level: float) -> float:
        return float(math.ceil(level)) if self._is_whole else float(level)
