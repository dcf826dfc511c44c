"""Compiled: the times and the cost of a plan."""

import numpy as np

from smsbench.compiled import inlined
from smsbench.heuristics.annealing.arrays import (
    EARLIER,
    FIRST_AXIS,
    LATER,
    NONE,
    PATH,
    Layout,
    Scratch,
    State,
    Timing,
)

TOLERANCE = 1e-7
_MOST_PASSES = 8


@inlined
def evaluate(layout: Layout, state: State, scratch: Scratch) -> tuple[float, float, float]:
    """The cost; the excess, in time units, over all limits; and how long the lines are busy."""
    plan, timing = state
    _take_options(layout, state)
    timing.last_slot[:] = NONE
    first_node, arcs, lags, busy = layout.units.first_node, 0, len(scratch.tail), 0.0
    for unit in plan.order:
        for node in range(first_node[unit], first_node[unit + 1]):
            has_escaped, arcs_before, lags_before = True, arcs, lags
            while has_escaped:
                arcs, lags = _earliest(layout, state, scratch, node, arcs_before, lags_before)
                has_escaped = timing.time[node] > scratch.latest[node] and _escape(
                    layout, timing, node
                )
            busy += _join_lines(layout, timing, node)
    excess = _keep_lags(timing, scratch, arcs, lags)
    cost, missed, setups = _path_costs(layout, timing, scratch)
    for node in range(len(timing.time)):
        excess += max(timing.time[node] - scratch.latest[node], 0.0)
    if len(plan.aim):
        _delay(state, scratch, arcs, lags)
    price, off_sides = _row_costs(layout, timing)
    excess += layout.mean_length * (missed + off_sides)
    return cost + price + _time_costs(layout, timing), excess, busy + setups


@inlined
def _take_options(layout: Layout, state: State) -> None:
    holds, literal = state.timing.holds, layout.options.literal
    holds[0], holds[1] = False, True
    for each in literal:
        holds[each], holds[each ^ 1] = False, True
    for option in state.plan.option:
        holds[literal[option]], holds[literal[option] ^ 1] = True, False


@inlined
def _earliest(
    layout: Layout, state: State, scratch: Scratch, node: int, count: int, lags: int
) -> tuple[int, int]:
    """Start the node as early as the nodes before it allow.

    The arcs from those nodes go to the front of the scratch, up to `count`. Arcs from later nodes,
    the *lags*, go to its end, from `lags` on.
    """
    units, arcs, limits, slots, lines = layout[:5]
    rank, timing = state.plan.rank, state.timing
    time, holds = timing.time, timing.holds
    earliest, latest, cause, cause_slot = -np.inf, np.inf, NONE, NONE
    for limit in range(limits.first[node], limits.first[node + 1]):
        if holds[limits.when[limit]]:
            earliest, latest = max(earliest, limits.lower[limit]), min(latest, limits.upper[limit])

    own = rank[units.of_node[node]]
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        if holds[arcs.when[arc]] and holds[arcs.also_when[arc]]:
            tail, gap = arcs.tail[arc], arcs.lag[arc]
            place = rank[units.of_node[tail]]
            if place > own or (place == own and tail > node):
                lags -= 1
                _record(scratch, lags, tail, node, gap)
                continue
            _record(scratch, count, tail, node, gap)
            count += 1
            if time[tail] + gap >= earliest:
                earliest, cause = time[tail] + gap, tail

    for slot in range(slots.first[node], slots.first[node + 1]):
        if not holds[slots.when[slot]]:
            continue
        line = slots.line[slot]
        kind, table, width = lines.kind[line], lines.table[line], lines.size[line] + 1
        other, between = timing.last_slot[line], 0.0
        if kind == PATH and other == NONE:
            earliest = max(earliest, lines.setup[table + (width - 1) * width + slots.seat[slot]])
        while other != NONE:
            tail, gap = slots.node[other], slots.end[other] - slots.start[slot]
            if table != NONE:
                gap += lines.setup[table + slots.seat[other] * width + slots.seat[slot]]
            if kind < FIRST_AXIS or _is_on_this_axis(layout, state, other, slot):
                _record(scratch, count, tail, node, gap)
                count += 1
                if time[tail] + gap > earliest:
                    earliest, cause, cause_slot = time[tail] + gap, tail, slot
            # A task further back can bind too, but only within the longest setup.
            between += slots.end[other] - slots.start[other]
            if kind < FIRST_AXIS and between >= lines.longest_setup[line]:
                break
            other = timing.next_slot[EARLIER, other]
    time[node], scratch.latest[node] = earliest, latest + TOLERANCE
    timing.cause[node], timing.cause_slot[node] = cause, cause_slot
    return count, lags


@inlined
def _record(scratch: Scratch, at: int, tail: int, head: int, gap: float) -> None:
    scratch.tail[at], scratch.head[at], scratch.gap[at] = tail, head, gap


@inlined
def _is_on_this_axis(layout: Layout, state: State, other: int, slot: int) -> bool:
    """Two rectangles lie apart on the first axis if the list has them in the same order on both,
    and otherwise on the second. That is Murata's sequence pair, which reaches every packing."""
    slots, rank, unit = layout.slots, state.plan.rank, layout.units.of_node
    agree = rank[unit[slots.node[slots.twin[other]]]] < rank[unit[slots.node[slots.twin[slot]]]]
    return bool(agree == (layout.lines.kind[slots.line[slot]] == FIRST_AXIS))


@inlined
def _escape(layout: Layout, timing: Timing, node: int) -> bool:
    limits, holds = layout.limits, timing.holds
    for limit in range(limits.first[node], limits.first[node + 1]):
        when, escape = limits.when[limit], limits.escape[limit]
        if escape != NONE and holds[when] and timing.time[node] > limits.upper[limit] + TOLERANCE:
            holds[when], holds[when ^ 1] = False, True
            holds[escape], holds[escape ^ 1] = True, False
            return True
    return False


@inlined
def _join_lines(layout: Layout, timing: Timing, node: int) -> float:
    slots, next_slot, busy = layout.slots, timing.next_slot, 0.0
    for slot in range(slots.first[node], slots.first[node + 1]):
        next_slot[EARLIER, slot] = next_slot[LATER, slot] = NONE
        if timing.holds[slots.when[slot]]:
            before = next_slot[EARLIER, slot] = timing.last_slot[slots.line[slot]]
            if before != NONE:
                next_slot[LATER, before] = slot
            timing.last_slot[slots.line[slot]] = slot
            busy += slots.end[slot] - slots.start[slot]
    return busy


@inlined
def _keep_lags(timing: Timing, scratch: Scratch, arcs: int, lags: int) -> float:
    """Push nodes later until the lags hold, for a few passes. Returns by how much they miss."""
    time, (tail, head, gap) = timing.time, scratch[:3]
    excess = 0.0
    for passes in range(_MOST_PASSES + 1):
        excess = 0.0
        for lag in range(lags, len(tail)):
            miss = time[tail[lag]] + gap[lag] - time[head[lag]]
            if miss > TOLERANCE:
                excess += miss
                time[head[lag]] += miss if passes < _MOST_PASSES else 0.0
        if excess == 0 or passes == _MOST_PASSES:
            break
        for arc in range(arcs):
            time[head[arc]] = max(time[head[arc]], time[tail[arc]] + gap[arc])
    return excess


@inlined
def _delay(state: State, scratch: Scratch, arcs: int, lags: int) -> None:
    """From the last node back, each waits for its aim as far as it pushes no other."""
    time, aim, (tail, head, gap, latest) = state.timing.time, state.plan.aim, scratch[:4]
    for node in range(len(time)):
        latest[node] = min(latest[node] - TOLERANCE, aim[node])
    for lag in range(lags, len(tail)):
        latest[tail[lag]] = min(latest[tail[lag]], time[head[lag]] - gap[lag])
    for arc in range(arcs - 1, -1, -1):
        room = max(latest[head[arc]], time[head[arc]]) - gap[arc]
        latest[tail[arc]] = min(latest[tail[arc]], room)
    for node in range(len(time)):
        time[node] = max(time[node], latest[node])


@inlined
def _path_costs(layout: Layout, timing: Timing, scratch: Scratch) -> tuple[float, int, float]:
    """The price of the paths' arcs, how many of them do not exist, and their setups."""
    slots, lines = layout.slots, layout.lines
    cost, missed, setups = 0.0, 0, 0.0
    for line in range(len(lines.kind)):
        if lines.kind[line] != PATH:
            break  # the paths come first
        slot, depot = timing.last_slot[line], lines.size[line]
        seat = depot
        while True:
            before = depot if slot == NONE else slots.seat[slot]
            entry = lines.table[line] + before * (depot + 1) + seat
            if lines.price[entry] == np.inf:
                missed += 1
            else:
                cost += lines.price[entry]
            if slot == NONE:
                break
            if seat == depot:
                node = slots.node[slot]
                scratch.latest[node] = min(scratch.latest[node], TOLERANCE - lines.setup[entry])
            else:
                setups += lines.setup[entry]
            slot, seat = timing.next_slot[EARLIER, slot], before
    return cost, missed, setups


@inlined
def _row_costs(layout: Layout, timing: Timing) -> tuple[float, float]:
    rows, cost, off_sides = layout.rows, 0.0, 0.0
    for row in range(len(rows.lower)):
        total = 0.0
        for entry in range(rows.first[row], rows.first[row + 1]):
            total += rows.coefficient[entry] * timing.holds[rows.literal[entry]]
        if row == 0:
            cost = total
        off_sides += max(rows.lower[row] - total, total - rows.upper[row], 0.0)
    return cost, off_sides


@inlined
def _time_costs(layout: Layout, timing: Timing) -> float:
    costs, time, total = layout.costs, timing.time, 0.0
    for node in costs.paying:
        total += costs.linear[node] * time[node]
    for term in range(len(costs.node)):
        beyond = costs.sign[term] * (time[costs.node[term]] - costs.at[term])
        if beyond > TOLERANCE and timing.holds[costs.when[term]]:
            total += costs.slope[term] * beyond + costs.jump[term]
    return total
