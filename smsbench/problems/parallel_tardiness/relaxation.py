"""The bound of a network: stabilised column generation, with arc fixing and rounds of cuts."""

import copy
import math
from collections.abc import Callable

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.parallel_tardiness.cuts import rounds
from smsbench.problems.parallel_tardiness.grid import Goal
from smsbench.problems.parallel_tardiness.master import Master
from smsbench.problems.parallel_tardiness.network import ArcNetwork
from smsbench.problems.parallel_tardiness.pricing import Pricing

_SMOOTHING = (0.9, 0.7, 0.4, 0.0)  # the centre's share; the next is tried if no column is found
_PATHS_PER_PASS = 10
_FIX_AT = 0.8  # of the gap at the last fixing
_LEAST_FIXED = 0.03  # of the arcs; fewer are not worth a new network
_PRECISION = 0.1
_PATIENCE = 3  # rounds of cuts
_EXACT = 1e-5
_MOST_IDLE_SOLVES = 10  # then the new columns' gains are rounding errors
_MOST_PASSES = 100_000


class Relaxation:
    """No plan in `network` that beats the incumbent costs less than `bound`.

    Prices are smoothed towards the centre, which is the duals with the best bound (Wentges).
    """

    def __init__(self, goal: Goal, network: ArcNetwork) -> None:
        self.goal, self.network = goal, network
        self.master = Master(goal)
        self.bound = 0.0
        self.on_bound: Callable[[float], None] | None = None
        self._centre = _estimated_duals(goal)

    @property
    def is_closed(self) -> bool:
        return self.bound > self.goal.cutoff

    @property
    def bytes(self) -> int:
        return self.master.bytes + sum(array.nbytes for array in self.network)

    def within(self, network: ArcNetwork) -> "Relaxation":
        """A copy for a part of the network."""
        child = copy.copy(self)
        child.master, child.on_bound = self.master.copy(), None
        child.restrict(network)
        return child

    def restrict(self, network: ArcNetwork) -> None:
        self.network = network
        self.master.bar_paths_outside(network)

    def solve(self, *, passes: int = _MOST_PASSES, precision: float = _PRECISION) -> bool:
        """Whether the gap was closed, or the LP solved to within `precision` of what it leaves.

        A precision of 0 asks for the LP of the network as it is, so no arc is fixed.
        """
        goal, master, exact = self.goal, self.master, precision == 0
        best = self._price(self._centre)
        master.add_paths(best.paths(_PATHS_PER_PASS), only_gainful=False)
        fixed_at, master.idle_solves = math.inf, 0
        for _ in range(passes):
            if self.is_closed and not exact:
                return True
            if not exact and goal.cutoff - best.bound < _FIX_AT * fixed_at:
                best, fixed_at = self._fix(best), goal.cutoff - best.bound
            if goal.search.is_out_of_time or not master.solve():
                return False
            slack = precision * (goal.cutoff - master.value)
            is_solved = master.value - best.bound <= max(slack, _EXACT)
            is_solved |= master.idle_solves > _MOST_IDLE_SOLVES
            if not is_solved:
                best, is_solved = self._generate(best)
            if is_solved:
                if not exact and not self.is_closed:
                    self._fix(best)
                return True
        return self.is_closed

    def tighten(
        self, random: np.random.Generator, between: Callable[[], None] = lambda: None
    ) -> bool:
        """Add rounds of cuts until they tail off. Whether all their LPs were solved.

        `between` is called after each LP.
        """
        tailing = self.goal.search.options["tailing"]
        values: list[float] = []
        while self.solve(precision=min(max(tailing, 1e-3), _PRECISION)):
            between()
            values.append(self.bound)
            if len(values) > _PATIENCE:
                earlier = values[-1 - _PATIENCE]
                if self.bound - earlier <= tailing * (self.goal.cutoff - earlier):
                    return True
            if self.is_closed or not self._add_cuts(random):
                return True
        return False

    def _add_cuts(self, random: np.random.Generator) -> bool:
        """Call this after `solve`. Whether violated cuts were found."""
        if (point := self.master.point()) is None:
            return False
        cuts = rounds.separate(point, self.goal.search, random)
        if cuts.size:
            kept = self.master.drop_slack_cuts()
            self.master.add_cuts(cuts)
            self._centre = np.append(self._centre[kept], np.zeros(cuts.size))
        return cuts.size > 0

    def _generate(self, best: Pricing) -> tuple[Pricing, bool]:
        """Add columns. Gives the best pricing so far, and whether there are none."""
        n, duals = self.goal.grid.n, self.master.duals.copy()
        duals[n], duals[n + 1 :] = 0.0, np.maximum(duals[n + 1 :], 0.0)
        for share in _SMOOTHING:
            pricing = self._price(share * self._centre + (1 - share) * duals)
            if pricing.bound > best.bound:
                best, self._centre = pricing, pricing.duals
            if self.master.add_paths(pricing.paths(_PATHS_PER_PASS)):
                return best, False
        return best, True

    def _price(self, duals: Floats) -> Pricing:
        pricing = Pricing(self.goal, self.network, self.master.cuts, duals)
        if pricing.bound > self.bound:
            self.bound = pricing.bound
            if self.on_bound is not None:
                self.on_bound(self.bound)
        return pricing

    def _fix(self, pricing: Pricing) -> Pricing:
        """Delete the arcs that no better plan uses. Gives the same duals' pricing on the rest."""
        if not self.goal.search.uses("fixing"):
            return pricing
        keep = pricing.useful_arcs(self.goal.cutoff)
        if np.count_nonzero(keep) >= (1 - _LEAST_FIXED) * len(keep):
            return pricing
        self.restrict(self.network.only_arcs(keep))
        return self._price(pricing.duals)


def _estimated_duals(goal: Goal) -> Floats:
    """A first centre, read off the incumbent.

    A period of a machine is worth the weight of the late jobs that it holds up, and a job is worth
    its cheapest place at those prices.
    """
    grid, costs = goal.grid, goal.costs
    ends = np.rint(grid.jobs.ends(goal.incumbent.plan) / float(grid.unit)).astype(np.int64)
    ends = np.minimum(ends, grid.horizon)
    periods = np.arange(grid.horizon + 1)
    rent = np.zeros(len(periods))
    for j in range(grid.n):
        delay_cost = min(costs[j, ends[j]] - costs[j, ends[j] - 1], goal.upper)
        rent += delay_cost / grid.m * np.clip((ends[j] - periods + 0.5) / grid.p[j], 0, 1)
    paid = np.cumsum(rent)
    worth = [(costs[j, p:] + paid[p:] - paid[:-p]).min() for j, p in enumerate(grid.p[:-1])]
    return np.array([*worth, 0.0])
