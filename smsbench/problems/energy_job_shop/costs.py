"""What the numbers of an instance say about all its costs."""

import math
from dataclasses import astuple
from fractions import Fraction

from smsbench.problems.energy_job_shop.instance import Instance

_FINEST_SHARE = 1e-9


def cost_unit(instance: Instance) -> float:
    """Every cost is a multiple of this; 0 if the step is too fine for floating point to tell."""
    prices, draws = _numbers(instance)
    unit = float(_common_divisor(prices) * _common_divisor(draws))
    return unit if unit >= _FINEST_SHARE * instance.cost_ceiling else 0.0


def has_whole_costs(instance: Instance) -> bool:
    """And small enough that an LP's bound can tell one whole number from the next."""
    is_whole = all(number % 1 == 0 for numbers in _numbers(instance) for number in numbers)
    return is_whole and _FINEST_SHARE * instance.cost_ceiling <= 1


def _numbers(instance: Instance) -> tuple[set[float], set[float]]:
    draws = {draw for machine in instance.machines for draw in astuple(machine.power)}
    return set(instance.prices.tolist()), draws


def _common_divisor(numbers: set[float]) -> Fraction:
    """Of the numbers as they are written in decimals.

    >>> _common_divisor({0.3, -1.2, 0.0})
    Fraction(3, 10)
    """
    exact = [Fraction(str(number)) for number in numbers]
    numerator = math.gcd(*(number.numerator for number in exact))
    return Fraction(numerator, math.lcm(*(number.denominator for number in exact)))
