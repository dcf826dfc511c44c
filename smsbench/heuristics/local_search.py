"""From an LP point to good values for the binaries that order the jobs."""

import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.heuristics import annealing
from smsbench.heuristics.sequences import sequences_to_search
from smsbench.heuristics.shop import build_shop
from smsbench.heuristics.timing import State, evaluate, new_state
from smsbench.mip import Mip
from smsbench.recognition import Machine
from smsbench.recognition.result import Network
from smsbench.structure.literals import column_of, value_of

_FIRST_MOVES_PER_JOB = 200
_GROWTH = 1.4
_CLEAR_LEAD = 1.0  # as a multiple of the room that a pair needs
# First and last of a round, as multiples of a typical small rise in cost. Rounds take turns.
_TEMPERATURES = ((0.7, 0.12), (4.0, 0.08), (1.5, 0.25))
_SLOT_VISITS_PER_CALL = 500_000  # the clock is read between calls


@dataclass(frozen=True)
class Schedule:
    """`point` has the times and the `binaries` that order them; it is nan in other columns."""

    point: Floats
    binaries: Bools


class LocalSearch:
    """Rounds of annealing, each longer than the last and starting from the best so far."""

    def __init__(
        self,
        mip: Mip,
        machines: tuple[Machine, ...],
        network: Network,
        point: Floats | None,
        seed: int,
    ) -> None:
        sequences = sequences_to_search(machines, network)
        self._shop, self._nodes = build_shop(mip, sequences, network)
        self._disjunctions = network.disjunctions
        shop = self._shop
        self._binaries = np.flatnonzero(np.diff(shop.first_use))
        costs = shop.costs
        lengths = shop.slot_end - shop.slot_start
        # One mean length past a deadline should outweigh what a job can gain by it.
        self._penalty = (
            1 + abs(costs.linear).sum() + costs.slope.sum() + costs.jump.sum() / lengths.mean()
        )
        annealing.seed(seed)
        self._state, self._cost = min(
            (self._start(keys) for keys in self._sort_keys(point)), key=lambda s: s[1]
        )
        self._best = new_state(shop, self._state.value.copy())
        self._temperatures = itertools.cycle(_TEMPERATURES)
        self._moves = _FIRST_MOVES_PER_JOB * len(lengths)

    def best(self) -> Schedule:
        """The binaries of all disjunctions. Those that were not searched follow the times,
        or are left open where the times nearly tie."""
        shop, state, nodes = self._shop, self._state, self._nodes
        annealing.copy_choices(self._best, state)
        annealing.count_places(shop, state)
        evaluate(shop, state, self._penalty)
        times = (state.delayed if shop.rewards_delay else state.time)[nodes.of] + nodes.shift
        forward, backward = self._disjunctions.forward, self._disjunctions.backward
        lead = times[forward.head] - times[forward.tail]
        ahead, behind = lead - forward.gap, -lead - backward.gap
        is_clear = np.maximum(ahead, behind) >= _CLEAR_LEAD * (forward.gap + backward.gap)
        values = np.full(len(times), np.nan)
        holds = (ahead >= behind) == value_of(forward.literal)
        values[column_of(forward.literal[is_clear])] = holds[is_clear]
        values[self._binaries - 1] = self._best.value[self._binaries]
        binaries = ~np.isnan(values)
        return Schedule(np.where(nodes.of >= 0, times, values), binaries)

    def improve(self, seconds: float) -> bool:
        """One more round, shortened to fit into `seconds`. Whether it found something better."""
        shop, state, before = self._shop, self._state, self._cost
        started = time.perf_counter()
        annealing.copy_choices(self._best, state)
        annealing.count_places(shop, state)
        if not np.isfinite(before) or seconds <= 0:
            return False
        chunk = max(_SLOT_VISITS_PER_CALL // len(shop.slot_node), 10)
        rises = self._anneal(np.zeros(min(chunk, self._moves // 10)))
        rises = rises[np.isfinite(rises) & (rises > 1e-9)]
        typical = float(np.quantile(rises, 0.3)) if len(rises) else 1.0
        done, (hot, cold) = 0, next(self._temperatures)
        # The temperature follows the moves, or the clock if that runs out first.
        while (progress := max(done / self._moves, (time.perf_counter() - started) / seconds)) < 1:
            count = min(chunk, self._moves - done)
            along = progress + np.arange(count) / self._moves
            self._anneal(typical * hot * (cold / hot) ** along)
            done += count
        self._moves = int(_GROWTH * self._moves)
        return self._cost < before

    def _anneal(self, temperatures: Floats) -> Floats:
        self._cost, rises = annealing.anneal(
            self._shop, self._state, self._best, self._cost, temperatures, self._penalty
        )
        return rises

    def _sort_keys(self, point: Floats | None) -> Iterator[Floats]:
        """Times by slot: the LP's starts and midpoints, the release dates, the deadlines."""
        shop, nodes = self._shop, self._nodes
        if point is not None:
            is_time = nodes.of >= 0
            time_of = np.zeros(nodes.count)
            time_of[nodes.of[is_time]] = (point - nodes.shift)[is_time]
            for along in (shop.slot_start, (shop.slot_start + shop.slot_end) / 2):
                yield time_of[shop.slot_node] + along
        yield shop.lower[shop.slot_node] + shop.slot_start
        yield np.minimum(shop.upper[shop.slot_node], 1e15) + shop.slot_end

    def _start(self, keys: Floats) -> tuple[State, float]:
        """Each binary follows the majority of its pairs, weighted by their distance in `keys`."""
        shop = self._shop
        keys = keys + 1e-9 * shop.slot_node
        binary = np.repeat(np.arange(len(shop.first_use) - 1), np.diff(shop.first_use))
        lead = np.bincount(
            binary, keys[shop.use_second] - keys[shop.use_first], len(shop.first_use) - 1
        )
        value = (lead > 0).astype(np.int64)
        value[0] = 1
        state = new_state(shop, value)
        annealing.count_places(shop, state)
        return state, evaluate(shop, state, self._penalty)
