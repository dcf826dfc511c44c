"""A model as the engines see it: minimised, without a constant, and with ordinary numbers."""

import logging
import math
from dataclasses import dataclass, replace

from smsbench.arrays import Floats
from smsbench.mip import Mip, worst_violation
from smsbench.propagation.conditioning import Conditioned
from smsbench.search.scale import Scale

log = logging.getLogger(__name__)

# Tiny costs drown in the solvers' absolute tolerances, which then call worse points optimal.
_TINY_COST = 1e-2
_LARGEST_CONSTANT = 1e12  # beyond this, the scaled costs would drown in the constant instead
_LARGEST_POWER = 1000  # a float ends at 2^1024


@dataclass(frozen=True)
class Frame:
    """`mip` has an optimum of `original`. Its point x is `x + shift` there, if there is a shift."""

    original: Mip
    mip: Mip
    scale: Scale
    shift: Floats | None = None

    @staticmethod
    def of(original: Mip, *, has_solver_options: bool = False) -> "Frame":
        """Tiny costs are scaled by a power of 2, which changes no digit of a float."""
        size = 2.0 ** -_power_for(original, has_solver_options)
        scale = Scale(-size if original.maximize else size, original.offset)
        if scale == Scale():
            return Frame(original, original, scale)
        mip = replace(original, cost=original.cost / scale.factor, offset=0.0, maximize=False)
        return Frame(original, mip, scale)

    def moved_to(self, conditioned: Conditioned) -> "Frame":
        scale = replace(self.scale, constant=self.scale.value(conditioned.mip.offset))
        return Frame(self.original, replace(conditioned.mip, offset=0.0), scale, conditioned.shift)

    def original_point(self, point: Floats) -> Floats:
        return point if self.shift is None else point + self.shift

    def cost(self, point: Floats) -> float:
        """Infinite for a point that fails the check against the original model."""
        is_feasible = worst_violation(self.original, self.original_point(point)) is None
        return self.mip.objective(point) if is_feasible else math.inf


def _power_for(mip: Mip, has_solver_options: bool) -> int:
    """For tiny costs, the power of 2 that brings the largest to between 1/2 and 1."""
    largest = float(abs(mip.cost).max(initial=0.0))
    if not 0 < largest < _TINY_COST:
        return 0
    power = min(-math.frexp(largest)[1], _LARGEST_POWER)
    trouble = f"all costs are below {_TINY_COST:g}, where solvers can report wrong optima"
    # A solver's own options, such as a cutoff, may be in the units of the objective.
    if has_solver_options or abs(mip.offset) > _LARGEST_CONSTANT * largest:
        log.warning("%s: %s; scale the objective", mip.name, trouble)
        return 0
    log.warning("%s: %s; the solver gets them times 2^%d", mip.name, trouble, power)
    return power
