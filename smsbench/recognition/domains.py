"""The columns' bounds, and which columns are binary."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.mip import Mip

_INTEGRALITY = 1e-6


@dataclass(frozen=True)
class Domains:
    lower: Floats
    upper: Floats
    binary: Bools


def column_domains(mip: Mip) -> Domains:
    """A row with one entry counts as a bound."""
    lower, upper = mip.hull_bounds()
    rows = np.flatnonzero(np.diff(mip.matrix.indptr) == 1)
    entry = mip.matrix.indptr[rows]
    column, coefficient = mip.matrix.indices[entry], mip.matrix.data[entry]
    ends = mip.row_lower[rows] / coefficient, mip.row_upper[rows] / coefficient
    np.maximum.at(lower, column, np.where(coefficient > 0, *ends))
    np.minimum.at(upper, column, np.where(coefficient < 0, *ends))
    lower = np.where(mip.integer, np.ceil(lower - _INTEGRALITY), lower)
    upper = np.where(mip.integer, np.floor(upper + _INTEGRALITY), upper)
    return Domains(lower, upper, mip.integer & (lower >= 0) & (upper <= 1))
