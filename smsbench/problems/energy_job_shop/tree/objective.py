"""Between the costs of schedules and the objective that SCIP sees."""

import math
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats

_TYPICAL_COEFFICIENT = 256.0
_NOISE = 1e-7


@dataclass(frozen=True)
class Objective:
    """SCIP's values are costs times `scale`. All costs are multiples of `unit`, unless that is 0."""

    scale: float
    unit: float

    @staticmethod
    def of(coefficients: Floats, unit: float) -> "Objective":
        """Scaled by a power of 2, so that SCIP's tolerances mean the same in any currency."""
        sizes = abs(coefficients[coefficients != 0])
        typical = float(np.median(sizes)) if len(sizes) else _TYPICAL_COEFFICIENT
        return Objective(2.0 ** round(math.log2(_TYPICAL_COEFFICIENT / typical)), unit)

    def limit(self, cost: float) -> float:
        """A node whose bound reaches this value holds nothing cheaper than `cost`.

        >>> round(Objective(scale=2, unit=0.5).limit(10), 2)
        19.01
        """
        value, step = cost * self.scale, self.unit * self.scale
        return value - max(0.99 * step - _NOISE * abs(value) - 1e-4, 0.0)

    def bound(self, value: float) -> float:
        """The least cost that SCIP's bound allows.

        >>> Objective(scale=2, unit=0.5).bound(19.3), Objective(scale=2, unit=0.5).bound(19.00001)
        (10.0, 9.5)
        """
        if self.unit == 0:
            return value / self.scale
        safe = (value - _NOISE * abs(value) - 1e-4) / self.scale
        return math.ceil(safe / self.unit - 0.01) * self.unit
