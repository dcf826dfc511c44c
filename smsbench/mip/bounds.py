"""Bounds on all columns, proved from the rows alone: for every point, or for some optimum."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.mip.horizon import horizon
from smsbench.mip.model import Mip
from smsbench.mip.sides import Sides

_MOST_PASSES = 30
_PASSES_ONCE_FINITE = 2  # the solver's own propagation does the rest
_MOST_ENTRIES = 30_000_000  # over all passes of `implied_bounds`
_NOISE = 1e-9
_WHOLE = 1e-5


@dataclass(frozen=True)
class Box:
    lower: Floats
    upper: Floats

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.lower).all() and np.isfinite(self.upper).all())

    def holds(self, other: "Box") -> bool:
        return bool((self.lower <= other.lower).all() and (other.upper <= self.upper).all())

    def cut_to(self, reach: float) -> "Box":
        """A finite box, no wider than `reach` around the values nearest zero. It proves nothing."""
        centre = np.clip(0.0, self.lower, self.upper)
        return Box(np.maximum(self.lower, centre - reach), np.minimum(self.upper, centre + reach))


def implied_bounds(mip: Mip) -> Box:
    """Bounds that hold at every feasible point."""
    sides, (lower, upper) = Sides.of(mip), mip.hull_bounds()
    for _ in range(min(10 * _MOST_PASSES, 2 + _MOST_ENTRIES // (2 * len(sides.value) + 1))):
        before = np.append(lower, upper)
        for direction in (sides, sides.mirrored()):
            upper = _lowered(direction, lower, upper, _allowed(direction, lower, upper))
            lower, upper = -upper, -lower
        if np.allclose(before, np.append(lower, upper), rtol=1e-12, atol=_WHOLE):
            break
    return Box(lower, upper)


def find_box(mip: Mip, cutoff: float = np.inf) -> Box:
    """For each point that costs at most `cutoff`, the box has one that costs no more.

    A bound stays infinite where no argument applies. A cutoff needs a model that minimises.

    >>> from smsbench.mip.builder import MipBuilder
    >>> builder = MipBuilder("chain")
    >>> x = builder.add_columns(["first", "second"], cost=[0, 1])
    >>> builder.add_rows(["lead"], [(1, x[1]), (-1, x[0])], lower=3)
    >>> find_box(builder.build()).upper.round(3)
    array([0., 3.])
    """
    sides = implying = Sides.of(mip)
    if np.isfinite(cutoff) and mip.cost.any():
        most = np.array([cutoff - mip.offset])
        capped = mip.with_rows(sparse.csr_array(mip.cost[None]), most - np.inf, most, ["cutoff"])
        implying = Sides.of(capped)
    box = _tighten(sides, implying, Box(*mip.hull_bounds()))
    upper = horizon(sides, box.lower, box.upper)
    lower = -horizon(sides.mirrored(), -upper, -box.lower)
    return _tighten(sides, implying, Box(lower, upper))


def _tighten(sides: Sides, implying: Sides, box: Box) -> Box:
    lower, upper = box.lower, box.upper
    directions = [(sides, implying), (sides.mirrored(), implying.mirrored())]
    idle = 0
    for _ in range(_MOST_PASSES):
        endless = np.isinf(lower).sum() + np.isinf(upper).sum()
        for plain, with_cutoff in directions:
            upper = _lowered(plain, lower, upper, _allowed(with_cutoff, lower, upper))
            upper = _lowered(plain, lower, upper, _needed(plain, lower, upper))
            lower, upper = -upper, -lower
        idle += endless == np.isinf(lower).sum() + np.isinf(upper).sum()
        if idle == _PASSES_ONCE_FINITE:
            break
    return Box(lower, upper)


def _allowed(sides: Sides, lower: Floats, upper: Floats) -> Floats:
    """The most that the rows allow each column."""
    others = sides.others(sides.least_terms(upper, lower))
    limits = (sides.value < 0) & sides.sure[sides.side]
    most = np.full(len(lower), np.inf)
    room = (sides.least[sides.side] - others) / sides.value
    np.minimum.at(most, sides.column[limits], room[limits] + _noise(sides, others)[limits])
    return np.where(sides.integer, np.floor(most + _WHOLE), most)


def _needed(sides: Sides, lower: Floats, upper: Floats) -> Floats:
    """The value beyond which a column helps no row, and so need not go unless its cost asks."""
    others = sides.others(sides.least_terms(lower, upper))
    helps = sides.value > 0
    most = lower.copy()
    need = (sides.least[sides.side] - others) / sides.value
    # An integer may fall short by noise in the row's units: next to an M, 1e-9 of it is a job.
    need += _noise(sides, others) - sides.integer[sides.column] * _NOISE / abs(sides.value).clip(1)
    np.maximum.at(most, sides.column[helps], need[helps])
    most = np.where(sides.integer, np.ceil(most), most)
    most = np.where(most == -np.inf, np.where(sides.cost == 0, 0.0, np.inf), most)
    return np.where((sides.cost >= 0) & ~sides.pinned, most, np.inf)


def _noise(sides: Sides, others: Floats) -> Floats:
    """What rounding may have cost the sum of a side."""
    size = abs(sides.least[sides.side]) + np.where(np.isinf(others), 0.0, abs(others))
    return 1e-14 * size / abs(sides.value)


def _lowered(sides: Sides, lower: Floats, upper: Floats, most: Floats) -> Floats:
    """Bounds cross only if no point is left, and then any box will do."""
    floor = np.where(sides.integer, np.ceil(lower - _WHOLE), lower)
    return np.minimum(upper, np.maximum(most, floor))
