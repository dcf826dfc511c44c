"""From what a search has decided to a point of the model.

The decisions are kept as *values*: an array over all columns, with NaN where nothing is decided.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.heuristics.refit import refit
from smsbench.mip import Mip, worst_violation
from smsbench.search import Clock
from smsbench.structure import NO_LITERAL, ColumnRole, Paths, Structure
from smsbench.structure.literals import column_of, is_constant, value_of

if TYPE_CHECKING:
    from smsbench.heuristics.completion import Completion


def decide(values: Floats, literals: Ints, holds: Bools | bool) -> None:
    """Constants, and the missing literals of depot arcs, are passed over."""
    is_real = ~is_constant(literals)
    values[column_of(literals)[is_real]] = (value_of(literals) == holds)[is_real]


def price_of(literals: Ints, linear: Floats) -> Floats:
    """How much more a point costs if a literal holds."""
    sign = np.where(is_constant(literals), 0, 2 * value_of(literals) - 1)
    return np.asarray(sign * linear[np.maximum(column_of(literals), 0)])


@dataclass(frozen=True)
class ArcTables:
    """The arcs of `Paths` by route, tail and head. The last task is the depot.

    A *route* is a vehicle, or one of the paths that the model allows. A missing arc has an infinite
    price. The arc from the depot to itself stands for a route that is not used.
    """

    gap: Floats
    price: Floats
    literal: Ints

    @staticmethod
    def of(paths: Paths, linear: Floats) -> "ArcTables":
        n, at = len(paths), (paths.vehicle, paths.tail, paths.head)
        gap, price = np.full((2, paths.vehicles, n + 1, n + 1), np.inf)
        literal = np.full(gap.shape, NO_LITERAL)
        np.minimum.at(gap, at, paths.gap)
        np.minimum.at(price, at, price_of(paths.literal, linear))
        literal[at] = paths.literal
        price[:, n, n] = 0.0
        if paths.vehicles == 1:
            routes = np.zeros(min(paths.most, n), dtype=np.int64)
            gap, price, literal = gap[routes], price[routes], literal[routes]
        if paths.vehicles in (1, paths.fewest):
            price[: paths.fewest, n, n] = np.inf
        return ArcTables(gap, price, literal)

    def decide(self, values: Floats, orders: Sequence[Ints]) -> None:
        """Choose the arcs along each route's tasks, and no others."""
        decide(values, self.literal.ravel(), False)
        for literal, order in zip(self.literal, orders, strict=True):
            decide(values, literal[np.append(-1, order), np.append(order, -1)], True)


class Points:
    """Made once for a model."""

    def __init__(self, mip: Mip, structure: Structure) -> None:
        self._mip, self._structure = mip, structure

    @staticmethod
    def load() -> None:
        from smsbench.heuristics.completion import Completion

        Completion.load()

    def of(self, values: Floats, clock: Clock) -> Floats | None:
        """A checked point with these values, or else with their orders and other times."""
        mip, structure = self._mip, self._structure
        values = np.where(mip.integer, np.floor(values + 1e-6), values)
        if not np.isnan(values[structure.column_roles <= ColumnRole.SUCCESSOR]).any():
            point = structure.filled(np.nan_to_num(values))
            if worst_violation(mip, point) is None:
                return point
        if (completed := self._completion.complete(values, clock)) is not None or clock.is_out:
            return completed
        return self._completion.complete(self.discrete(values), clock)

    def retimed(self, point: Floats, clock: Clock) -> Floats:
        """With the best continuous columns for its integer ones. Unchecked."""
        fitted = None if self._mip.integer.all() else refit(self._mip, point, clock)
        return point if fitted is None else fitted

    def discrete(self, values: Floats) -> Floats:
        """The decided binaries, and the orders of present tasks on the machines."""
        lower, upper = self._mip.col_lower, self._mip.col_upper
        kept = np.where(self._mip.integer & (lower >= 0) & (upper <= 1), values, np.nan)
        for machine in self._structure.machines:
            chosen = np.append(values, 1.0)[column_of(machine.presence)]
            starts = machine.tasks.starts(values)
            there = np.flatnonzero((chosen == value_of(machine.presence)) & ~np.isnan(starts))
            there = there[np.argsort(starts[there])]
            first, second = np.triu_indices(len(there), 1)
            decide(kept, machine.order[there[first], there[second]], True)
        return kept

    @cached_property
    def _completion(self) -> "Completion":
        from smsbench.heuristics.completion import Completion

        return Completion(self._mip, self._structure)
