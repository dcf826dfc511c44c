"""Compiled: the times and the estimated cost of a shop whose machines have their sequences."""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.heuristics.shop import Shop

_TOLERANCE = 1e-7


class State(NamedTuple):
    """`value[c + 1]` is the binary in column c; `value[0]` is 1, for the constant literals."""

    value: Ints
    place: Ints  # by slot: the number of jobs that run before it on its machine
    sequence: Ints  # the slots of each machine in running order
    time: Floats
    cause: Ints  # by node: the node that holds it back, or -1
    cause_slot: Ints  # and its own slot on the machine where that happens, or -1
    waiting: Ints
    ready: Ints
    delayed: Floats
    aim: Floats  # by node: the time it waits for, which the search may put past its target


def new_state(shop: Shop, value: Ints) -> State:
    slots, nodes = len(shop.slot_node), len(shop.lower)
    by_slot, by_node = np.zeros((2, slots), dtype=np.int64), np.zeros((4, nodes), dtype=np.int64)
    cause, cause_slot, waiting, ready = by_node
    return State(
        value,
        by_slot[0],
        by_slot[1],
        np.zeros(nodes),
        cause,
        cause_slot,
        waiting,
        ready,
        np.zeros(nodes),
        shop.target.copy(),
    )


@compiled(allocates=False)
def pair_of(shop: Shop, first: int, second: int) -> int:
    machine = shop.slot_machine[first]
    base = shop.first_slot[machine]
    size = shop.first_slot[machine + 1] - base
    pair: int = shop.first_pair[machine] + (first - base) * size + second - base
    return pair


@compiled(allocates=False)
def evaluate(shop: Shop, state: State, penalty: float) -> float:
    """The cost plus `penalty` per unit past a deadline; infinite if the orders form a cycle."""
    if not _fill_sequences(shop, state) or not _earliest_times(shop, state):
        return np.inf
    time = state.time
    excess = 0.0
    for node in range(len(time)):
        excess += max(time[node] - shop.upper[node], 0.0)
    for lag in range(len(shop.lag_gap)):
        excess += max(time[shop.lag_tail[lag]] + shop.lag_gap[lag] - time[shop.lag_head[lag]], 0.0)
    if shop.rewards_delay:
        _delay_towards_targets(shop, state)
        time = state.delayed

    costs = shop.costs
    total = penalty * excess
    for node in shop.paying:
        total += costs.linear[node] * time[node]
    for term in range(len(costs.column)):
        beyond = costs.sign[term] * (time[costs.column[term]] - costs.at[term])
        if beyond > _TOLERANCE:
            total += costs.slope[term] * beyond + costs.jump[term]
    return total


@compiled(allocates=False)
def _fill_sequences(shop: Shop, state: State) -> bool:
    """An order is transitive exactly if no two jobs have the same number before them."""
    sequence, place, first_slot, slot_machine = (
        state.sequence,
        state.place,
        shop.first_slot,
        shop.slot_machine,
    )
    sequence[:] = -1
    for slot in range(len(place)):
        at = first_slot[slot_machine[slot]] + place[slot]
        if sequence[at] >= 0:
            return False
        sequence[at] = slot
    return True


@compiled(allocates=False)
def _earliest_times(shop: Shop, state: State) -> bool:
    """Longest paths in topological order, which is left in `ready`."""
    time, waiting, ready, place, sequence = (
        state.time,
        state.waiting,
        state.ready,
        state.place,
        state.sequence,
    )
    slot_node, slot_end = shop.slot_node, shop.slot_end
    for node in range(len(time)):
        waiting[node] = shop.first_in[node + 1] - shop.first_in[node]
    for slot in range(len(place)):
        waiting[slot_node[slot]] += place[slot] > 0
    count = 0
    for node in range(len(time)):
        if waiting[node] == 0:
            ready[count] = node
            count += 1

    done = 0
    while done < count:
        node = ready[done]
        done += 1
        earliest, cause, cause_slot = shop.lower[node], -1, -1
        for arc in range(shop.first_in[node], shop.first_in[node + 1]):
            after = time[shop.in_tail[arc]] + shop.in_gap[arc]
            if after >= earliest:
                earliest, cause = after, shop.in_tail[arc]
        for entry in range(shop.first_node_slot[node], shop.first_node_slot[node + 1]):
            slot = shop.node_slot[entry]
            machine = shop.slot_machine[slot]
            base = shop.first_slot[machine]
            size, longest = shop.first_slot[machine + 1] - base, shop.longest_setup[machine]
            column = shop.first_pair[machine] + slot - base
            # With setups, a job further back can bind too, but only within the longest setup.
            for at in range(base + place[slot] - 1, base - 1, -1):
                other = sequence[at]
                free = time[slot_node[other]] + slot_end[other] - shop.slot_start[slot]
                if free + longest <= earliest:
                    break
                after = free + shop.pair_setup[column + (other - base) * size]
                if after > earliest:
                    earliest, cause, cause_slot = after, slot_node[other], slot
            if place[slot] + 1 < size:
                follower = slot_node[sequence[base + place[slot] + 1]]
                waiting[follower] -= 1
                if waiting[follower] == 0:
                    ready[count] = follower
                    count += 1
        time[node], state.cause[node], state.cause_slot[node] = earliest, cause, cause_slot
        for arc in range(shop.first_out[node], shop.first_out[node + 1]):
            follower = shop.out_head[arc]
            waiting[follower] -= 1
            if waiting[follower] == 0:
                ready[count] = follower
                count += 1
    return count == len(time)


@compiled(allocates=False)
def _delay_towards_targets(shop: Shop, state: State) -> None:
    """From the last node back, each waits for its aim as far as it pushes no other."""
    delayed, sequence, slot_node = state.delayed, state.sequence, shop.slot_node
    for node in state.ready[::-1]:
        latest = min(state.aim[node], 1e15)
        for arc in range(shop.first_out[node], shop.first_out[node + 1]):
            latest = min(latest, delayed[shop.out_head[arc]] - shop.out_gap[arc])
        for entry in range(shop.first_node_slot[node], shop.first_node_slot[node + 1]):
            slot = shop.node_slot[entry]
            machine = shop.slot_machine[slot]
            base, end = shop.first_slot[machine], shop.first_slot[machine + 1]
            line = shop.first_pair[machine] + (slot - base) * (end - base) - base
            for at in range(base + state.place[slot] + 1, end):
                other = sequence[at]
                room = delayed[slot_node[other]] + shop.slot_start[other] - shop.slot_end[slot]
                if room - shop.longest_setup[machine] >= latest or latest <= state.time[node]:
                    break
                latest = min(latest, room - shop.pair_setup[line + other])
        delayed[node] = max(latest, state.time[node])
