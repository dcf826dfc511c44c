"""Compiled: random changes to a plan.

A move is a few *shifts*. Each takes a slot to one side of another, along with all that must stay
on that side of it.
"""

import numpy as np

from smsbench.arrays import Ints
from smsbench.compiled import helper, inlined
from smsbench.heuristics.annealing.arrays import (
    EARLIER,
    LATER,
    NONE,
    Layout,
    Plan,
    Scratch,
    State,
    Timing,
)

_AIM_SHARE = 0.15
_RESET_SHARE = 0.25
_CHOICE_SHARE = 0.45
_PAID_SHARE = 0.9
_EXCHANGE_SHARE = 0.4
_ANYWHERE_SHARE = 0.25
_CRITICAL_SHARE = 0.85
_SWAP_SHARE = 0.15
_BLOCK_SHARE = 0.12
_TWIN_SHARE = 0.4
_RUN_SHARE = 0.6
_INWARDS_SHARE = 0.3
_EVERY_LINE = -2


@helper
def uniform() -> float:
    return np.random.random()  # noqa: NPY002 - numba's own generator, which numpy's never sees


@helper
def _below(count: int) -> int:
    return int(uniform() * count)


@helper
def _mostly_small(most: int, bias: float) -> int:
    return int((most + 1) ** (uniform() ** bias))


@inlined
def propose(layout: Layout, now: State, plan: Plan, scratch: Scratch) -> bool:
    """Change `plan`, which is a copy of the present one. False if it stays the same."""
    paying, choices = layout.costs.paying, len(plan.option)
    if len(plan.aim) and uniform() < _AIM_SHARE:
        node = paying[_below(len(paying))]
        plan.aim[node] = _new_aim(layout, now, node)
        return bool(plan.aim[node] != now.plan.aim[node])
    slot = _pick_slot(layout, now.timing)
    only_choices_pay = len(paying) == 0 and layout.rows.first[1] > 0
    has_changed = choices > 0 and uniform() < (_PAID_SHARE if only_choices_pay else _CHOICE_SHARE)
    if has_changed:
        choice = layout.options.choice_of_slot[slot]
        if choice == NONE or uniform() < (_PAID_SHARE if only_choices_pay else _ANYWHERE_SHARE):
            choice = _below(choices)
        count = _choose_anew(layout, now.timing, plan, choice, scratch.shifts)
    else:
        count = _reorder(layout, now, slot, scratch.shifts)
    for shift in range(count):
        has_changed |= _shift(layout, now.timing, plan, scratch, shift)
    return has_changed


@inlined
def _new_aim(layout: Layout, now: State, node: int) -> float:
    """A job that ends late on purpose lets those before it be less early."""
    target: float = layout.costs.target[node]
    if uniform() < _RESET_SHARE:
        return target
    shift = 2 * layout.mean_length * (2 * uniform() - 1) * uniform()
    moved: float = max(now.plan.aim[node], now.timing.time[node]) + shift
    return max(float(np.rint(moved)) if layout.has_whole_times else moved, target)


@inlined
def _pick_slot(layout: Layout, timing: Timing) -> int:
    """Mostly a task that waits for its line, on the critical path to a node with a cost."""
    slots, paying = layout.slots, layout.costs.paying
    slot = 0
    for _ in range(8):
        slot = _below(len(slots.node))
        if timing.holds[slots.when[slot]]:
            break
    if len(paying) > 0 and uniform() < _CRITICAL_SHARE:
        node, seen, draw = paying[_below(len(paying))], 0, uniform()
        # With many paying nodes, long walks would favour the tasks at the front.
        for _ in range(len(timing.cause) if len(paying) <= 2 else 1):
            if timing.cause_slot[node] != NONE:
                seen += 1
                draw *= seen  # one draw serves the whole walk
                if draw < 1:
                    slot = timing.cause_slot[node]
                else:
                    draw = (draw - 1) / (seen - 1)
            node = timing.cause[node]
            if node == NONE:
                break
    return slot


@inlined
def _add(shifts: Ints, count: int, slot: int, other: int, side: int, size: int, line: int) -> int:
    """Note a shift of `size` slots, from `slot` on. It may change the order on `line`."""
    shifts[count, 0], shifts[count, 1], shifts[count, 2] = slot, other, side
    shifts[count, 3], shifts[count, 4] = size, line
    return count + (other != NONE and other != slot)


@inlined
def _reorder(layout: Layout, now: State, slot: int, shifts: Ints) -> int:
    """Move the task earlier or the one before it later, alone or in a block, or swap two."""
    slots, next_slot = layout.slots, now.timing.next_slot
    line, side, kind = slots.line[slot], EARLIER, uniform()
    if next_slot[EARLIER, slot] == NONE:
        side = LATER
    elif uniform() < 0.5:
        slot, side = next_slot[EARLIER, slot], LATER
    if layout.lines.size[line] == 2 and uniform() < 0.5:  # no line leads far from here
        return _add(shifts, 0, slot, _below(len(slots.node)), side, 1, _EVERY_LINE)
    other, size = slot, 1
    if 0 < len(layout.costs.paying) <= 2 and uniform() < _RUN_SHARE:
        # A makespan only gains if a run of tasks that wait for each other gets a new first or last.
        while next_slot[side, other] != NONE:
            waiting = next_slot[side, other] if side == LATER else other
            if now.timing.cause_slot[slots.node[waiting]] != waiting:
                break
            other = next_slot[side, other]
        if uniform() < _INWARDS_SHARE:
            slot, other, side = other, slot, 1 - side
        return _add(shifts, 0, slot, other, side, 1, line)
    for _ in range(_mostly_small(layout.lines.size[line] - 1, 2.5)):
        if next_slot[side, other] != NONE:
            other = next_slot[side, other]
    if kind < _BLOCK_SHARE:
        for _ in range(_mostly_small(layout.lines.size[line] // 2, 1.0)):
            if next_slot[1 - side, slot] != NONE:
                slot, size = next_slot[1 - side, slot], size + 1
    count = 0
    for _ in range(2):
        count = _add(shifts, count, slot, other, side, size, slots.line[slot])
        if kind > 1 - _SWAP_SHARE:
            count = _add(shifts, count, other, next_slot[side, slot], 1 - side, 1, slots.line[slot])
        if slots.twin[slot] == NONE or uniform() > _TWIN_SHARE:
            break
        slot, other, size = slots.twin[slot], slots.twin[other], 1
        side = int(_rank(layout, now.plan, other) > _rank(layout, now.plan, slot))
    return count


@inlined
def _rank(layout: Layout, plan: Plan, slot: int) -> int:
    rank: int = plan.rank[layout.units.of_node[layout.slots.node[slot]]]
    return rank


@inlined
def _choose_anew(layout: Layout, timing: Timing, plan: Plan, choice: int, shifts: Ints) -> int:
    """Take another option, at about the same time. A task that is there may go the other way."""
    options, slots, next_slot = layout.options, layout.slots, timing.next_slot
    first, many = options.first[choice], options.first[choice + 1] - options.first[choice]
    old = options.slot[plan.option[choice]]
    option = first + _below(many)
    if timing.holds[options.literal[option]]:
        option = first + (option - first + 1 + _below(many - 1)) % many
    plan.option[choice], new = option, options.slot[option]
    if new == NONE:
        return 0
    old_line = slots.line[old] if old != NONE and timing.holds[slots.when[old]] else NONE
    before, after = timing.last_slot[slots.line[new]], NONE
    if before == NONE:
        return 0
    if old_line != NONE and uniform() > _ANYWHERE_SHARE:
        moment = timing.time[slots.node[old]] + slots.start[old]
        moment += layout.mean_length * (uniform() - 0.5)
    else:
        end = min(options.latest[option], timing.time[slots.node[before]] + slots.end[before])
        moment = options.release[option] + uniform() * (end - options.release[option])
    while before != NONE and timing.time[slots.node[before]] + slots.start[before] >= moment:
        before, after = next_slot[EARLIER, before], before
    count = _add(shifts, 0, new, before, LATER, 1, old_line)
    count = _add(shifts, count, new, after, EARLIER, 1, old_line)

    ousted = before if after == NONE or (before != NONE and uniform() < 0.5) else after
    other = options.choice_of_slot[ousted]
    if other in (NONE, choice) or uniform() > _EXCHANGE_SHARE:
        return count
    first, many = options.first[other], options.first[other + 1] - options.first[other]
    option = first + (plan.option[other] - first + 1 + _below(many - 1)) % many
    for each in range(options.first[other], options.first[other + 1]):
        back = options.slot[each]
        if old_line != NONE and back != NONE and slots.line[back] == old_line:
            option = each
            for side in (EARLIER, LATER):
                count = _add(shifts, count, back, next_slot[side, old], 1 - side, 1, _EVERY_LINE)
            break
    plan.option[other] = option
    return count


@inlined
def _shift(layout: Layout, timing: Timing, plan: Plan, scratch: Scratch, shift: int) -> bool:
    """False if the slot is on that side already, or nothing can give way."""
    shifts, order, mark = scratch.shifts, plan.order, scratch.mark
    slot, side, line = shifts[shift, 0], shifts[shift, 2], shifts[shift, 4]
    at, to = _rank(layout, plan, slot), _rank(layout, plan, shifts[shift, 1])
    step = 2 * side - 1
    if (to - at) * step <= 0:
        return False
    # The other lines keep their orders, unless that would take the goal along.
    while True:
        mark[-1] += 1
        member = slot
        for _ in range(shifts[shift, 3]):
            mark[layout.units.of_node[layout.slots.node[member]]] = mark[-1]
            member = timing.next_slot[side, member]
        for place in range(at, to, step):
            if mark[order[place]] == mark[-1]:
                _mark_neighbours(layout, timing, mark, order[place], side, line)
        if mark[order[to]] != mark[-1] or line == _EVERY_LINE:
            break
        line = _EVERY_LINE

    carried, free = 0, at
    for place in range(at, to + step, step):
        unit = order[place]
        if mark[unit] == mark[-1]:
            scratch.carried[carried] = unit
            carried += 1
        else:
            order[free], plan.rank[unit] = unit, free
            free += step
    for k in range(carried):
        unit = scratch.carried[k]
        order[free + step * k], plan.rank[unit] = unit, free + step * k
    return bool(free != at)


@inlined
def _mark_neighbours(
    layout: Layout, timing: Timing, mark: Ints, unit: int, side: int, free_line: int
) -> None:
    units, slots, key = layout.units, layout.slots, 2 * unit + side
    for entry in range(units.first_neighbour[key], units.first_neighbour[key + 1]):
        mark[units.neighbour[entry]] = mark[-1]
    if free_line == _EVERY_LINE:
        return
    for slot in range(slots.first[units.first_node[unit]], slots.first[units.first_node[unit + 1]]):
        other = timing.next_slot[side, slot]
        if other != NONE and slots.line[slot] != free_line:
            mark[units.of_node[slots.node[other]]] = mark[-1]
