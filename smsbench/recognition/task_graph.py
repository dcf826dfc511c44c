"""Tasks as vertices: a column with a presence literal. Phase TC closes the lags between them."""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats, Ints, best_per_key, join
from smsbench.recognition.anchors import Reach, candidate_reaches
from smsbench.recognition.arcs import Arcs, Disjunctions
from smsbench.recognition.check_binaries import Exclusions
from smsbench.recognition.construct_graphs import Graphs
from smsbench.recognition.domains import Domains
from smsbench.recognition.sides import NONE, OFF, Sides
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.recognition.tables import at, components, distinct
from smsbench.recognition.transitive_closure import ClosureBudget, close, propagate_bounds
from smsbench.structure.literals import TRUE, negate
from smsbench.structure.machine import MIN_LENGTH

_MOST_TASKS_PER_COLUMN = 64


class Vertices:
    """A task that is always present has its column's number. The optional ones follow."""

    def __init__(self, exclusions: Exclusions, columns: int) -> None:
        keys = exclusions.ends << 32 | exclusions.presence
        self._keys, self.sure = distinct(keys[exclusions.presence != TRUE]), columns
        self.column = np.append(np.arange(columns), self._keys >> 32)
        self.presence = np.append(np.full(columns, TRUE), self._keys & 0xFFFFFFFF)

    def __len__(self) -> int:
        return len(self.column)

    def of(self, columns: Ints, presence: Ints) -> Ints:
        optional = self.sure + np.searchsorted(self._keys, columns << 32 | presence)
        return np.where(presence == TRUE, columns, optional)

    def disjunctions(self, exclusions: Exclusions) -> Disjunctions:
        first, second = self.of(exclusions.ends, exclusions.presence).T
        forward = Arcs(first, second, exclusions.gap[:, 0], exclusions.order[:, 0])
        backward = Arcs(second, first, exclusions.gap[:, 1], exclusions.order[:, 1])
        up = first < second
        return _strongest_per_pair(forward[up] + backward[~up], backward[up] + forward[~up])


@dataclass(frozen=True)
class Closed:
    """Over the vertices: the longest paths, the bounds, and the distances to likely anchors."""

    arcs: Arcs
    domains: Domains
    before: list[Reach]
    after: list[Reach]
    truncated: bool


class LagGraph:
    """Its nodes are the columns, their totals, and two for each optional task.

    Arcs only leave a task's first node and only enter its second. So a lag that needs a presence
    can begin or end a path, and never lies in its middle.
    """

    def __init__(self, graphs: Graphs, vertices: Vertices) -> None:
        self._graphs, self._vertices = graphs, vertices
        size, sides, operations = vertices.sure, graphs.sides, graphs.operations
        count = len(vertices) - size
        self._exits, self._entries = (
            2 * size + np.arange(count),
            2 * size + count + np.arange(count),
        )
        self._size = 2 * (size + count)

        lags = (
            graphs.lags
            + operations.lags
            + sides[~sides.is_switched & ~sides.is_spent & ~sides.is_logic]
        )
        is_lag = (
            ~lags.is_hard & (lags.head == NONE) & (at(graphs.ledger.rate, lags.defines, 1) == 1)
        )
        lags = replace(lags, head=np.where(is_lag, lags.defines, lags.head))[is_lag | lags.is_hard]
        self._windows = lags[(lags.tail == NONE) != (lags.head == NONE)]
        lags = lags[(lags.tail != NONE) & (lags.head != NONE)]
        arcs = Arcs.fixed(lags.tail, lags.head, lags.least_gap)

        column, presence = vertices.column[size:], vertices.presence[size:]
        has_total = (operations.literal[column] == presence) & (operations.total[column] != NONE)
        totals = [np.where(has_total, operations.total[column], column)] * bool(has_total.any())
        for base in [column, *totals] * bool(count):
            arcs += Arcs.fixed(self._exits, base, np.zeros(count))
            arcs += Arcs.fixed(base, self._entries, np.zeros(count))
            task, chosen, gap = self._under_presence(lags, lags.tail, base)
            arcs += Arcs.fixed(self._exits[task], chosen.head, gap)
            task, chosen, gap = self._under_presence(lags, lags.head, base)
            arcs += Arcs.fixed(chosen.tail, self._entries[task], gap)
        arcs = arcs[arcs.gap > -OFF / 2]
        self.arcs = arcs[best_per_key(arcs.keys(), arcs.gap)]

    @property
    def precedences(self) -> Arcs:
        """The arcs between columns."""
        return self.arcs[np.maximum(self.arcs.tail, self.arcs.head) < self._vertices.sure]

    def _under_presence(self, sides: Sides, end: Ints, base: Ints) -> tuple[Ints, Sides, Floats]:
        """For each optional task, the sides at its `base` node, and their gaps if it is present."""
        varied, order = np.flatnonzero(sides.size > 0), np.argsort(base, kind="stable")
        side, task = join(end[varied], base[order], _MOST_TASKS_PER_COLUMN)
        chosen, task = sides[varied[side]], order[task]
        presence = self._vertices.presence[self._vertices.sure + task]
        return task, chosen, self._graphs.choices.gap_under(chosen, presence[:, None])

    def _rivals(self, group: Ints, disjunctions: Disjunctions) -> Arcs:
        """Two modes of a job are never both present, so any order and any gap is true of them."""
        vertices, choices = self._vertices, self._graphs.choices
        tasks = np.arange(vertices.sure, len(vertices))
        first, second = join(vertices.column[tasks], vertices.column[tasks], _MOST_TASKS_PER_COLUMN)
        first, second = tasks[first[first < second]], tasks[second[first < second]]
        are_rivals = choices.implies(vertices.presence[first], negate(vertices.presence[second]))
        are_rivals &= group[first] == group[second]
        gap = 2 * abs(disjunctions.both_ways().gap).max(initial=0)
        return Arcs.fixed(first, second, np.full(len(first), gap))[are_rivals]

    def close(self, disjunctions: Disjunctions, stopwatch: Stopwatch) -> Closed:
        vertices, size, ledger = self._vertices, self._vertices.sure, self._graphs.ledger
        exit_of, entry_of = (np.append(np.arange(size), n) for n in (self._exits, self._entries))
        vertex_of = np.full(self._size, NONE)
        vertex_of[exit_of] = vertex_of[entry_of] = np.arange(len(vertices))
        allowance = 1_000_000 + 10 * (len(self.arcs) + len(disjunctions))
        budget, tasks = ClosureBudget(allowance, 20 * allowance), disjunctions.columns()
        closure = close(
            self.arcs, np.append(exit_of[tasks], entry_of[tasks]), self._size, budget, stopwatch
        )
        arcs = replace(
            closure.arcs, tail=vertex_of[closure.arcs.tail], head=vertex_of[closure.arcs.head]
        )
        if len(vertices) > size:
            group = components(disjunctions.forward.tail, disjunctions.forward.head, len(vertices))
            is_near = (group[arcs.tail] == group[arcs.head]) | (
                np.maximum(arcs.tail, arcs.head) < size
            )
            arcs = arcs[is_near & (vertices.column[arcs.tail] != vertices.column[arcs.head])]
            arcs += self._rivals(group, disjunctions)

        lower, upper = np.full(self._size, -np.inf), np.full(self._size, np.inf)
        lower[:size], upper[:size] = ledger.lower, ledger.upper
        task, _, gap = self._under_presence(
            self._windows, self._windows.head, vertices.column[size:]
        )
        np.maximum.at(lower, self._entries[task], np.where(gap > -OFF / 2, gap, -np.inf))
        task, _, gap = self._under_presence(
            self._windows, self._windows.tail, vertices.column[size:]
        )
        np.minimum.at(upper, self._exits[task], np.where(gap > -OFF / 2, -gap, np.inf))
        total = self._graphs.operations.total
        lower[total[total != NONE]] = 0 if (ledger.lower[total != NONE] >= 0).all() else -np.inf
        bounds = propagate_bounds(self.arcs, Domains(lower, upper, ledger.binary))
        before = candidate_reaches(self.arcs, ledger.cost, self._size)
        after = candidate_reaches(self.arcs.reversed(), ledger.cost, self._size)
        return Closed(
            arcs,
            Domains(bounds.lower[entry_of], bounds.upper[exit_of], ledger.binary),
            [Reach(each.column, each.lag[entry_of]) for each in before],
            [Reach(each.column, each.lag[exit_of]) for each in after],
            closure.truncated,
        )


def _strongest_per_pair(forward: Arcs, backward: Arcs) -> Disjunctions:
    """Per pair, the disjunction that keeps the two furthest apart, with what the others add.

    If the chosen arc i -> j contradicts another disjunction's j -> i, then that one's i -> j
    holds whenever the chosen arc does, and the larger gap counts.
    """
    exclusive = forward.gap + backward.gap >= MIN_LENGTH
    forward, backward = forward[exclusive], backward[exclusive]
    keys = forward.keys()
    best = best_per_key(keys, forward.gap + backward.gap)
    pair = np.searchsorted(keys[best], keys)
    ahead, back = forward[best], backward[best]
    twin = forward.literal != ahead.literal[pair]
    for ours, same_way, other_way in ((ahead, forward, backward), (back, backward, forward)):
        implied = ours.gap[pair] + other_way.gap >= MIN_LENGTH
        np.maximum.at(ours.gap, pair[implied], same_way.gap[implied])
        twin &= implied
    twins = forward[twin]
    return Disjunctions(ahead, back, twins[np.argsort(twins.keys(), kind="stable")])
