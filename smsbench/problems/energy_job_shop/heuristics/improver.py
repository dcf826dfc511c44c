"""Runs the heuristics within the time limit, and offers what they find to the search."""

import numpy as np

from smsbench.arrays import Ints
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.heuristics import annealing, list_scheduling
from smsbench.problems.energy_job_shop.heuristics.retiming import retime_machine
from smsbench.problems.energy_job_shop.shop import EnergyShop, schedule_cost, schedule_of

_MOVES_PER_TASK_PAIR = 500
_SLICE_MOVES = 50_000
_LEAST_SLICES = 250
_REPAIR_SLICE_WORK = 1_000_000
# Runs take turns with these first temperatures. Like the first fine, they are shares of the
# typical rise in cost of a move.
_HEATS = (0.25, 0.12, 0.4, 0.18)
_COOLING = 0.4
_FIRST_FINE = 0.1
_FINE_GROWTH = 1.2
# The fines settle where about this many tasks overlap, and at most this share of them.
_OVERLAPPING_TASKS, _OVERLAPPING_SHARE = 3.3, 0.066
_CLOSING_SLICES = 20


class Improver:
    def __init__(self, shop: EnergyShop, search: Search) -> None:
        self._shop, self._search = shop, search
        self._seed = np.random.default_rng(search.asked.seed).integers(2**62, size=1)
        self.best: Ints | None = None
        self.moves_per_run = _MOVES_PER_TASK_PAIR * len(shop.machine) ** 2
        self._runs, self._typical_rise = 0, 0.0

    def offer(self, starts: Ints) -> None:
        shop = self._shop
        if schedule_cost(shop, starts) < self._search.cost - shop.tie:
            self._search.offer(schedule_of(shop, starts))
            self.best = starts.copy()

    def construct(self) -> None:
        """List scheduling under four priority rules, forward and backward."""
        shop = self._shop
        priorities = (shop.latest, shop.earliest, shop.earliest + shop.latest)
        orders = [list_scheduling.order_by(shop, priority) for priority in priorities]
        for order in (list_scheduling.dispatch_order(shop), *orders):
            for targets in (shop.earliest, shop.latest):
                if (starts := list_scheduling.list_schedule(shop, order, targets)) is not None:
                    self.offer(starts)

    def find_first(self, moves: int) -> None:
        """Repair the dispatching order, for windows so tight that no priority rule meets them."""
        order = list_scheduling.dispatch_order(self._shop)
        if self._repair(order, moves):
            self.offer(self._timed(order, self._shop.earliest))

    def near(self, targets: Ints) -> Ints | None:
        """A schedule close to starts that need not be feasible, such as those of an LP."""
        order = list_scheduling.order_by(self._shop, targets)
        return self._timed(order, targets) if self._repair(order, 20 * len(order)) else None

    def retime(self, starts: Ints) -> None:
        """Re-time one machine after another, in place, until that gains nothing."""
        shop, cost = self._shop, np.inf
        while self._search.uses("retiming") and schedule_cost(shop, starts) < cost - shop.tie:
            cost = schedule_cost(shop, starts)
            for m in range(len(shop.ramp_up)):
                if not self._search.is_out_of_time:
                    retime_machine(shop, m, starts)
        self.offer(starts)

    def anneal(self, starts: Ints, seconds: float = np.inf) -> None:
        """One run, which cools faster if the time is short. Jobs may overlap in `starts`."""
        shop, search = self._shop, self._search
        walk = annealing.new_walk(shop, starts, self._seed)
        if search.uses("local-search"):
            self._cool(walk, min(seconds, search.seconds_left))
            if annealing.overlaps(shop, walk.starts).any():
                self._offer_near(walk.starts)
        if np.isfinite(walk.costs[annealing.BEST]):
            self.retime(walk.best)

    def _offer_near(self, targets: Ints) -> None:
        if (starts := self.near(targets)) is not None:
            self.retime(starts)

    def _cool(self, walk: annealing.Walk, seconds: float) -> None:
        """The fine of a task grows while it overlaps, and falls while it does not."""
        shop, search, began = self._shop, self._search, self._search.seconds
        if self._typical_rise == 0:
            walk.fines[:] = shop.tie * 1e15
            self._typical_rise = annealing.anneal(shop, walk, 2000, 0.0)
        heat = _HEATS[self._runs % len(_HEATS)] * self._typical_rise
        self._runs += 1
        walk.fines[:] = _FIRST_FINE * self._typical_rise
        slices = max(self.moves_per_run // _SLICE_MOVES, _LEAST_SLICES)
        moves = self.moves_per_run // slices
        decay = _FINE_GROWTH ** -min(_OVERLAPPING_TASKS / len(shop.machine), _OVERLAPPING_SHARE)
        for done in range(slices):
            progress = max(done / slices, 1.3 * (search.seconds - began) / max(seconds, 1e-9) - 0.2)
            if progress >= 1:
                break
            annealing.anneal(shop, walk, moves, heat * _COOLING**progress)
            walk.fines[:] *= np.where(annealing.overlaps(shop, walk.starts), _FINE_GROWTH, decay)
        # At last only cheaper moves count, and the fines rise until no overlap is left.
        for _ in range(_CLOSING_SLICES):
            annealing.anneal(shop, walk, moves, 0.0)
            overlaps = annealing.overlaps(shop, walk.starts)
            if not overlaps.any() or search.is_out_of_time:
                break
            walk.fines[overlaps > 0] *= 2

    def _repair(self, order: Ints, moves: int) -> bool:
        shop = self._shop
        length = float((shop.setup + shop.processing).mean())
        step = min(moves, 1 + _REPAIR_SLICE_WORK // len(order))
        for turn in range(max(moves // step, 1)):
            temperature = length * (0.1, 0.1, 0.3, 1.0)[turn % 4]
            if list_scheduling.repair(shop, order, step, temperature, self._seed):
                return True
            if self._search.is_out_of_time:
                break
        return False

    def _timed(self, order: Ints, targets: Ints) -> Ints:
        starts = list_scheduling.list_schedule(self._shop, order, targets)
        assert starts is not None
        return starts
