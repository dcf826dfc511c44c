"""What the numbers of an instance say about all its costs."""

import math
from dataclasses import astuple, dataclass
from fractions import Fraction

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.energy_job_shop.instance import Instance

_FINEST_SHARE = 1e-9
_NOISE = 1e-7
_WIDEST_SPREAD = 1e7


@dataclass(frozen=True)
class Grid:
    """All costs are multiples of `unit`. It is 0 if floating point cannot tell them apart."""

    unit: float

    @staticmethod
    def of(instance: Instance) -> "Grid":
        prices, draws = _numbers(instance)
        unit = float(_common_divisor(prices) * _common_divisor(draws))
        return Grid(unit if unit >= _FINEST_SHARE * instance.cost_ceiling else 0.0)

    def limit(self, cost: float) -> float:
        """A bound that reaches this value proves that nothing is cheaper than `cost`.

        >>> round(Grid(0.5).limit(10), 3)
        9.505
        """
        if not math.isfinite(cost):
            return cost
        return cost - max(0.99 * self.unit - _NOISE * abs(cost), _FINEST_SHARE * abs(cost))

    def bound(self, value: float, cost: float) -> float:
        """The least cost of any schedule, if all that beat `cost` cost `value` or more.

        >>> Grid(0.5).bound(9.3, 12), Grid(0.5).bound(9.00001, 12), Grid(0.5).bound(13, 12)
        (9.5, 9.0, 12)
        """
        if value >= self.limit(cost) - 1e-3 * self.unit:  # a solver stops a hair short of it
            return cost
        if self.unit == 0 or not math.isfinite(value):
            return value
        units = math.ceil((value - _NOISE * abs(value)) / self.unit - 0.01)
        return min(tidy(units * self.unit), cost)


def tidy(cost: float) -> float:
    """Without the noise that sums of decimals leave in the last digits.

    >>> tidy(0.1 + 0.2)
    0.3
    """
    return float(f"{cost:.15g}")


def fixed_cost(instance: Instance) -> float:
    """What the tasks, and one ramp each way per machine in use, cost at the lowest price."""
    machines, energy = instance.machines, 0.0
    for task in instance.tasks:
        power = machines[task.machine].power
        energy += task.setup * power.setup + task.processing * power.processing
    for used in (machines[m] for m in {task.machine for task in instance.tasks}):
        energy += used.ramp_up * used.power.ramp_up + used.ramp_down * used.power.ramp_down
    return energy * max(float(instance.prices.min()), 0.0)


def has_whole_costs(instance: Instance) -> bool:
    """And small enough that an LP's bound can tell one whole number from the next."""
    is_whole = all(number % 1 == 0 for numbers in _numbers(instance) for number in numbers)
    return is_whole and _FINEST_SHARE * instance.cost_ceiling <= 1


def drowns_small_costs(instance: Instance) -> bool:
    """Whether a few huge prices or draws leave floating point too coarse for the others."""
    draws = np.array([astuple(machine.power) for machine in instance.machines])
    spread = _spread(instance.prices) * _spread(draws)
    return spread > _WIDEST_SPREAD and Grid.of(instance).unit == 0


def _spread(numbers: Floats) -> float:
    sizes = abs(numbers[numbers != 0])
    return float(sizes.max() / np.quantile(sizes, 0.1, method="lower")) if len(sizes) else 1.0


def _numbers(instance: Instance) -> tuple[set[float], set[float]]:
    draws = {draw for machine in instance.machines for draw in astuple(machine.power)}
    return set(instance.prices.tolist()), draws


def _common_divisor(numbers: set[float]) -> Fraction:
    """Of the numbers as they are written in decimals. Any will do for zeros alone.

    >>> _common_divisor({0.3, -1.2, 0.0})
    Fraction(3, 10)
    """
    exact = [Fraction(str(number)) for number in numbers]
    numerator = math.gcd(*(number.numerator for number in exact)) or 1
    return Fraction(numerator, math.lcm(*(number.denominator for number in exact)))
