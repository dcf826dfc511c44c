"""Continuous columns that are zero unless a binary allows more, as in a convex hull."""

import itertools
from collections import defaultdict

import numpy as np

from smsbench.arrays import Ints
from smsbench.mip import Mip
from smsbench.mip.sides import Sides

_NOISE = 1e-9


class SwitchedColumns:
    """A literal is `2 * column + value`."""

    def __init__(self, mip: Mip, sides: Sides) -> None:
        binary = mip.integer & (mip.col_lower >= 0) & (mip.col_upper <= 1)
        on_binary = binary[sides.column]
        sure = sides.sure[sides.side]
        # What a side has to spare once an entry's binary takes its worse value.
        most = sides.total(np.maximum(sides.value, 0) * on_binary) - sides.least
        spare = most[sides.side] - abs(sides.value)
        worse = 2 * sides.column + (sides.value < 0)

        # The literals without which a column is zero.
        self._needs: dict[int, set[int]] = defaultdict(set)
        capped = ~on_binary & (sides.value < 0) & (mip.col_lower >= 0)[sides.column]
        is_cap = (sides.total(~on_binary) == 1) & (sides.total(capped) == 1)
        column_of = sides.total(capped * sides.column.astype(np.float64)).astype(np.int64)
        zeroes = sure & on_binary & is_cap[sides.side] & (spare <= _NOISE)
        for column, literal in zip(column_of[sides.side[zeroes]], worse[zeroes] ^ 1, strict=True):
            self._needs[int(column)].add(int(literal))

        # The sides in which at most one of some literals can hold.
        self._packings: dict[int, set[int]] = defaultdict(set)
        among_binaries = sure & (sides.total(~on_binary) == 0)[sides.side]
        packed = among_binaries & (2 * abs(sides.value) > most[sides.side] + _NOISE)
        packed &= np.isin(worse, list(itertools.chain(*self._needs.values())))
        for literal, side in zip(worse[packed].tolist(), sides.side[packed].tolist(), strict=True):
            self._packings[literal].add(side)

    def exclude_each_other(self, columns: Ints) -> bool:
        """Whether at most one of the columns is nonzero at any feasible point."""
        needs = [self._needs[column] for column in columns.tolist()]
        return all(
            any(self._clash(a, b) for a in first for b in second)
            for first, second in itertools.combinations(needs, 2)
        )

    def _clash(self, a: int, b: int) -> bool:
        return a == b ^ 1 or (a != b and not self._packings[a].isdisjoint(self._packings[b]))
