"""The end of phase CM: what was proved becomes a `Structure`, with a role for each row."""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.recognition.cases import Cases, by_cases
from smsbench.recognition.cells import Cells, Demands
from smsbench.recognition.construct_graphs import Graphs
from smsbench.recognition.domains import Domains
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.linear import all_rows
from smsbench.recognition.objective import explain_costs
from smsbench.recognition.rectangles import FoundRectangles
from smsbench.recognition.roles import settle_roles
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.recognition.successors import FoundPaths
from smsbench.recognition.tables import at, common_by, largest_by, marked
from smsbench.structure import (
    NO_LITERAL,
    Alternatives,
    ColumnRole,
    Costs,
    Leeway,
    Machine,
    Precedences,
    RowRole,
    Structure,
    Windows,
)
from smsbench.structure.description import Filler
from smsbench.structure.literals import TRUE, column_of, literal, negate, value_of
from smsbench.structure.machine import MIN_LENGTH


@dataclass(frozen=True, kw_only=True)
class Parts:
    """What was proved. `demands` are the exclusions that the machines stand for; `orders` and
    `through` are the columns of the order literals and "same machine" literals of all proofs."""

    machines: list[Machine]
    paths: list[FoundPaths]
    rectangles: list[FoundRectangles]
    demands: Demands
    orders: Ints
    through: Ints
    domains: Domains


@dataclass(frozen=True)
class _Fillers:
    """Runs the fillers, and leaves alone what a schedule gives."""

    steps: tuple[Filler, ...]
    given: Ints

    def fill(self, point: Floats) -> None:
        values = point[self.given]
        for step in self.steps:
            step.fill(point)
            point[self.given] = values


def describe(
    mip: Mip, graphs: Graphs, parts: Parts, stopwatch: Stopwatch
) -> tuple[Structure, bool]:
    """The structure, and whether a budget ran out."""
    sides, ledger, size = graphs.sides, graphs.ledger, mip.cols
    room = sides.room(parts.domains.lower, parts.domains.upper)
    side, literals, _ = sides.terms
    role, off_gap = _successor_roles(sides, parts.paths)
    arcs = np.concatenate([literals[:0], *(each.paths.literal for each in parts.paths)])
    is_successor = marked(size, column_of(arcs[arcs != NO_LITERAL]))
    is_presence = marked(size, *(column_of(machine.presence) for machine in parts.machines))

    is_private = _private(mip, graphs, parts, is_presence | is_successor)
    demands = sum((_demands_of(each, parts.domains) for each in parts.rectangles), parts.demands)
    audit = Cells(sides, is_private, graphs.choices).audit(demands, room, stopwatch)
    role[audit.is_exact] = RowRole.ORDER
    is_lost = (
        (marked(size, parts.orders) | ledger.is_flag)
        & ~audit.columns
        & ~is_successor
        & ~is_presence
    )
    is_lost = graphs.choices.closure(is_lost & (ledger.roles == ColumnRole.TIME)) & ~is_successor
    is_own = ledger.binary & (ledger.roles == ColumnRole.TIME)
    kinds = [ColumnRole.SUCCESSOR, ColumnRole.ORDER, ColumnRole.REST]
    ledger.roles[is_own] = np.select(
        [is_successor, audit.columns, is_lost], kinds, ColumnRole.CHOICE
    )[is_own]
    for each in parts.paths:
        _fix(negate(each.false_literals), ledger, parts.domains)
    is_choice = ledger.roles == ColumnRole.CHOICE
    choices = graphs.choices.only(np.repeat(np.append(False, is_choice), 2))

    hinges, maxima = explain_costs(sides[~sides.is_hard], room[~sides.is_hard], choices, ledger)
    role[~sides.is_hard] = RowRole.DEFINITION
    is_left = (role == RowRole.REST) & ~marked(len(sides), side[is_lost[column_of(literals)]])
    is_slack = is_left & sides.is_arc & sides.is_spent
    role[is_slack] = RowRole.ORDER
    off_gap = np.where(is_slack, sides.gap, np.maximum(off_gap, audit.off_gap))
    left = np.flatnonzero(is_left & ~is_slack)
    cases, fits = by_cases(sides[left], np.where(sides.is_arc[left], 2, 1), choices)
    cases = replace(cases, side=left[cases.side])
    cases = cases[
        (cases.gap > room[cases.side] + ROUNDING) | (sides.is_arc[cases.side] & (cases.gap >= 0))
    ]
    kind = np.select(
        [sides.is_arc, sides.is_logic], [RowRole.PRECEDENCE, RowRole.CHOICE], RowRole.WINDOW
    )
    role[left[fits]] = kind[left[fits]]
    role[cases.side[sides.is_logic[cases.side]]] = RowRole.REST

    is_timed = (role != RowRole.REST) & ~sides.is_logic
    is_used = marked(
        size, column_of(literals[is_timed[side]]), sides.tail[is_timed], sides.head[is_timed]
    )
    tasks = [each.tasks for each in parts.machines] + [each.paths.tasks for each in parts.paths]
    tasks += [axis for each in parts.rectangles for axis in each.rectangles.axes]
    is_used = choices.closure(
        is_used | is_presence | marked(size, *(each.columns for each in tasks))
    )
    row_roles = settle_roles(mip, all_rows(mip), sides, role, is_used, ledger)

    is_given = np.flatnonzero(ledger.roles <= ColumnRole.SUCCESSOR)
    windows, lower, upper = _windows(sides, cases, parts.domains)
    structure = Structure(
        machines=tuple(
            sorted(parts.machines + _implied(parts.machines, windows), key=len, reverse=True)
        ),
        alternatives=_alternatives(graphs, choices.group, choices.is_exact, parts.machines),
        paths=tuple(each.paths for each in parts.paths),
        rectangles=tuple(each.rectangles for each in parts.rectangles),
        precedences=_precedences(graphs, cases),
        windows=windows,
        lower=lower,
        upper=upper,
        costs=Costs(constant=ledger.constant, linear=ledger.cost, hinges=hinges, maxima=maxima),
        leeway=_leeway(sides, off_gap, room, row_roles),
        row_roles=row_roles,
        column_roles=ledger.roles,
        fillers=(_Fillers((audit.filler, *reversed(ledger.fillers)), is_given),),
    )
    return structure, audit.truncated


def _fix(holding: Ints, ledger: Ledger, domains: Domains) -> None:
    columns = column_of(holding)
    domains.lower[columns] = domains.upper[columns] = value_of(holding)
    ledger.constant += float(ledger.cost[columns] @ value_of(holding))
    ledger.cost[columns], ledger.roles[columns] = 0, ColumnRole.FIXED


def _private(mip: Mip, graphs: Graphs, parts: Parts, is_claimed: Bools) -> Bools:
    """The binaries that may serve only to keep tasks apart."""
    sides, ledger, size = graphs.sides, graphs.ledger, mip.cols
    side, literals, relief = sides.terms
    column = column_of(literals)
    is_order = marked(
        size,
        parts.orders,
        parts.through,
        column[(sides.is_arc & sides.is_spent)[side] & (relief > 0)],
    )
    is_mode = (
        sides.is_arc[side]
        & (2 * relief < sides.largest_relief[side])
        & (relief < sides.gap[side] - ROUNDING)
    )
    is_order |= ledger.is_flag | marked(size, column[sides.is_switched[side] & ~is_mode])
    stands_for = column_of(
        ledger.canonical[literal(np.flatnonzero((mip.cost != 0) | ledger.is_special), 1)]
    )
    is_choice = (
        ~is_order | is_claimed | marked(size, stands_for, column[~sides.is_hard[side] | is_mode])
    )
    is_own = ledger.binary & (ledger.roles == ColumnRole.TIME)
    return np.asarray(is_own & ~graphs.choices.closure(is_choice))


def _demands_of(found: FoundRectangles, domains: Domains) -> Demands:
    i, j = np.triu_indices(len(found.rectangles), 1)
    ways = [(axis, *pair) for axis in found.rectangles.axes for pair in ((i, j), (j, i))]
    tail = np.column_stack([axis.columns[a] for axis, a, _ in ways])
    head = np.column_stack([axis.columns[b] for axis, _, b in ways])
    gap = np.column_stack(
        [(axis.lengths - axis.offsets)[a] + axis.offsets[b] for axis, a, b in ways]
    )
    gap[domains.upper[head] - domains.lower[tail] < gap - MIN_LENGTH] = np.inf
    return Demands.of(column_of(found.guard[i, j]), np.full((len(i), 2), TRUE), tail, head, gap)


def _successor_roles(sides: Sides, found: list[FoundPaths]) -> tuple[Ints, Floats]:
    """Each side's role, if paths stand for it, and the gap that it asks while its arc is unused."""
    role, (side, literals, _) = np.full(len(sides), RowRole.REST), sides.terms
    for each in found:
        paths, ends = each.paths, np.full((2, sides.relief.shape[1] + 1), NONE - 1)
        ends[:, paths.literal] = at(paths.tasks.columns, np.stack([paths.tail, paths.head]), NONE)
        is_other = (ends[0, literals] != sides.tail[side]) | (ends[1, literals] != sides.head[side])
        role[sides.is_hard & (sides.size > 0) & ~marked(len(sides), side[is_other])] = (
            RowRole.SUCCESSOR
        )
        role[each.degree_sides] = RowRole.DEGREE
    return role, np.where(role == RowRole.SUCCESSOR, sides.least_gap, -np.inf)


def _precedences(graphs: Graphs, cases: Cases) -> Precedences:
    """Those of the cases, and the arcs that lead to defined columns."""
    sides = graphs.sides
    cases = cases[sides.is_arc[cases.side]]
    rate = at(graphs.ledger.rate, sides.defines, 0)
    last = sides[
        (rate == 1) & (sides.head == NONE) & (sides.tail != NONE) & (sides.least_gap > -OFF / 2)
    ]
    return Precedences(
        np.append(sides.tail[cases.side], last.tail),
        np.append(sides.head[cases.side], last.defines),
        np.append(cases.gap, last.least_gap),
        np.vstack([cases.when, np.full((len(last), 2), TRUE)]),
    )


def _windows(sides: Sides, cases: Cases, domains: Domains) -> tuple[Windows, Floats, Floats]:
    """The windows that literals switch on, and the bounds with those that always hold."""
    cases = cases[~sides.is_arc[cases.side] & ~sides.is_logic[cases.side]]
    tail, head = sides.tail[cases.side], sides.head[cases.side]
    keys, which = np.unique(np.maximum(tail, head) << 32 | cases.when[:, 0], return_inverse=True)
    least = largest_by(which[tail == NONE], cases.gap[tail == NONE], len(keys), -np.inf)
    most = 0.0 - largest_by(which[head == NONE], cases.gap[head == NONE], len(keys), -np.inf)
    column, when = keys >> 32, keys & 0xFFFFFFFF
    lower, upper, sure = domains.lower.copy(), domains.upper.copy(), when == TRUE
    np.maximum.at(lower, column[sure], least[sure])
    np.minimum.at(upper, column[sure], most[sure])
    return Windows(column[~sure], least[~sure], most[~sure], when[~sure]), lower, upper


def _implied(machines: list[Machine], windows: Windows) -> list[Machine]:
    """For an ordinary machine, the same jobs with the windows that their own literals switch on."""
    if len(windows) == 0:
        return []
    size = max([int(windows.column.max()), *(int(m.columns.max()) for m in machines)]) + 1
    is_own = np.bincount(column_of(windows.when))[column_of(windows.when)] == 1
    only = common_by(windows.column[is_own], np.flatnonzero(is_own), size)
    implied = []
    for machine in machines:
        k = only[machine.columns]
        if (
            not (machine.has_optional_tasks or machine.is_implied)
            and np.count_nonzero(k != NONE) >= 3
        ):
            first = at(windows.lower, k, -np.inf) - machine.offsets
            last = at(windows.upper, k, np.inf) - machine.offsets + machine.lengths
            implied.append(
                replace(
                    machine,
                    presence=at(windows.when, k, TRUE),
                    releases=np.maximum(machine.releases, first),
                    deadlines=np.minimum(machine.deadlines, last),
                    is_implied=True,
                )
            )
    return implied


def _alternatives(
    graphs: Graphs, group: Ints, is_exact: Bools, machines: list[Machine]
) -> tuple[Alternatives, ...]:
    is_choice = graphs.ledger.roles == ColumnRole.CHOICE
    members = np.flatnonzero(group != NONE)
    members = members[is_choice[column_of(members)]]
    members = members[np.argsort(group[members], kind="stable")]
    numbers, first = np.unique(group[members], return_index=True)
    groups = zip(np.split(members, first[1:]), is_exact[numbers].tolist(), strict=False)
    # Two alternatives are one binary: the model has a column for its negation, or tasks for both.
    ones = literal(np.flatnonzero(is_choice), 1)
    ones = ones[(group[ones] == NONE) & (group[negate(ones)] == NONE)]
    is_named = marked(len(group), graphs.ledger.canonical[3::2], *(m.presence for m in machines))
    pairs = (Alternatives(np.array([one, one ^ 1]), True) for one in ones[is_named[negate(ones)]])
    return (*(Alternatives(*each) for each in groups), *pairs)


def _leeway(sides: Sides, off_gap: Floats, room: Floats, row_roles: Ints) -> Leeway:
    asks = (off_gap > np.maximum(room + ROUNDING, -OFF / 2)) & (
        row_roles[sides.row] != RowRole.REST
    )
    is_necessary = off_gap <= sides.least_gap + ROUNDING
    return Leeway(
        sides.tail[asks], sides.head[asks], off_gap[asks], sides.row[asks], is_necessary[asks]
    )
