"""Rounds of annealing, each longer than the last and starting from the best plan so far."""

import graphlib
import heapq
import itertools

import numpy as np

from smsbench.arrays import Floats, Ints, best_per_key
from smsbench.heuristics.annealing import arrays
from smsbench.heuristics.annealing.dispatch import best_dispatch
from smsbench.heuristics.annealing.kernel import Record, Weights, anneal
from smsbench.heuristics.annealing.layout import Translation
from smsbench.mip import Mip
from smsbench.search import Clock
from smsbench.structure import Structure

_FIRST_MOVES_PER_TASK = 200
_GROWTH = 1.6
# A round's first and last temperature, as multiples of a typical small rise in cost; and the share
# of the full penalty that it charges once a plan keeps all limits. Rounds take turns.
_ROUNDS = ((0.4, 0.06, 1.0), (2.0, 0.05, 0.1), (0.2, 0.03, 0.3), (0.5, 0.05, 0.03))
_BUSY_SHARE = 0.5  # of what the mean load would cost as a makespan
_SLOT_VISITS_PER_CALL = 500_000  # the clock is read between calls
_DISPATCH_VISITS, _DISPATCHES_PER_NODE = 4_000_000, 2


class Annealing:
    """`relaxed` is a point of the LP, which suggests a first plan."""

    def __init__(self, mip: Mip, structure: Structure, relaxed: Floats | None, seed: int) -> None:
        self._translation = translation = Translation(mip, structure)
        self._layout = layout = translation.layout
        self._rng, self._scratch = np.random.default_rng(seed), arrays.new_scratch(layout)
        costs, prices, length = layout.costs, layout.lines.price, layout.mean_length
        choices = layout.rows.coefficient[: layout.rows.first[1]]
        lumps = (
            costs.jump.sum() + abs(choices).sum() + 4 * abs(prices[prices < np.inf]).max(initial=0)
        )
        # One mean length past a deadline should outweigh what a task can gain by it.
        self._penalty = float(abs(costs.linear).sum() + costs.slope.sum() + lumps / length) or 1.0
        # Most moves leave a makespan as it is. Short tasks and setups then show the way.
        self._busy = _BUSY_SHARE * sum(peak.weight for peak in structure.costs.maxima)
        self._busy /= len(layout.lines.kind)
        self._rounds = itertools.cycle(_ROUNDS)
        self._moves = _FIRST_MOVES_PER_TASK * len(layout.slots.node)

        liking, keys = self._rng.random(len(layout.options.literal)), [translation.lower]
        keys.append(np.minimum(translation.upper, 1e15 + translation.lower))
        if relaxed is not None:
            liking, times = translation.liking(relaxed) + 0.01 * liking, translation.times(relaxed)
            middles = np.zeros(len(times))
            middles[layout.slots.node] = (layout.slots.start + layout.slots.end) / 2
            keys += [times, times + middles]
        sizes = np.diff(layout.options.first)
        option = best_per_key(np.repeat(np.arange(len(sizes)), sizes), liking)
        states = [arrays.new_state(layout, self._sorted(key), option) for key in keys]
        self._spare, best = (arrays.new_state(layout, states[0].plan.order, option) for _ in "ab")
        self._record = Record(best.plan, np.full(2, np.inf))
        for self._state in states:
            self._anneal(np.zeros(0), Weights(0.0, 0.0))
        self.is_dispatched = bool(structure.costs.maxima) and self._dispatch(option, seed)

    @property
    def keeps_limits(self) -> bool:
        return bool(self._record.score[0] == 0)

    @property
    def cost(self) -> float:
        """Of the best plan, as far as the search sees it."""
        return float(self._record.score[1])

    def values(self) -> Floats:
        """The times and choices of the best plan; NaN for the other columns."""
        self._return_to_best()
        self._anneal(np.zeros(0), Weights(0.0, 0.0))
        return self._translation.values(self._state.timing)

    def improve(self, clock: Clock) -> bool:
        """One more round, shortened to fit the clock. Whether it found something better."""
        before, (hot, cold, share) = tuple(self._record.score), next(self._rounds)
        weights = Weights(self._penalty * (share if self.keeps_limits else 1.0), self._busy)
        clock, done = clock.share_of_rest(1.0), 0
        self._return_to_best()
        chunk = max(_SLOT_VISITS_PER_CALL // len(self._layout.slots.node), 10)
        rises = self._anneal(np.zeros(min(chunk, self._moves // 10)), weights)
        rises = rises[np.isfinite(rises) & (rises > 1e-9)]
        typical = float(np.quantile(rises, 0.3)) if len(rises) else 1.0
        while done < self._moves and not clock.is_out:
            # The temperature follows the moves, or the clock if that runs out first.
            count = min(chunk, self._moves - done)
            progress = max(done / self._moves, clock.seconds / clock.limit)
            along = progress + np.arange(count) / self._moves
            self._anneal(typical * hot * (cold / hot) ** along, weights)
            done += count
        self._moves = int(_GROWTH * self._moves) if done == self._moves else self._moves
        return tuple(self._record.score) < before

    def _dispatch(self, option: Ints, seed: int) -> bool:
        """Whether dispatching fits the model, and beats the sorted plans."""
        layout, before = self._layout, tuple(self._record.score)
        nodes = len(layout.units.of_node)
        tries = min(_DISPATCH_VISITS // nodes**2, _DISPATCHES_PER_NODE * nodes)
        has_only_machines = (layout.lines.kind == arrays.MACHINE).all()
        if not (tries and has_only_machines and nodes == len(self._state.plan.order)):
            return False
        holds, lower = self._state.timing.holds, self._translation.lower
        order = best_dispatch(layout, holds, lower, tries, seed % 2**31)
        self._state = arrays.new_state(layout, order, option)
        self._anneal(np.zeros(0), Weights(0.0, 0.0))
        return tuple(self._record.score) < before

    def _return_to_best(self) -> None:
        for part, best in zip(self._state.plan, self._record.plan, strict=True):
            part[:] = best

    def _anneal(self, temperatures: Floats, weights: Weights) -> Floats:
        """Returns by how much each move would have raised the cost."""
        rooms = (self._state, self._spare, self._scratch, self._record)
        anneal(self._layout, *rooms, weights, temperatures, int(self._rng.integers(2**31)))
        return temperatures

    def _sorted(self, keys: Floats) -> Ints:
        """The units by the keys of their first nodes, as far as their precedences allow."""
        units = self._layout.units
        earlier = np.split(units.neighbour, units.first_neighbour[1:-1])[arrays.EARLIER :: 2]
        sorter = graphlib.TopologicalSorter(dict(enumerate(each.tolist() for each in earlier)))
        sorter.prepare()
        ready: list[tuple[float, int]] = []
        order, key = [], keys[units.first_node[:-1]].tolist()
        while sorter.is_active():
            for unit in sorter.get_ready():
                heapq.heappush(ready, (key[unit], unit))
            order.append(heapq.heappop(ready)[1])
            sorter.done(order[-1])
        return np.array(order, dtype=np.int64)
