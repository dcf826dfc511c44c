"""Random numbers for compiled code, from a state that the caller owns: an array of one integer."""

from smsbench.arrays import Ints
from smsbench.recognition.compiled import compiled


@compiled(allocates=False)
def _bits(seed: Ints) -> int:
    """The upper 31 bits of Knuth's linear congruential generator, which wraps around."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return int((seed[0] >> 33) & 0x7FFFFFFF)


@compiled(allocates=False)
def below(seed: Ints, count: int) -> int:
    return (_bits(seed) * count) >> 31


@compiled(allocates=False)
def uniform(seed: Ints) -> float:
    """Strictly between 0 and 1."""
    return (_bits(seed) + 0.5) / 2.0**31
