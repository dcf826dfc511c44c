"""A `Structure` as the arrays that the compiled search reads, and a plan as values of columns."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats, Ints, expand, find
from smsbench.heuristics.annealing import arrays
from smsbench.heuristics.annealing.arrays import EARLIER, NONE, Layout, Timing
from smsbench.heuristics.annealing.late_jobs import find_queues, queue_late_jobs
from smsbench.heuristics.annealing.nodes import find_nodes, grouped
from smsbench.heuristics.schedules import ArcTables, decide
from smsbench.mip import Mip
from smsbench.structure import ColumnRole, Structure, Tasks
from smsbench.structure.literals import FALSE, TRUE, column_of, is_constant, literal

_NOISE = 1e-9


class _Line(NamedTuple):
    """`when` replaces the tasks' presence. The tables have a seat for the depot."""

    kind: int
    tasks: Tasks
    when: Ints
    setup: Floats | None = None
    price: Floats | None = None


class Translation:
    """Literals beyond the model's columns stand for a task's route, or for "no alternative"."""

    def __init__(self, mip: Mip, structure: Structure) -> None:
        self._structure, self._cols = structure, mip.cols
        self._choices: list[Ints] = []
        self._tables = [ArcTables.of(paths, structure.costs.linear) for paths in structure.paths]
        self._queues = find_queues(structure)
        lines = self._lines()
        tasks = Tasks.joined([line.tasks for line in lines])
        self.nodes = nodes = find_nodes(structure, tasks.columns)
        self._is_given = structure.column_roles == ColumnRole.TIME
        self._is_given[tasks.columns] = True
        self._add_choices(tasks, mip)
        self._literals = np.concatenate([np.zeros(0, dtype=np.int64), *self._choices])
        self._binaries = np.unique(column_of(self._literals))

        slots, first_arc = self._slots(lines, tasks), grouped(nodes.arcs.head, len(nodes))
        arcs = nodes.arcs[first_arc[1]]
        # A condition that is not searched is taken to hold where it only raises a cost.
        unknown = np.where(np.diff(slots.first)[arcs.head] == 0, TRUE, FALSE)
        when = [self._numbered(each, unknown) for each in arcs.when.T]
        limits, mean_length = self._limits(slots), float(tasks.lengths.mean()) or 1.0
        self.lower, self.upper = (side[limits.first[:-1]] for side in limits[1:3])
        self.layout = Layout(
            nodes.units,
            arrays.Arcs(first_arc[0], arcs.tail, arcs.lag, *when),
            limits,
            slots,
            _line_arrays(lines),
            self._options(slots, tasks),
            self._time_costs(mean_length * len(tasks)),
            self._choice_rows(mip),
            mean_length,
            has_whole_times=bool(mip.integer[tasks.columns].any()),
        )

    def values(self, timing: Timing) -> Floats:
        nodes, slots = self.nodes, self.layout.slots
        values = np.where(self._is_given, timing.time[nodes.of] + nodes.shift, np.nan)
        chosen = literal(self._binaries[self._binaries < len(values)], 1)
        decide(values, chosen, timing.holds[self._numbered(chosen)])
        for machine, on_time in self._queues.items():
            queue_late_jobs(values, machine, on_time)
        last_slots = iter(timing.last_slot.tolist())
        for tables in self._tables:
            orders = []
            for _ in tables.gap:
                order, slot = [], next(last_slots)
                while slot != NONE:
                    order.append(slots.seat[slot])
                    slot = timing.next_slot[EARLIER, slot]
                orders.append(np.array(order[::-1], dtype=np.int64))
            tables.decide(values, orders)
        return values

    def times(self, point: Floats) -> Floats:
        times, is_time = np.zeros(len(self.nodes)), self.nodes.of >= 0
        times[self.nodes.of[is_time]] = (point - self.nodes.shift)[is_time]
        return times

    def liking(self, point: Floats) -> Floats:
        """By option: how far a point, which may be fractional, takes it."""
        taken = np.append(point, np.full(self._cols - len(point), 0.4))[column_of(self._literals)]
        return np.where(self._literals & 1, taken, 1 - taken)

    def _new_literals(self, count: int) -> Ints:
        self._cols += count
        return literal(np.arange(self._cols - count, self._cols), 1)

    def _numbered(self, literals: Ints, unknown: Ints | int = FALSE) -> Ints:
        place = find(column_of(literals), self._binaries)
        known = np.where(place >= 0, literal(place, literals & 1), unknown)
        return np.where(is_constant(literals), literals, known)

    def _lines(self) -> list[_Line]:
        structure, lines = self._structure, []
        for paths, tables in zip(structure.paths, self._tables, strict=True):
            tasks, n, routes = paths.tasks, len(paths), len(tables.gap)
            when = np.full((n, 1), TRUE)
            if routes > 1:
                when = self._new_literals(n * routes).reshape(n, routes)
                self._choices += list(when)
            setups = np.where(tables.price < np.inf, tables.gap, -np.inf)
            between = setups[:, :n, :n] - (tasks.lengths - tasks.offsets)[:, None] - tasks.offsets
            setups[:, :n, :n] = np.where(np.isfinite(between), between, 0.0)
            for route in zip(when.T, setups, tables.price, strict=True):
                lines.append(_Line(arrays.PATH, tasks, *route))
        for machine in structure.machines:
            if machine in self._queues.values() or not (
                machine.is_implied or machine in self._queues
            ):
                table = np.pad(machine.setups, (0, 1)) if machine.setups.max() > _NOISE else None
                lines.append(_Line(arrays.MACHINE, machine.tasks, machine.presence, table))
        for each in structure.rectangles:
            for kind, axis in zip((arrays.FIRST_AXIS, arrays.SECOND_AXIS), each.axes, strict=False):
                lines.append(_Line(kind, axis, axis.presence))
        return lines

    def _add_choices(self, tasks: Tasks, mip: Mip) -> None:
        """The alternatives, and each other binary that switches something on or has a cost."""
        structure, linear = self._structure, self._structure.costs.linear
        for each in structure.alternatives:
            self._choices.append(np.append(each.literals, self._new_literals(1 - each.exactly_one)))
        switches = [tasks.presence, structure.windows.when, self.nodes.arcs.when.ravel()]
        rest = mip.matrix[structure.rest.rows[structure.rest.rows < mip.rows]]
        matter = np.append(np.flatnonzero(linear), rest.indices)
        columns = np.union1d(
            column_of(np.concatenate([*switches, structure.costs.hinges.when])),
            np.intersect1d(structure.columns_of(ColumnRole.CHOICE), matter),
        )
        taken = [*self._choices, *(paths.literal for paths in structure.paths), np.array([TRUE])]
        for column in np.setdiff1d(columns, column_of(np.concatenate(taken))).tolist():
            both = literal(np.full(2, column), np.arange(2))
            self._choices.append(both[::-1] if linear[column] < 0 else both)

    def _slots(self, lines: list[_Line], tasks: Tasks) -> arrays.Slots:
        sizes = np.array([len(line.tasks) for line in lines])
        line, seat = expand(np.zeros_like(sizes), sizes)
        kind = np.array([each.kind for each in lines])[line]
        side = (kind == arrays.FIRST_AXIS).astype(int) - (kind == arrays.SECOND_AXIS)
        node = self.nodes.of[tasks.columns]
        start = self.nodes.shift[tasks.columns] - tasks.offsets
        self._by_node = order = np.lexsort((start, node))
        twin = np.where(side, np.argsort(order)[np.arange(len(line)) + side * sizes[line]], NONE)
        when = self._numbered(np.concatenate([each.when for each in lines]))
        parts: tuple[Any, ...] = (node, line, seat, start, start + tasks.lengths, when, twin)
        return arrays.Slots(grouped(node, len(self.nodes))[0], *(part[order] for part in parts))

    def _limits(self, slots: arrays.Slots) -> arrays.Limits:
        """Each node's bounds come first."""
        structure, nodes, windows = self._structure, self.nodes, self._structure.windows
        is_time, count = nodes.of >= 0, len(nodes)
        low, high = np.full(count, -np.inf), np.full(count, np.inf)
        np.maximum.at(low, nodes.of[is_time], (structure.lower - nodes.shift)[is_time])
        np.minimum.at(high, nodes.of[is_time], (structure.upper - nodes.shift)[is_time])
        for peak in structure.costs.maxima:
            node = nodes.of[peak.column]
            low[node] = max(low[node], peak.floor - nodes.shift[peak.column])
        # Everything starts as early as it can, which needs some earliest time.
        is_finite, is_task = np.isfinite(low), np.diff(slots.first) > 0
        earliest = min(
            low[is_finite].min(initial=0.0), high.min() - (slots.end - slots.start).sum()
        )
        is_held = ~is_task & np.isin(np.arange(count), nodes.arcs.head[nodes.arcs.is_unconditional])
        low = np.where(is_finite, low, earliest + is_held * nodes.arcs.lag.min(initial=0.0))
        node = np.append(np.arange(count), nodes.of[windows.column])
        lower = np.append(low, windows.lower - nodes.shift[windows.column])
        upper = np.append(high, windows.upper - nodes.shift[windows.column])
        when = np.append(np.full(count, TRUE), self._numbered(windows.when))

        escape = np.full(len(node), NONE)
        users, used = np.append(node, slots.node), np.append(when, slots.when)
        ends_early = set(when[upper < high[node]].tolist())
        for choice in map(self._numbered, self._choices if len(windows) else []):
            ways_out = [each for each in choice.tolist() if each not in ends_early]
            ways_out = [each for each in ways_out if each not in slots.when]
            for each in ends_early.intersection(choice.tolist()) if ways_out else ():
                if len(set(users[np.isin(used >> 1, [each >> 1, ways_out[0] >> 1])])) == 1:
                    escape[when == each] = ways_out[0]
        first, order = grouped(node, count)
        return arrays.Limits(first, lower[order], upper[order], when[order], escape[order])

    def _options(self, slots: arrays.Slots, tasks: Tasks) -> arrays.Options:
        literals = self._numbered(self._literals)
        sizes = np.array([len(choice) for choice in self._choices], dtype=np.int64)
        slot_of, choice_of = np.full((2, 2 * len(self._binaries) + 2), NONE)
        slot_of[slots.when] = np.arange(len(slots.when))
        choice_of[literals] = np.repeat(np.arange(len(sizes)), sizes)
        slot, tasks = slot_of[literals], tasks[self._by_node]
        release = np.maximum(tasks.releases, self.lower[slots.node] + slots.start)
        latest = tasks.deadlines - tasks.lengths
        first = np.append(0, np.cumsum(sizes))
        return arrays.Options(
            first, literals, slot, release[slot], latest[slot], choice_of[slots.when]
        )

    def _time_costs(self, workload: float) -> arrays.TimeCosts:
        costs, nodes, hinges = self._structure.costs, self.nodes, self._structure.costs.hinges
        linear = np.bincount(nodes.of + 1, costs.linear, len(nodes) + 1)[1:].astype(float)
        for peak in costs.maxima:
            linear[nodes.of[peak.column]] += peak.weight
        node, at = nodes.of[hinges.column], hinges.at - nodes.shift[hinges.column]
        # The target is where a node's own cost stops falling.
        slope = linear - np.bincount(node, hinges.slope * (hinges.sign < 0), len(nodes))
        falls, is_level = slope < 0, slope == 0
        target = np.where(falls | is_level, np.inf, -np.inf)
        for k in np.argsort(at).tolist():
            slope[node[k]] += hinges.slope[k]
            if slope[node[k]] > 0 or (hinges.sign[k] > 0 and hinges.jump[k] > 0):
                target[node[k]] = min(target[node[k]], at[k])
        dates = np.concatenate([self.lower, at, self.upper[falls]])
        target = np.minimum(target, np.minimum(self.upper, dates[dates < np.inf].max() + workload))
        rewards_delay = falls.any() or (hinges.sign < 0).any()
        return arrays.TimeCosts(
            np.union1d(np.flatnonzero(linear), node),
            linear,
            target if rewards_delay else target[:0],
            *(node, hinges.sign.astype(float), at, hinges.slope, hinges.jump),
            self._numbered(hinges.when),
        )

    def _choice_rows(self, mip: Mip) -> arrays.ChoiceRows:
        """The rows of the rest that hold nothing but searched binaries and fixed columns."""
        structure, searched = self._structure, self._binaries[self._binaries < mip.cols]
        fixed = np.where(structure.lower == structure.upper, structure.lower, np.nan)
        fixed[searched] = 0.0
        rows = structure.rest.rows[structure.rest.rows < mip.rows]
        constant = mip.matrix[rows] @ fixed
        rows, constant = rows[~np.isnan(constant)], constant[~np.isnan(constant)]
        costs = sparse.csr_array(structure.costs.linear[None, searched])
        matrix = sparse.vstack([costs, mip.matrix[rows][:, searched]], format="csr")
        return arrays.ChoiceRows(
            matrix.indptr.astype(np.int64),
            literal(matrix.indices, 1),
            matrix.data.astype(float),
            np.append(-np.inf, mip.row_lower[rows] - constant),
            np.append(np.inf, mip.row_upper[rows] - constant),
        )


def _line_arrays(lines: list[_Line]) -> arrays.Lines:
    setups = [np.zeros(0) if line.setup is None else line.setup.ravel() for line in lines]
    prices = [line.price.ravel() for line in lines if line.price is not None]
    sizes = np.array([len(setup) for setup in setups])
    kind = np.array([line.kind for line in lines])
    return arrays.Lines(
        kind,
        size=np.array([len(line.tasks) for line in lines]),
        table=np.where(sizes > 0, np.cumsum(sizes) - sizes, NONE),
        longest_setup=np.where(kind == arrays.PATH, 0.0, [s.max(initial=0.0) for s in setups]),
        setup=np.concatenate(setups),
        price=np.concatenate([np.zeros(0), *prices]),
    )
