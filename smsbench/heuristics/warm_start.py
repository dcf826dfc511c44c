"""Find a good solution before the solver starts, and use its value to tighten the model."""

import functools
import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import UnfitMethodError
from smsbench.heuristics.neighbourhoods import Neighbourhoods
from smsbench.heuristics.schedules import Points
from smsbench.mip import Mip, MipBuilder
from smsbench.recognition import recognize
from smsbench.search import Clock, Search, Status
from smsbench.structure import Structure

if TYPE_CHECKING:
    from smsbench.heuristics.annealing.rounds import Annealing
    from smsbench.propagation.windows import WindowTightener

_ANNEALING_SHARE = 0.9
_PARTIAL_SHARE = 0.5
_FIRST_POINT_SHARE = 0.25
_NEIGHBOURHOOD_SHARE = 0.9
_IDLE_ROUNDS = 5
# Far from the bound the solver will take long, so a longer search costs little.
_IDLE_ROUNDS_FAR = 8
_FAR = 0.1


class WarmStart:
    """An engine (see `engines.protocol`) that finds points, and proves one only by time windows.

    `relaxed` is a point of the LP, which suggests a first schedule.
    """

    def __init__(self, mip: Mip, structure: Structure, relaxed: Floats | None = None) -> None:
        if structure.is_empty:
            raise UnfitMethodError("the model has no machine, path or rectangles")
        self._mip, self._structure, self._relaxed = mip, structure, relaxed
        self._points = Points(mip, structure)
        self._annealing: Annealing | None = None

    @staticmethod
    @functools.cache
    def load() -> None:
        """Compile or load the search by running it on three jobs."""
        from smsbench.heuristics.annealing.rounds import Annealing
        from smsbench.propagation.windows import WindowTightener

        builder = MipBuilder("three jobs")
        x = builder.add_columns(["x0", "x1", "x2"], upper=9)
        last = builder.add_columns(["last"], cost=1)
        builder.add_rows(["m0", "m1", "m2"], [(1, last[[0, 0, 0]]), (-1, x)], lower=1)
        y = builder.add_columns(["y0", "y1", "y2"], upper=1, integer=True)
        builder.add_rows(["a0", "a1", "a2"], [(1, x[[1, 2, 0]]), (-1, x), (-10, y)], lower=-9)
        builder.add_rows(["b0", "b1", "b2"], [(1, x), (-1, x[[1, 2, 0]]), (10, y)], lower=1)
        mip = builder.build()
        structure = recognize(mip).structure
        Annealing(mip, structure, None, seed=0)
        WindowTightener(mip, structure).tightened(9, Clock())
        Points.load()

    def run(self, search: Search, clock: Clock) -> Status:
        """Ends early once some rounds in a row have found nothing better."""
        is_partial = bool(self._structure.rest)  # the annealing does not see all rows
        self.anneal(search, clock.share_of_rest(_PARTIAL_SHARE if is_partial else _ANNEALING_SHARE))
        if (search.best is None or is_partial) and not search.is_proved:
            around = Neighbourhoods(self._mip, self._structure, search.asked.seed)
            around.run(search, clock.share_of_rest(_NEIGHBOURHOOD_SHARE))
        self._try_proof(search, clock.share_of_rest(0.5))
        if search.is_proved:
            return Status.OPTIMAL
        if clock.is_out:
            return Status.TIME_LIMIT
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE

    def anneal(self, search: Search, clock: Clock, most_rounds: float = math.inf) -> None:
        from smsbench.heuristics.annealing.rounds import Annealing

        is_new = self._annealing is None
        if self._annealing is None:
            seed = search.asked.seed
            self._annealing = Annealing(self._mip, self._structure, self._relaxed, seed)
        annealing, idle, first_clock = self._annealing, 0, clock.share(_FIRST_POINT_SHARE)
        if is_new and annealing.is_dispatched and annealing.keeps_limits:
            self._offer(annealing.values(), search, clock)
            self._try_proof(search, clock.within(min(clock.seconds, clock.seconds_left / 4)))
        while most_rounds > 0 and not search.is_proved:
            is_far = search.cost - search.bound > _FAR * abs(search.cost)
            # Where no schedule turns out feasible, the model's difficulty lies elsewhere.
            allowed = first_clock if search.best is None else clock
            if idle >= (_IDLE_ROUNDS_FAR if is_far else _IDLE_ROUNDS) or allowed.is_out:
                break
            before, most_rounds, idle = search.cost, most_rounds - 1, idle + 1
            if (
                annealing.improve(allowed.share_of_rest(0.95)) or is_new
            ) and annealing.keeps_limits:
                self._offer(annealing.values(), search, clock)
            is_new = False
            if search.cost < before:
                idle = 0
                # A proof may take as long as the search so far, so that neither starves the other.
                self._try_proof(search, clock.within(min(clock.seconds, clock.seconds_left / 4)))

    def tightened(self, search: Search, clock: Clock) -> Mip:
        """The model with bounds that keep the search's best point, and an optimum."""
        mip, point = self._tightener.tightened(search.cost, clock) or self._mip, search.best
        # The start must stay feasible to the last digit, or a solver discards it.
        keep = ~mip.semicontinuous
        mip = replace(
            mip,
            col_lower=np.where(keep, np.minimum(mip.col_lower, point), mip.col_lower),
            col_upper=np.where(keep, np.maximum(mip.col_upper, point), mip.col_upper),
        )
        paid = mip.cost != 0
        is_whole = self._tightener.is_integral and paid.sum() == 1
        if is_whole and abs(point - point.round())[paid] < 1e-9:
            return replace(mip, integer=mip.integer | paid)  # lets the solver round its bound
        return mip

    def _offer(self, values: Floats, search: Search, clock: Clock) -> None:
        point = self._points.of(values, clock)
        if point is None:
            return
        search.offer(point)
        costs = self._structure.costs
        is_early_best = (costs.hinges.sign > 0).all() and (
            costs.linear[~self._mip.integer] >= 0
        ).all()
        if self._structure.rest or not is_early_best:
            search.offer(self._points.retimed(point, clock))

    def _try_proof(self, search: Search, clock: Clock) -> None:
        """Perhaps the windows leave no room for the next better value."""
        if search.best is not None and search.whole_costs and not search.is_proved:
            better = math.ceil(search.cost - 1e-4) - 1
            if self._tightener.tightened(better, clock) is None:
                search.raise_bound(min(better + 1, search.cost))

    @functools.cached_property
    def _tightener(self) -> "WindowTightener":
        from smsbench.propagation.windows import WindowTightener

        return WindowTightener(self._mip, self._structure)
