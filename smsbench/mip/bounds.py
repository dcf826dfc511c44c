"""The bounds that a model's rows imply."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats, Ints
from smsbench.mip.model import Matrix, Mip

# A larger term is a stand-in for infinity, and would swallow the others in a sum.
_ENDLESS = 1e14
_EPSILON = 4e-16
_MOST_ROUNDS = 200
_MOST_ENTRIES = 30_000_000  # over all rounds


class Box(NamedTuple):
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Sides:
    """Each finite side of a row, as `matrix[k] @ x >= need[k]`. It comes from `row[k]`."""

    matrix: Matrix
    need: Floats
    row: Ints

    @staticmethod
    def of(matrix: Matrix, lower: Floats, upper: Floats) -> "Sides":
        below, above = np.flatnonzero(np.isfinite(lower)), np.flatnonzero(np.isfinite(upper))
        stacked = sparse.vstack([matrix[below], -matrix[above]], format="csr")
        return Sides(stacked, np.append(lower[below], -upper[above]), np.append(below, above))

    @cached_property
    def side(self) -> Ints:
        """By entry of the matrix."""
        return np.repeat(np.arange(len(self.need)), np.diff(self.matrix.indptr))

    def total(self, by_entry: Floats) -> Floats:
        return np.asarray(np.bincount(self.side, by_entry, len(self.need)), dtype=float)

    def least_terms(self, box: Box) -> Floats:
        a, column = self.matrix.data, self.matrix.indices
        return a * np.where(a > 0, box.lower[column], box.upper[column])

    def most_terms(self, box: Box) -> Floats:
        return self.least_terms(Box(box.upper, box.lower))

    def left_for_each(self, terms: Floats, if_endless: float) -> Floats:
        """By entry, the value that its column needs when the other entries contribute `terms`."""
        endless = ~(abs(terms) < _ENDLESS)
        finite = np.where(endless, 0.0, terms)
        needed = (self.need - self.total(finite))[self.side] + finite
        needed[self.total(endless.astype(float))[self.side] > endless] = if_endless
        return np.asarray(needed / self.matrix.data)


def implied_bounds(mip: Mip, box: Box | None = None) -> Box:
    """Bounds for every feasible point inside `box`, up to the rounding of a row's sum."""
    lower, upper = (bound.copy() for bound in box or mip.hull_bounds())
    sides = Sides.of(mip.matrix, mip.row_lower, mip.row_upper)
    a, column = sides.matrix.data, sides.matrix.indices
    for _ in range(min(_MOST_ROUNDS, 3 + _MOST_ENTRIES // (len(a) + 1))):
        terms = sides.most_terms(Box(lower, upper))
        limit = sides.left_for_each(terms, -np.inf)
        size = sides.total(np.where(abs(terms) < _ENDLESS, abs(terms), 0)) + abs(sides.need)
        doubt = 1e-5 + _EPSILON * size[sides.side] / abs(a)
        whole = np.where(a > 0, np.ceil(limit - doubt), np.floor(limit + doubt))
        limit = np.where(mip.integer[column], whole, limit)
        rises = (a > 0) & (limit - doubt > lower[column])
        falls = (a < 0) & (limit + doubt < upper[column])
        if not (rises | falls).any():
            break
        np.maximum.at(lower, column[rises], limit[rises])
        np.minimum.at(upper, column[falls], limit[falls])
        if (lower > upper + 1).any():  # the model is infeasible, which is the solver's to report
            return box or Box(*mip.hull_bounds())
    return Box(lower, upper)
