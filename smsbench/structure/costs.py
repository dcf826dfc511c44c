"""The objective as a function of the times and the choices."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.structure.literals import evaluate

# A time may pass a step by this much and not pay, as it may in a solver.
_STEP_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Hinges:
    """Costs of single times: tardiness (sign 1), earliness (sign -1), a price for being late.

    With `e = sign[k] * (x[column[k]] - at[k])`, term k costs `slope[k] * e + jump[k]` if e is
    positive and the literal `when[k]` holds, and nothing otherwise. No slope or jump is negative.
    """

    column: Ints
    sign: Floats
    at: Floats
    slope: Floats
    jump: Floats
    when: Ints

    def __len__(self) -> int:
        return len(self.column)

    def at_point(self, point: Floats) -> float:
        excess = self.sign * (point[self.column] - self.at)
        costs = self.slope * np.maximum(excess, 0) + self.jump * (excess > _STEP_TOLERANCE)
        return float(costs @ evaluate(self.when, point))


@dataclass(frozen=True, eq=False, kw_only=True)
class Maximum:
    """A makespan or a largest lateness, which the model keeps in `column`. It costs `weight` > 0.

    Its value is the largest of `floor` and of `x[times[k]] + lags[k]` over the entries whose
    literal `when[k]` holds. A time may have several entries, such as one for each alternative.
    """

    column: int
    weight: float
    floor: float
    times: Ints
    lags: Floats
    when: Ints

    def value(self, point: Floats) -> float:
        counts = evaluate(self.when, point) > 0.5
        return float((point[self.times] + self.lags)[counts].max(initial=self.floor))


@dataclass(frozen=True, eq=False, kw_only=True)
class Costs:
    """What is to be *minimised*: the model's objective with its constant, negated if it maximises.

    It is `constant + linear @ x`, plus the hinges and the maxima. `linear` has an entry for every
    column: on times, presences, successors and columns of the rest. It is zero on the columns that
    `Structure.filled` sets. A feasible point costs this or more, and exactly this once filled.
    """

    constant: float
    linear: Floats
    hinges: Hinges
    maxima: tuple[Maximum, ...]

    def at_point(self, point: Floats) -> float:
        peaks = sum(maximum.weight * maximum.value(point) for maximum in self.maxima)
        return self.constant + float(self.linear @ point) + self.hinges.at_point(point) + peaks
