"""Let the solver search just above the cuts' bound first, where the time windows are narrow.

The cuts often bound a makespan exactly, and the solver then spends its time on finding a schedule.
Under a ceiling on the makespan, every big-M shrinks and many orders are forced. The optimum under
a ceiling is the model's, and a ceiling with nothing under it is a new bound.
"""

import math
from dataclasses import replace

import numpy as np

from smsbench.mip import Mip
from smsbench.propagation.windows import WindowTightener
from smsbench.search import Clock
from smsbench.structure import Structure
from smsbench.structure.literals import TRUE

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

    The model minimises, and `bound` is known for it. Without `trusts_solvers`, a solver's word that
    nothing lies under a ceiling is no proof.
    """

    def __init__(self, mip: Mip, structure: Structure, bound: float) -> None:
        self._mip, self._column = mip, int(np.flatnonzero(mip.cost)[0])
        self._sign = np.sign(mip.cost[self._column])
        self._tightener = WindowTightener(mip, structure)
        self._is_whole = self._tightener.is_integral or bool(mip.integer[self._column])
        length = float(structure.tasks.lengths.mean())
        self._step = 1.0 if self._is_whole else _FINE_STEP * length
        self.trusts_solvers = bool(abs(mip.matrix.data).max(initial=0) < _LARGEST_M * self._step)
        self._first_width = self._rounded(_FIRST_WIDTH * length)
        self._width = 0.0
        # A ceiling this far above the floor no longer narrows a window.
        self._last_width = max(float(machine.lengths.sum()) for machine in structure.machines)
        self._jobs = np.unique(structure.tasks.columns)
        self._last: tuple[float, Mip] | None = None
        level = (bound - mip.offset) / abs(mip.cost[self._column])
        noise = (1e-3 if self._is_whole else 1e-7) + 1e-7 * abs(level)
        self.floor = self._rounded(level - noise)
        self._top = max(self._sign * side[self._column] for side in (mip.col_lower, mip.col_upper))
        self._top = min(self._top, _LARGEST_LEVEL)

    @staticmethod
    def fit(mip: Mip, structure: Structure, bound: float) -> bool:
        """Whether the objective bounds the times of sure tasks, as a makespan does."""
        paid, arcs, tasks = np.flatnonzero(mip.cost), structure.precedences, structure.tasks
        if len(paid) != 1 or mip.semicontinuous[paid[0]] or len(tasks) == 0:
            return False
        if (tasks.presence != TRUE).any() or 2 * tasks.lengths.mean() < _SHORTEST_PAIR:
            return False
        is_time = (arcs.head == paid[0]).any() or (arcs.tail == paid[0]).any()
        return bool(is_time and abs((bound - mip.offset) / mip.cost[paid[0]]) < _LARGEST_LEVEL)

    @property
    def bound(self) -> float:
        return self.value(self.floor)

    def value(self, level: float) -> float:
        return float(self._mip.offset + self._mip.cost[self._column] * self._sign * level)

    def raise_by_windows(self, clock: Clock) -> None:
        """Gallop and bisect over the ceilings that leave some window empty."""
        for shaves in (False, True):
            stride, open_at = 1, math.inf
            while self._lowest() < min(open_at, self._top) and not clock.is_out:
                steps = stride - 1 if open_at == math.inf else self._steps_below(open_at) // 2
                level = self._lowest() + steps * self._step
                for_shaving = clock.share_of_rest(0.5) if shaves else Clock(0)
                if (tight := self._tightener.tightened(self.value(level), for_shaving)) is None:
                    self.rule_out(level)
                    stride *= 2
                else:
                    open_at = level - 0.5 * self._step
                    self._last = (level, tight) if shaves else None

    def note_solution(self, cost: float) -> None:
        """No ceiling need reach a cost that has been attained."""
        level = (cost - self._mip.offset) / abs(self._mip.cost[self._column])
        self._top = min(self._top, level - self._step / 2)

    def next_level(self) -> float | None:
        """The floor itself, and then ever further above it. None once nothing is left to cap."""
        width, self._width = self._width, max(2 * self._width, self._first_width)
        level = self._lowest() + width
        return level if level < self._top and width <= self._last_width else None

    def capped(self, model: Mip, level: float, clock: Clock) -> Mip | None:
        """`model` between the floor and this ceiling; None if the windows leave no point."""
        tight: Mip | None
        if self._last is not None and self._last[0] == level:
            tight = self._last[1]
        elif (tight := self._tightener.tightened(self.value(level), clock)) is None:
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
