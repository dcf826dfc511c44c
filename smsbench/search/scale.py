"""From the cost that a search minimises to the objective value that the user sees."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Scale:
    """The value is `constant + factor * cost`. A maximised model has a negative factor.

    >>> scale = Scale(factor=-1, constant=100)
    >>> scale.value(30), scale.cost(70), scale.shown(math.inf)
    (70, 30.0, None)
    """

    factor: float = 1.0
    constant: float = 0.0

    @property
    def maximize(self) -> bool:
        return self.factor < 0

    @property
    def unit(self) -> float:
        """Absolute tolerances on a value count in this unit."""
        return abs(self.factor)

    def value(self, cost: float) -> float:
        return self.constant + self.factor * cost

    def cost(self, value: float) -> float:
        return (value - self.constant) / self.factor

    def shown(self, cost: float | None) -> float | None:
        return self.value(cost) if cost is not None and math.isfinite(cost) else None
