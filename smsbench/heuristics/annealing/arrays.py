"""What the compiled code reads and writes. It takes only arrays, in named tuples.

A *node* is a time column, or several that equalities tie together. A *unit* is what the list
holds: one node, or the nodes of a job that keeps its place on all machines. A *slot* is one task of
one *line*, which is a machine, one path or one axis. An array called `first` indexes those after
it, as in a CSR matrix. Literals are those of `structure.literals`, over the searched binaries.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Bools, Floats, Ints

NONE = -1
EARLIER, LATER = 0, 1
MACHINE, PATH, FIRST_AXIS, SECOND_AXIS = range(4)


class Units(NamedTuple):
    """Each unit stays after its neighbours on the side EARLIER, and before those on the other."""

    first_node: Ints
    of_node: Ints
    first_neighbour: Ints  # by 2 * unit + side
    neighbour: Ints


class Arcs(NamedTuple):
    """Precedences, by head."""

    first: Ints
    tail: Ints
    lag: Floats
    when: Ints
    also_when: Ints


class Limits(NamedTuple):
    """Windows, by node. A node that misses one takes the literal `escape` in place of `when`."""

    first: Ints
    lower: Floats
    upper: Floats
    when: Ints
    escape: Ints


class Slots(NamedTuple):
    """By node. `start` and `end` are counted from the node's time."""

    first: Ints
    node: Ints
    line: Ints
    seat: Ints  # its row and column in the line's table
    start: Floats
    end: Floats
    when: Ints
    twin: Ints  # the same rectangle on the other axis


class Lines(NamedTuple):
    """A table is square, and has one more seat than the line has slots: the depot's."""

    kind: Ints
    size: Ints
    table: Ints  # where it begins in `setup` and `price`, or NONE
    longest_setup: Floats
    setup: Floats
    price: Floats  # infinite for an arc that a path does not have


class Options(NamedTuple):
    """By choice. Exactly one option of a choice is taken."""

    first: Ints
    literal: Ints
    slot: Ints  # one that the option makes present, or NONE
    release: Floats  # the starts that are worth trying for that slot
    latest: Floats
    choice_of_slot: Ints


class TimeCosts(NamedTuple):
    """Linear costs, and hinges as in `structure.Hinges`."""

    paying: Ints  # the nodes that have a cost
    linear: Floats
    target: Floats  # how late each node would like to be; empty if no cost falls with time
    node: Ints
    sign: Floats
    at: Floats
    slope: Floats
    jump: Floats
    when: Ints


class ChoiceRows(NamedTuple):
    """Sums over literals. The first is a cost; the others are rows of the model, with sides."""

    first: Ints
    literal: Ints
    coefficient: Floats
    lower: Floats
    upper: Floats


class Layout(NamedTuple):
    units: Units
    arcs: Arcs
    limits: Limits
    slots: Slots
    lines: Lines
    options: Options
    costs: TimeCosts
    rows: ChoiceRows
    mean_length: float
    has_whole_times: bool


class Plan(NamedTuple):
    order: Ints  # the units
    rank: Ints  # by unit: its place in `order`
    option: Ints  # by choice
    aim: Floats  # by node: the time it waits for, which the search may put past its target


class Timing(NamedTuple):
    """What follows from a plan."""

    time: Floats
    holds: Bools  # by literal
    next_slot: Ints  # by side and slot: the neighbour on its line, or NONE
    last_slot: Ints  # by line
    cause: Ints  # by node: the node that holds it back, or NONE
    cause_slot: Ints  # and its own slot on the line where that happens, or NONE


class State(NamedTuple):
    plan: Plan
    timing: Timing


class Scratch(NamedTuple):
    """Room for `timing` and `moves`. The arcs in force fill `tail`, `head` and `gap`."""

    tail: Ints
    head: Ints
    gap: Floats
    latest: Floats
    mark: Ints  # by unit
    carried: Ints
    shifts: Ints


def new_state(layout: Layout, order: Ints, option: Ints) -> State:
    nodes, slots = len(layout.units.of_node), len(layout.slots.node)
    literals = max(layout.options.literal.max(initial=0) | 1, 1) + 1
    plan = Plan(order.copy(), np.argsort(order), option.copy(), layout.costs.target.copy())
    timing = Timing(
        time=np.zeros(nodes),
        holds=np.zeros(literals, dtype=bool),
        next_slot=np.full((2, slots), NONE),
        last_slot=np.full(len(layout.lines.kind), NONE),
        cause=np.full(nodes, NONE),
        cause_slot=np.full(nodes, NONE),
    )
    return State(plan, timing)


def new_scratch(layout: Layout) -> Scratch:
    lines, units = layout.lines, len(layout.units.first_node) - 1
    looks_far = (lines.kind >= FIRST_AXIS) | (lines.longest_setup > 0)
    arcs = len(layout.arcs.tail) + int((lines.size * np.where(looks_far, lines.size, 1)).sum())
    return Scratch(
        tail=np.empty(arcs, dtype=np.int64),
        head=np.empty(arcs, dtype=np.int64),
        gap=np.empty(arcs),
        latest=np.empty(len(layout.units.of_node)),
        mark=np.zeros(units + 1, dtype=np.int64),
        carried=np.empty(units, dtype=np.int64),
        shifts=np.empty((4, 5), dtype=np.int64),
    )
