"""The integer points that stand for a model's points, and rows over them."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.mip.bounds import Box
from smsbench.mip.model import Matrix
from smsbench.solvers.cp_sat.grid import Grid
from smsbench.solvers.cp_sat.units import common_unit, is_whole

_LARGEST_ACTIVITY = 2.0**52  # floats still count it exactly
_FACTORS = (1, 2, 10, 60, 100, 1000, 3600, 10**4, 10**5, 10**6)
# A row among integer columns may be missed by this much, as in any MIP solver.
_ROW_TOLERANCE = 1.001e-6


class Rounding(Enum):
    NONE = auto()  # some optimum lies on the lattice
    OUTWARDS = auto()  # each point of the model, rounded down, satisfies the integer rows
    INWARDS = auto()  # the integer rows, equations aside, are no weaker than the model's


@dataclass(frozen=True)
class IntegerRows:
    """`lower <= matrix @ X <= upper` in whole numbers. Each is about `factor` times its row."""

    matrix: Matrix
    lower: Floats
    upper: Floats
    factor: Floats


@dataclass(frozen=True)
class Lattice:
    """Column j is `step[j] * X[j]`, for an integer X[j] from `lower[j]` to `upper[j]`.

    The step is 1 in all but the `timed` columns. With rounding, these may lie up to a step higher.
    """

    step: Floats
    lower: Floats
    upper: Floats
    timed: Bools
    rounding: Rounding

    @staticmethod
    def exact(mip: Mip, box: Box, grid: Grid) -> "Lattice":
        assert grid.unit is not None
        unit = np.where(grid.whole, 1.0, grid.unit)
        parts = np.where(grid.whole, 1, grid.parts)
        lower, upper = _bounds(box, unit, mip.integer, mip.integer)
        return Lattice(unit / parts, lower * parts, upper * parts, ~grid.whole, Rounding.NONE)

    @staticmethod
    def rounded(mip: Mip, box: Box, grid: Grid, values: float, rounding: Rounding) -> "Lattice":
        """A power of ten as the step, which gives the widest column at most that many values."""
        timed = ~grid.whole
        size = np.maximum(abs(box.lower), abs(box.upper))[timed].max(initial=0.0) or 1.0
        step = np.where(timed, 10.0 ** np.ceil(np.log10(size / values)), 1.0)
        raised = mip.integer | (timed & (rounding is Rounding.INWARDS))
        lower, upper = _bounds(box, step, raised, mip.integer | timed)
        return Lattice(
            step, np.where(timed, np.minimum(lower, upper), lower), upper, timed, rounding
        )

    @property
    def inexact(self) -> Bools:
        return self.timed & (self.rounding is not Rounding.NONE)

    @property
    def size(self) -> Floats:
        return np.maximum(abs(self.lower), abs(self.upper))

    @staticmethod
    def steps_in(amount: Floats, step: float, *, up: bool) -> Floats:
        return _snapped(amount / step, 1 / step, up)

    def rows(self, matrix: Matrix, lower: Floats, upper: Floats) -> IntegerRows:
        """A coefficient that cannot be made whole is rounded, and the sides give way for it."""
        row = np.repeat(np.arange(len(lower)), np.diff(matrix.indptr))
        column = matrix.indices.astype(np.int64)

        def total(terms: Floats | Bools) -> Floats:
            return np.bincount(row, terms, len(lower)).astype(np.float64)

        value = matrix.data * self.step[column]
        factor, is_exact = self._factors(row, column, value, len(lower))
        whole = np.round(value * factor[row])
        lost = np.where(is_exact[row], 0.0, value * factor[row] - whole)
        ends = lost * np.array([self.lower[column], self.upper[column]])
        inexact = self.inexact[column]
        largest = np.zeros(len(lower))
        np.maximum.at(largest, row, abs(matrix.data))
        timed_size = total(abs(matrix.data) * self.timed[column])
        tolerance = np.minimum(_ROW_TOLERANCE, 1e-5 * largest) * (timed_size == 0)
        scale = factor * np.maximum(timed_size, 1)
        is_loose = (self.rounding is Rounding.OUTWARDS) | (lower == upper)

        def least(side: Floats, sign: int) -> Floats:
            bare = (sign * side - tolerance) * factor - total((sign * ends).max(axis=0))
            # Rounding a column down takes less than one step from it.
            drop = total(np.maximum(sign * value * factor[row], 0) * inexact) * is_loose
            return np.asarray(_snapped(bare - drop, scale, up=drop == 0) + (drop > 0))

        integer = sparse.csr_array((whole, column.copy(), matrix.indptr.copy()), shape=matrix.shape)
        integer.eliminate_zeros()
        return IntegerRows(integer, least(lower, 1), -least(upper, -1), factor)

    def objective(self, cost: Floats) -> tuple[Floats, float, float]:
        """Whole costs c, a factor and a loss: a point costs at least `c @ X / factor - loss`."""
        value = cost * self.step
        reach = float(abs(value) @ np.maximum(self.size, 1)) or 1.0
        scale = float(abs(value).max(initial=0.0)) or 1.0
        units = [
            float(unit) * base
            for base in {1.0, scale, float(self.step.min(initial=1.0))}
            if (unit := common_unit(value / base)) is not None
        ]
        exact = [
            u
            for u in units
            if (abs(value / u - np.round(value / u)) <= 1e-9 * abs(value / u)).all()
        ]
        factor = min(1 / max(exact) if exact else np.inf, _LARGEST_ACTIVITY / reach)
        if not exact:
            # Nine digits of the least cost are all that a tolerance can see.
            factor = min(factor, 1e9 / float(abs(value[value != 0]).min()))
        whole = np.round(value * factor)
        lost = np.where(
            abs(whole / factor - value) <= 1e-14 * abs(value), 0, whole / factor - value
        )
        loss = np.maximum(lost * self.lower, lost * self.upper).sum()
        return whole, factor, float(loss + np.maximum(-value, 0) @ self.inexact)

    def _factors(self, row: Ints, column: Ints, value: Floats, rows: int) -> tuple[Floats, Bools]:
        """For each row a factor, and whether it makes all coefficients whole."""
        is_rounded = np.bincount(row, self.inexact[column], rows) > 0
        has_time = np.bincount(row, self.timed[column], rows) > 0
        counts = np.where(has_time[row], self.timed[column], True) & (value != 0)
        smallest = np.full(rows, np.inf)
        np.minimum.at(smallest, row[counts], abs(value[counts]))
        smallest[np.isinf(smallest)] = 1.0
        reach = np.bincount(row, abs(value) * np.maximum(self.size[column], 1), rows)
        most = _LARGEST_ACTIVITY / np.maximum(reach, 1e-100)

        factor, is_exact = np.minimum(most, 1e9 / smallest), np.zeros(rows, dtype=bool)
        is_open = np.ones(rows, dtype=bool)
        for multiple in _FACTORS:
            for base in (1 / smallest, np.ones(rows)):
                entries = np.flatnonzero(is_open[row])
                scaled = value[entries] * base[row[entries]]
                misfit = entries[~is_whole(scaled, multiple) | (abs(scaled) * multiple < 0.5)]
                misfits = np.bincount(row[misfit], minlength=rows)
                # A row that is rounded anyway may lose half a step on each binary.
                wide = np.bincount(row[misfit], self.size[column[misfit]] > 1, rows)
                fits = (misfits == 0) | (is_rounded & (wide == 0) & (base * smallest > 0.5))
                fits &= is_open & (base * multiple <= most)
                factor[fits], is_exact[fits] = (base * multiple)[fits], misfits[fits] == 0
                is_open &= ~fits
        return factor, is_exact


def _bounds(box: Box, step: Floats, raised: Bools, lowered: Bools) -> tuple[Floats, Floats]:
    """The box in steps, rounded outwards but for the lower bounds `raised` and upper `lowered`."""
    scale = np.where(raised & lowered & (step == 1), 1e3, 1 / step)  # an integer's tolerance
    return _snapped(box.lower / step, scale, raised), _snapped(box.upper / step, scale, ~lowered)


def _snapped(values: Floats, scale: Floats | float, up: Bools | bool) -> Floats:
    """Rounded up or down, unless they are whole but for noise that `scale` has magnified."""
    finite = np.where(np.isinf(values), 0.0, values)
    noise = np.minimum(2e-9 * np.asarray(scale), 2e-4) + np.minimum(1e-13 * abs(finite), 0.1)
    is_whole = abs(finite - np.round(finite)) <= noise
    return np.where(is_whole, np.round(values), np.where(up, np.ceil(values), np.floor(values)))
