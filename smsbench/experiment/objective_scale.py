"""Tiny costs drown in the solvers' absolute tolerances, which then call worse points optimal."""

import logging
import math
from dataclasses import dataclass, replace

from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveResult
from smsbench.experiment.requests import SolveRequest
from smsbench.mip import Mip

log = logging.getLogger(__name__)

_TINY_COST = 1e-2
_LARGEST_CONSTANT = 1e12  # beyond this, the scaled costs would drown in the constant instead
_LARGEST_POWER = 1000  # a float ends at 2^1024


@dataclass(frozen=True)
class ObjectiveScale:
    """The objective times 2^`power`, which changes no digit of a float."""

    power: int = 0

    @staticmethod
    def of(mip: Mip, request: SolveRequest) -> "ObjectiveScale":
        """For tiny costs, the scale that brings the largest to between 1/2 and 1."""
        largest = float(abs(mip.cost).max())
        if not 0 < largest < _TINY_COST:
            return ObjectiveScale()
        power = min(-math.frexp(largest)[1], _LARGEST_POWER)
        trouble = f"all costs are below {_TINY_COST:g}, where solvers can report wrong optima"
        # A solver's own options, such as a cutoff, may be in the units of the objective.
        if request.solver_options or abs(mip.offset) > _LARGEST_CONSTANT * largest:
            log.warning("%s: %s; scale the objective", mip.name, trouble)
            return ObjectiveScale()
        log.warning("%s: %s; the solver gets them times 2^%d", mip.name, trouble, power)
        return ObjectiveScale(power)

    def model(self, mip: Mip) -> Mip:
        if not self.power:
            return mip
        factor = 2.0**self.power
        return replace(mip, cost=mip.cost * factor, offset=mip.offset * factor)

    def known(self, known: Known | None) -> Known | None:
        if known is None:
            return None
        attained, bound = _times(self.power, known.attained, known.bound)
        return replace(known, attained=attained, bound=bound)

    def undone(self, row: SolveResult) -> SolveResult:
        """The row of the scaled model, in the units of the original."""
        if not self.power:
            return row
        primal, dual, root = _times(-self.power, row.primal_bound, row.dual_bound, row.root_bound)
        error = row.error and f"{row.error} (objective values times 2^{self.power})"
        return replace(row, primal_bound=primal, dual_bound=dual, root_bound=root, error=error)


def _times(power: int, *values: float | None) -> list[float | None]:
    return [None if value is None else value * 2.0**power for value in values]
