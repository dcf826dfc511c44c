"""Optional precedences and setups between the jobs of a machine."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints


@dataclass(frozen=True)
class Sequencing:
    """`precedences` has lines (i, j) for i before j. `setups[i, j]` follows i if j is later."""

    precedences: Ints | None = None
    setups: Floats | None = None

    def longest_setup_total(self) -> float:
        """What setups add to any schedule without needless idle time, at most."""
        return 0.0 if self.setups is None else float(self.setups.max(axis=0).sum())


def random_setups(rng: np.random.Generator, count: int, most: int) -> Floats | None:
    """Integers from half of `most` to `most`, so that they obey the triangle inequality."""
    if most == 0:
        return None
    setups = rng.integers((most + 1) // 2, most, (count, count), endpoint=True).astype(float)
    np.fill_diagonal(setups, 0)
    return setups


def random_sequencing(count: int, density: float, most_setup: int, seed: int) -> Sequencing:
    """Each pair is fixed with probability `density`, along one random order, so without cycles.

    Both draw from streams of their own: the jobs of a seed are the same with and without them.
    """
    setups = random_setups(np.random.default_rng([seed, 1]), count, most_setup)
    if density == 0:
        return Sequencing(setups=setups)
    rng = np.random.default_rng([seed, 2])
    places = np.argwhere(np.triu(rng.random((count, count)) < density, 1))
    return Sequencing(rng.permutation(count)[places], setups)


def random_signs(count: int, negative_share: float, seed: int) -> Floats:
    """Factors of 1 and -1 for the weights, from a stream of their own."""
    places = np.random.default_rng([seed, 3]).permutation(count)
    return np.where(places < round(negative_share * count), -1.0, 1.0)
