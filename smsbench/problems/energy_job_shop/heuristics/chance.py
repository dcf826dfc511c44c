"""Random numbers for compiled code, from a state that the caller owns: an array of one integer."""

import numpy as np

from smsbench.arrays import Ints
from smsbench.compiled import inlined


@inlined
def _bits(seed: Ints) -> int:
    """The upper 31 bits of Knuth's linear congruential generator.

    It must be unsigned: the compiler assumes that signed numbers never wrap around.
    """
    state = np.uint64(seed[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    seed[0] = np.int64(state)
    return int(np.int64(state >> np.uint64(33)))


@inlined
def below(seed: Ints, count: int) -> int:
    return (_bits(seed) * count) >> 31


@inlined
def uniform(seed: Ints) -> float:
    """Strictly between 0 and 1."""
    return (_bits(seed) + 0.5) / 2.0**31
