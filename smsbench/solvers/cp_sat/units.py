"""The unit in which a set of numbers is whole."""

import math
from fractions import Fraction

import numpy as np

from smsbench.arrays import Bools, Floats

_FINEST = 10**7
_NOISE = 1e-9  # of a file that prints 1/60 with ten digits


def is_whole(values: Floats, factor: Floats | float = 1.0) -> Bools:
    """Whether `factor * values` is whole but for the noise in `values`. Infinity counts."""
    scaled = np.where(np.isinf(values), 0.0, values) * factor
    noise = np.minimum(_NOISE * np.asarray(factor), 1e-4) + 1e-14 * abs(scaled)
    return np.asarray(abs(scaled - np.round(scaled)) <= noise)


def common_unit(values: Floats) -> Fraction | None:
    """The largest number of which all finite values are multiples, unless it is tiny.

    >>> [str(common_unit(np.array(each))) for each in ([1.5, 4], [120, 300], [1 / 60, 0.25])]
    ['1/2', '60', '1/60']
    >>> common_unit(np.sqrt([2, 3, 5]))
    """
    values = np.unique(abs(values[np.isfinite(values)]))
    decimal = (10**k for k in range(8) if is_whole(values, 10.0**k).all())
    denominators = [each for each in (next(decimal, None), _denominator(values)) if each]
    if not denominators:
        return None
    denominator = min(denominators)
    divisor = math.gcd(*(round(value * denominator) for value in values.tolist()))
    return Fraction(divisor or 1, denominator)


def _denominator(values: Floats) -> int | None:
    denominator = 1
    while len(rest := values[~is_whole(values, denominator)]):
        grown = math.lcm(denominator, Fraction(rest[0]).limit_denominator(10_000).denominator)
        if grown == denominator or grown > _FINEST:
            return None
        denominator = grown
    return denominator
