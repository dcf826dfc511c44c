"""A set of jobs that is solved on its own, in units of its own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from smsbench.arrays import Ints
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.weighted_completion import local_search, rules
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.units import rescale
from smsbench.search.tolerance import OBJECTIVE_TOLERANCE

# How far a bound may be off, as a share of its value: by a solver's tolerances, and by rounding.
SOLVER_NOISE = 1e-9
ROUNDING = 1e-12


class Block:
    """`jobs` have positive weights and are numbered in Smith's order; `members` says who they are.

    `search` is in the units of `jobs`. It shares the clock, the options and the counts of cuts
    with the search of the whole instance.
    """

    def __init__(
        self, instance: Instance, members: Ints, whole: Search, on_change: Callable[["Block"], None]
    ) -> None:
        self.members = members[rules.by_ratio(instance.only(members))]
        self.units = rescale(instance.only(self.members))
        self.jobs = self.units.jobs
        self.search = replace(
            whole,
            check=self._cost,
            whole_costs=self.units.has_whole_costs,
            on_change=lambda _: on_change(self),
            best=None,
            cost=np.inf,
            bound=self.jobs.unavoidable,
            origin=self.jobs.unavoidable,
            stages={},
            progress=[],
        )
        self.search.clock = whole.clock
        # Whole costs are owed a proof to the last unit, even if too large for a solver to give it.
        self._owes_last_unit = whole.whole_costs
        self._is_settled = False

    @property
    def is_proved(self) -> bool:
        return self._is_settled or (self.search.is_proved and not self._is_beyond_solvers)

    @property
    def _is_beyond_solvers(self) -> bool:
        """Whether a solver's noise could hide a schedule that counts as better."""
        search = self.search
        drowns = SOLVER_NOISE * search.cost > OBJECTIVE_TOLERANCE * (search.cost - search.origin)
        return not search.whole_costs and (self._owes_last_unit or drowns)

    @property
    def cutoff(self) -> float:
        """Whatever has a bound above this holds no better schedule."""
        cost = self.search.cost
        if self.search.whole_costs:
            return cost - 1 + min(1e-4 + SOLVER_NOISE * cost, 0.4)
        return cost * (1 + ROUNDING)

    def bound(self) -> float:
        """In the units of the instance."""
        search = self.search
        if search.relax:
            return self.units.cost(search.bound)
        if self.is_proved:
            return self.units.cost(max(search.cost, search.rounded(search.bound)))
        noise = 0.0 if search.whole_costs else SOLVER_NOISE
        return self.units.cost(search.rounded(search.bound) * (1 - noise))

    def schedule_of(self, order: Ints) -> Schedule:
        return Schedule.of(rules.earliest_starts(self.jobs, order))

    def offer(self, order: Ints) -> None:
        self.search.offer(self.schedule_of(order))

    def offer_improved(self, order: Ints, kicks: int = 0, share: float = 1.0) -> None:
        """After local search, which may take this share of the time that is left."""
        search = self.search
        if search.uses("local-search"):
            with search.timed("heuristic"):
                clock = search.clock.share_of_rest(share)
                order = local_search.improved(self.jobs, order, clock, kicks, search.asked.seed)
        self.offer(order)

    def best_order(self) -> Ints:
        assert self.search.best is not None
        return self.jobs.order_of(self.search.best.starts)

    def raise_bound(self, bound: float) -> None:
        """For a bound that holds only for schedules better than the best one."""
        self.search.raise_bound(min(bound, self.search.cost))

    def settle(self) -> None:
        """The best schedule is optimal, by an argument that involves no tolerance."""
        self._is_settled = True
        self.raise_bound(np.inf)

    def _cost(self, schedule: Schedule) -> float:
        """The schedule is checked later, as a part of the whole."""
        return float(self.jobs.weights @ (schedule.starts + self.jobs.processing))
