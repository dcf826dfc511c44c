"""Whole periods and well-scaled costs, as the exact methods need them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.errors import UnfitMethodError
from smsbench.problems.parallel_tardiness.jobs import Incumbent, Jobs

_MOST_CELLS = 20_000_000  # jobs times periods
_LARGEST_INCUMBENT = 1e7  # in scaled costs; the LP's tolerances are absolute
_LARGEST_COST = 1e9
# Sums of multiples of this are exact up to 2^27, so that rounding breaks no tie between orders.
_COST_RESOLUTION = 2.0**-26
_RELATIVE_GAP = 1e-7  # for costs that are not whole numbers


@dataclass(frozen=True)
class Grid:
    """A period lasts `unit`. `p` counts periods, and ends with the dummy's 0.

    Some optimal schedule ends by `horizon`: a job that starts after another machine has finished
    can move there, so job j need not start after (sum p - p_j) / m.
    """

    jobs: Jobs
    unit: Fraction
    p: Ints
    horizon: int

    @staticmethod
    def of(jobs: Jobs) -> "Grid":
        lengths = [_fraction(length) for length in jobs.p.tolist()]
        unit = _common_divisor(lengths) or Fraction(1)
        p = [int(length / unit) for length in lengths]
        horizon = (sum(p) - max(p)) // jobs.m + max(p)
        require_size(jobs.n, horizon, jobs.n * horizon, _MOST_CELLS, "end times")
        return Grid(jobs, unit, np.array(p, dtype=np.int64), horizon)

    @property
    def n(self) -> int:
        return self.jobs.n

    @property
    def m(self) -> int:
        return self.jobs.m

    def costs(self) -> Floats:
        """Of job j if it ends at t, by [j, t]."""
        ends = np.arange(self.horizon + 1.0) * float(self.unit.numerator) / self.unit.denominator
        return self.jobs.w[:, None] * np.maximum(ends - self.jobs.d[:, None], 0)

    def cost_grain(self) -> float:
        """The cost of every plan is a multiple of this."""
        pairs = zip(self.jobs.w.tolist(), self.jobs.d.tolist(), strict=True)
        steps = (_fraction(w) * _common_divisor([self.unit, _fraction(d)]) for w, d in pairs)
        return float(_common_divisor(steps))


class Goal:
    """What is left to show: that no plan costs `cutoff` or less. All in scaled costs."""

    def __init__(self, grid: Grid, incumbent: Incumbent) -> None:
        self.grid, self.incumbent, self.search = grid, incumbent, incumbent.search
        self._grain = grid.cost_grain()
        self._scale = max(self._grain, incumbent.cost / _LARGEST_INCUMBENT)
        scaled = np.minimum(grid.costs() / self._scale, _LARGEST_COST)
        self.costs: Floats = np.floor(scaled / _COST_RESOLUTION) * _COST_RESOLUTION

    @property
    def upper(self) -> float:
        return self.incumbent.cost / self._scale

    @property
    def step(self) -> float:
        """By how much a plan must beat the incumbent to count as better."""
        tolerated = 0.0 if self.search.whole_costs else _RELATIVE_GAP * self.upper
        return max(self._grain / self._scale, tolerated)

    @property
    def cutoff(self) -> float:
        return self.upper - self.step + max(1e-4 * self.step, 1e-6)

    def true_bound(self, bound: float) -> float:
        """In the user's costs and for all schedules, from a bound on the better plans only."""
        if bound > self.cutoff:
            return self.search.cost
        return min(self.grid.jobs.unavoidable + max(bound, 0.0) * self._scale, self.search.cost)

    def report(self, bound: float) -> None:
        self.search.raise_bound(self.true_bound(bound))

    def unscaled(self, bound: float) -> float:
        return min(self.grid.jobs.unavoidable + bound * self._scale, self.search.cost)


def require_size(jobs: int, horizon: int, size: int, most: int, things: str) -> None:
    if size > most:
        raise UnfitMethodError(
            f"{jobs} jobs over {_rough(horizon)} periods give {_rough(size)} {things}, and the "
            f"method takes {most:,}; round the processing times to a coarser unit, or use "
            "--method local-search"
        )


def _rough(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about 1e{math.log10(count):.0f}"


def _fraction(value: float) -> Fraction:
    """What was meant by a float such as 0.1 or 0.3333333333333333."""
    exact = Fraction(value)
    simple = exact.limit_denominator(10**6)
    return simple if abs(simple - exact) <= 1e-15 * value else Fraction(repr(value))


def _common_divisor(values: Iterable[Fraction]) -> Fraction:
    distinct = set(values)
    numerator = math.gcd(*(value.numerator for value in distinct))
    return Fraction(numerator, math.lcm(*(value.denominator for value in distinct)))
