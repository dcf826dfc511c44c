"""Compiled simulated annealing that moves jobs within their machines' sequences.

A move sets binaries, not places, so a binary that orders several pairs moves them all.
"""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.heuristics.shop import Shop
from smsbench.heuristics.timing import State, evaluate, pair_of

_CRITICAL_SHARE = 0.7
_SWAP_SHARE = 0.25
_BLOCK_SHARE = 0.2
_AIM_SHARE = 0.15
_RESET_SHARE = 0.25


@compiled(allocates=False)
def seed(number: int) -> None:
    np.random.seed(number)  # noqa: NPY002 - numba's own generator, which numpy's never sees


@compiled(allocates=False)
def _uniform() -> float:
    return np.random.random()  # noqa: NPY002


@compiled(allocates=False)
def count_places(shop: Shop, state: State) -> None:
    """Set `place` from `value`."""
    for second in range(len(state.place)):
        machine = shop.slot_machine[second]
        base, end = shop.first_slot[machine], shop.first_slot[machine + 1]
        state.place[second] = 0
        for first in range(end - base):
            literal = shop.pair_literal[
                shop.first_pair[machine] + first * (end - base) + second - base
            ]
            state.place[second] += state.value[literal >> 1] == literal & 1


@compiled()
def anneal(
    shop: Shop, state: State, kept: State, best: float, temperatures: Floats, penalty: float
) -> tuple[float, Floats]:
    """One move for each temperature. A state that beats `best` leaves its choices in `kept`.

    Returns the best cost, and by how much each move raised the cost.
    """
    flips = np.empty(2 * len(shop.use_first) + 1, dtype=np.int64)  # the count, then the binaries
    carried = np.empty(len(state.place), dtype=np.int64)
    rises = np.zeros(len(temperatures))
    cost = evaluate(shop, state, penalty)
    # A rejected move spoils the state's own copies of these.
    sequence, cause, cause_slot = state.sequence.copy(), state.cause.copy(), state.cause_slot.copy()
    for step, temperature in enumerate(temperatures):
        flips[0] = 0
        node, aim = 0, state.aim[0]
        if shop.rewards_delay and _uniform() < _AIM_SHARE:
            node = shop.paying[int(_uniform() * len(shop.paying))]
            aim = state.aim[node]
            state.aim[node] = _new_aim(shop, state, node)
        else:
            _propose(shop, state, sequence, _pick_slot(shop, cause, cause_slot), flips, carried)
        if flips[0] == 0 and state.aim[node] == aim:
            continue
        new_cost = evaluate(shop, state, penalty)
        rises[step] = new_cost - cost
        if new_cost <= cost - temperature * np.log(1 - _uniform()) and new_cost < np.inf:
            cost = new_cost
            for slot in range(len(sequence)):
                sequence[slot] = state.sequence[slot]
            for each in range(len(cause)):
                cause[each], cause_slot[each] = state.cause[each], state.cause_slot[each]
            if cost < best - 1e-9:
                best = cost
                copy_choices(state, kept)
        else:
            state.aim[node] = aim
            for binary in flips[1 : flips[0] + 1]:
                _flip(shop, state, binary)
    return best, rises


@compiled(allocates=False)
def copy_choices(source: State, target: State) -> None:
    for binary in range(len(source.value)):
        target.value[binary] = source.value[binary]
    for node in range(len(source.aim)):
        target.aim[node] = source.aim[node]


@compiled(allocates=False)
def _new_aim(shop: Shop, state: State, node: int) -> float:
    """A job that ends late on purpose lets those before it be less early."""
    target: float = shop.target[node]
    if not np.isfinite(target) or _uniform() < _RESET_SHARE:
        return target
    slot = int(_uniform() * len(shop.slot_node))
    length = shop.slot_end[slot] - shop.slot_start[slot]
    length += shop.longest_setup[shop.slot_machine[slot]]
    shift = length * (2 * _uniform() - 1) * _uniform()
    moved: float = min(max(state.aim[node], state.time[node]) + shift, shop.upper[node])
    return max(moved, target)


@compiled(allocates=False)
def _pick_slot(shop: Shop, cause: Ints, cause_slot: Ints) -> int:
    """Mostly a job that waits for its machine on the critical path to a node with a cost."""
    slot = int(_uniform() * len(shop.slot_node))
    if len(shop.paying) > 0 and _uniform() < _CRITICAL_SHARE:
        node, seen = shop.paying[int(_uniform() * len(shop.paying))], 0
        while node >= 0:
            if cause_slot[node] >= 0:
                seen += 1
                if _uniform() * seen < 1:
                    slot = cause_slot[node]
            # With many paying nodes, long walks would favour the jobs at the front.
            node = cause[node] if _uniform() * len(shop.paying) < 2 else -1
    return slot


@compiled(allocates=False)
def _propose(
    shop: Shop, state: State, sequence: Ints, slot: int, flips: Ints, carried: Ints
) -> None:
    """Move the job earlier or its predecessor later, alone or in a block, or swap two jobs."""
    machine = shop.slot_machine[slot]
    line = sequence[shop.first_slot[machine] : shop.first_slot[machine + 1]]
    at = max(state.place[slot], 1)
    if _uniform() < 0.5:
        at, step, room = at, -1, at
    else:
        at, step, room = at - 1, 1, len(line) - at
    if room <= 0:
        return
    distance = int((room + 1) ** (_uniform() ** 1.5))  # mostly near, sometimes the whole way
    kind = _uniform()
    size = 1
    if kind < _BLOCK_SHARE:
        size = int((len(line) - room + 1) ** _uniform())
    for k in range(size):
        carried[k] = line[at - step * k]
    _carry(shop, state, line, at, step, distance, carried, size, flips)
    if kind > 1 - _SWAP_SHARE and distance > 1:
        carried[0] = line[at + step * distance]
        _carry(shop, state, line, at + step * distance, -step, distance - 1, carried, 1, flips)


@compiled(allocates=False)
def _carry(
    shop: Shop,
    state: State,
    line: Ints,
    at: int,
    step: int,
    distance: int,
    carried: Ints,
    size: int,
    flips: Ints,
) -> None:
    """Take the `size` carried jobs past the next ones. A job that they may not pass comes along."""
    for k in range(1, distance + 1):
        other = line[at + step * k]
        blocked = False
        for job in carried[:size]:
            blocked |= shop.pair_literal[pair_of(shop, job, other)] <= 1
        if blocked:
            carried[size] = other
            size += 1
            continue
        for job in carried[:size]:
            literal = shop.pair_literal[pair_of(shop, job, other)] ^ (step > 0)
            if state.value[literal >> 1] != literal & 1:
                _flip(shop, state, literal >> 1)
                flips[0] += 1
                flips[flips[0]] = literal >> 1


@compiled(allocates=False)
def _flip(shop: Shop, state: State, binary: int) -> None:
    state.value[binary] ^= 1
    change = 2 * state.value[binary] - 1
    for use in range(shop.first_use[binary], shop.first_use[binary + 1]):
        state.place[shop.use_first[use]] -= change
        state.place[shop.use_second[use]] += change
