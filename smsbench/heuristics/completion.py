"""From a schedule's times and presences to a feasible point with all columns filled in."""

import functools
from dataclasses import replace

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.heuristics.diving import Diver
from smsbench.heuristics.refit import refit, solve_rest
from smsbench.mip import Mip, MipBuilder, worst_violation
from smsbench.search import Clock

# How far rounded times may be off, as shares of the mean distance between two of them.
_LEEWAYS = (1e-3, 0.1)
_SAME_COST = 1e-7


class Completion:
    """Made once for a model, and then asked for each schedule.

    The rows narrow the bounds of the unknown columns, which are then fixed one by one. That settles
    order binaries, hull copies and tardiness without a solver. An LP or a small MIP does the rest.
    """

    def __init__(self, mip: Mip, structure: object = None) -> None:
        self._mip, self._diver = mip, Diver(mip)
        self._cost = -mip.cost if mip.maximize else mip.cost
        self._upwards = self._cost < 0
        by_cost = np.argsort(-abs(self._cost), kind="stable")
        paid, whole = self._cost[by_cost] != 0, mip.integer[by_cost]
        self._paid_first = np.concatenate([by_cost[paid], by_cost[whole], by_cost])
        self._whole = by_cost[whole]

    @staticmethod
    @functools.cache
    def load() -> None:
        """Compile or load the dive."""
        builder = MipBuilder("one column")
        builder.add_columns(["x"], upper=1)
        complete(builder.build(), None, np.array([np.nan]), Clock())

    def complete(self, values: Floats, clock: Clock) -> Floats | None:
        """A checked point with these values, and with the cheapest found for those that are NaN.

        If the values just fail to fit, as rounded times do, the point has their discrete choices
        and the best times for those. A solver is only started while the clock has time.
        """
        values = np.where(self._mip.integer, values.round(), values)
        point = self._exactly(values, clock)
        times = np.unique(values[~self._mip.integer & ~np.isnan(values)])
        distance = float(np.diff(times).mean()) if len(times) > 1 else 1.0
        for leeway in _LEEWAYS:
            if point is None and not clock.is_out:
                point = self._roughly(values, leeway * distance, clock)
        return point

    def _exactly(self, values: Floats, clock: Clock) -> Floats | None:
        lower, upper = self._box(values, 0.0)
        if not self._dive(lower, upper, self._whole[:0]):
            return None
        point = lower.copy()
        found = self._checked(point) if self._dive(point, upper.copy(), self._paid_first) else None
        paid = self._cost != 0
        excess = self._cost[paid] @ (point - np.where(self._upwards, upper, lower))[paid]
        if clock.is_out or (found is not None and excess <= _SAME_COST):
            return found
        solved = self._solved(lower, upper, values, clock)
        points = (each for each in (found, solved) if each is not None)
        return min(points, key=lambda each: self._cost @ each, default=None)

    def _roughly(self, values: Floats, leeway: float, clock: Clock) -> Floats | None:
        lower, upper = self._box(values, leeway)
        if not self._dive(lower, upper, self._whole[:0]):
            return None
        point = self._solved(lower, upper, values, clock, checked=False)
        return None if point is None else self._checked(refit(self._mip, point, clock))

    def _box(self, values: Floats, leeway: float) -> tuple[Floats, Floats]:
        lower, upper = self._mip.hull_bounds()
        room = np.where(self._mip.integer, 0.0, leeway)
        low, high = np.fmax(lower, values - room), np.fmin(upper, values + room)
        # A value beyond a bound is put on that bound.
        return np.minimum(low, upper), np.maximum(high, lower)

    def _dive(self, lower: Floats, upper: Floats, columns: Ints) -> bool:
        return self._diver.dive(lower, upper, columns, self._upwards) == len(columns)

    def _solved(
        self, lower: Floats, upper: Floats, near: Floats, clock: Clock, checked: bool = True
    ) -> Floats | None:
        mip, gapped = self._mip, self._mip.semicontinuous & (lower < upper)
        rest = replace(
            mip,
            col_lower=np.where(gapped, mip.col_lower, lower),
            col_upper=np.where(gapped, mip.col_upper, upper),
            semicontinuous=gapped,
        )
        point = solve_rest(rest, near, clock)
        return self._checked(point) if checked else point

    def _checked(self, point: Floats | None) -> Floats | None:
        return None if point is None or worst_violation(self._mip, point) else point + 0.0


def complete(mip: Mip, structure: object, values: Floats, clock: Clock) -> Floats | None:
    """`Completion.complete`, for a single schedule."""
    return Completion(mip, structure).complete(values, clock)
