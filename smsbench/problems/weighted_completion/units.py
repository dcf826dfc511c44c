"""The units in which the methods work: small whole numbers, with time counted from 0."""

import math
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.weighted_completion.instance import Instance

_MOST_DECIMALS = 6
# Beyond these, a solver's tolerances come close to one unit of time or of cost.
_LONGEST_HORIZON = 2.5e6
_LARGEST_WHOLE_COST = 1e10


@dataclass(frozen=True)
class Rescaled:
    """A time t of `jobs` stands for `origin + time_unit * t`, and a cost c for `cost(c)`.

    `periods` is the horizon in the largest unit that divides all times, and infinite if there is
    no such unit. Unless it is huge, that unit is the one of `jobs`.
    """

    jobs: Instance
    origin: float
    time_unit: float
    weight_unit: float
    constant: float
    periods: float
    has_whole_costs: bool

    @property
    def cost_unit(self) -> float:
        return self.time_unit * self.weight_unit

    def cost(self, rescaled: float) -> float:
        return self.constant + self.cost_unit * rescaled


def rescale(instance: Instance) -> Rescaled:
    """
    >>> rescaled = rescale(Instance(np.array([0.5, 1]), np.array([20, 30]), np.array([7, 8.5])))
    >>> rescaled.jobs.processing, rescaled.jobs.weights, rescaled.jobs.releases
    (array([1., 2.]), array([2., 3.]), array([0., 3.]))
    """
    count, origin = instance.count, float(instance.releases.min())
    times, tenths, has_grid = _without_decimals(np.append(instance.processing, instance.releases))
    times[count:] -= times[count:].min()
    time_unit = _common_divisor(times) if has_grid else 1.0
    horizon = float(times[:count].sum() + times[count:].max()) / time_unit
    has_whole_times = has_grid and horizon <= _LONGEST_HORIZON
    if not has_whole_times:
        time_unit *= _power_of_two_near(horizon / 1000)

    weights, weight_tenths, has_whole_weights = _without_decimals(instance.weights)
    weight_unit = _common_divisor(weights) if has_whole_weights else 1.0
    is_whole = has_whole_times and has_whole_weights
    is_whole = is_whole and horizon * weights.sum() / weight_unit <= _LARGEST_WHOLE_COST
    if not is_whole:
        weight_unit *= _power_of_two_near(weights.max() / weight_unit / 100)
    return Rescaled(
        Instance(times[:count] / time_unit, weights / weight_unit, times[count:] / time_unit),
        origin=origin,
        time_unit=time_unit / tenths,
        weight_unit=weight_unit / weight_tenths,
        constant=origin * float(instance.weights.sum()),
        periods=horizon if has_grid else math.inf,
        has_whole_costs=bool(is_whole),
    )


def _without_decimals(values: Floats) -> tuple[Floats, float, bool]:
    """The values times a power of ten, that power, and whether it makes them whole."""
    for decimals in range(_MOST_DECIMALS + 1):
        factor = 10.0**decimals
        whole = np.round(values * factor)
        if whole.max() < 2**53 and (whole / factor == values).all():
            return whole, factor, True
    return values.astype(float), 1.0, False


def _common_divisor(values: Floats) -> float:
    return float(np.gcd.reduce(values.astype(np.int64))) or 1.0


def _power_of_two_near(value: float) -> float:
    """Dividing by it changes no digit of a float."""
    return math.ldexp(1.0, math.frexp(value)[1])
