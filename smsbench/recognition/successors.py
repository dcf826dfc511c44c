"""Successor binaries: "j comes directly after i", with rows that count each job's neighbours.

Literals are labelled with a tail and a head, first by the arcs that they guard and then by the rows
that they share. The labels are guesses. What `Paths` promises is proved from the rows afterwards.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, best_per_key, find
from smsbench.recognition.arcs import Arcs
from smsbench.recognition.counts import Counts
from smsbench.recognition.domains import Domains
from smsbench.recognition.sides import NONE, Sides
from smsbench.recognition.tables import (
    at,
    common_by,
    components,
    count_by,
    least_by,
    marked,
)
from smsbench.structure import DEPOT, NO_LITERAL, Paths, Tasks
from smsbench.structure.literals import TRUE, negate
from smsbench.structure.machine import MIN_LENGTH

_FEWEST_TASKS = 3
_MOST_GROUPS = 32
_TAIL, _HEAD = 0, 1


@dataclass(frozen=True)
class FoundPaths:
    """With the numbers of the sides that the paths stand for, and literals that they rule out."""

    paths: Paths
    degree_sides: Ints
    false_literals: Ints


def propose_tours(sides: Sides, is_taken: Bools, columns: int) -> list["Tour"]:
    """Sets of arcs with degree rows. `is_taken` marks the literals that are something else."""
    side, literals, relief = sides.terms
    gap = np.where(sides.size[side] == 1, sides.gap[side], sides.least_gap[side] + relief)
    term = np.flatnonzero((sides.is_arc & ~sides.is_spent)[side] & ~is_taken[literals] & (gap >= 0))
    is_counted = marked(len(is_taken), literals[sides.is_logic[side]])
    if np.count_nonzero(is_counted[literals[term]]) < _FEWEST_TASKS:
        return []
    arcs = Arcs(sides.tail[side[term]], sides.head[side[term]], gap[term], literals[term])
    counts, tours, is_taken = Counts(sides), [], is_taken.copy()
    is_arc = marked(len(is_taken), arcs.literal)
    group = components(arcs.tail, arcs.head, columns)[arcs.tail]
    is_packed = marked(len(is_taken), counts.literal[(counts.most == 1)[counts.side]])
    sizes = np.bincount(group, is_packed[arcs.literal])
    for number in np.argsort(-sizes, kind="stable")[:_MOST_GROUPS]:
        if sizes[number] < _FEWEST_TASKS:
            break
        own = arcs[(group == number) & ~is_taken[arcs.literal]]
        own = own[best_per_key(own.literal, own.gap)]
        tour = Tour(own, is_taken | (is_arc & ~marked(len(is_taken), own.literal)), counts)
        if tour.label_by_degree_rows():
            tours.append(tour)
            is_taken |= (tour.ends != NONE).any(axis=0)
    return tours


class Tour:
    """`ends[_TAIL, l]` and `ends[_HEAD, l]` are the tasks of literal l; NONE is the depot."""

    def __init__(self, arcs: Arcs, is_foreign: Bools, counts: Counts) -> None:
        self.counts, self.arcs, self.is_foreign = counts, arcs, is_foreign
        self.columns, tasks = np.unique(np.append(arcs.tail, arcs.head), return_inverse=True)
        self.ends = np.full((2, len(is_foreign)), NONE)
        self.ends[:, arcs.literal] = tasks.reshape(2, -1)

    def prove(self, sides: Sides, lags: Arcs, domains: Domains) -> FoundPaths | None:
        flows = self._label_by_flow_rows()
        is_balanced = self._balanced(flows)
        at_most, exactly = np.array([self._degrees(end) for end in (_TAIL, _HEAD)]).swapaxes(0, 1)
        at_most |= is_balanced & at_most.any(axis=0)
        exactly |= is_balanced & exactly.any(axis=0)
        if not at_most.all():
            return None
        gap = self._gaps(sides, lags, domains)
        is_loose = self._may_close_cycle(gap)
        for end in (_TAIL, _HEAD):
            exactly[end] &= ~marked(len(self.columns), self.ends[end, is_loose])
        self.ends[:, is_loose] = NONE
        return self._counted(gap, exactly, flows, bool(is_balanced.all()), domains)

    def _label(self, end: int, task_of_side: Ints, literals: Ints, is_meant: Bools) -> None:
        task = task_of_side[self.counts.side]
        is_new = (
            is_meant
            & (task != NONE)
            & (self.ends[end, literals] == NONE)
            & ~self.is_foreign[literals]
        )
        self.ends[end, literals[is_new]] = task[is_new]

    def label_by_degree_rows(self) -> bool:
        """A row of arcs with one head and several tails counts that head's predecessors."""
        counts, found = self.counts, 0
        for end in (_TAIL, _HEAD, _TAIL, _HEAD):
            has_several = counts.tally(self.ends[1 - end, counts.literal] != NONE) > 1
            is_spread = has_several & (counts.shared(self.ends[1 - end]) == NONE)
            task = np.where((counts.most == 1) & is_spread, counts.shared(self.ends[end]), NONE)
            rows = np.flatnonzero(task != NONE)
            task[~marked(len(task), rows[best_per_key(task[rows], counts.size[rows])])] = NONE
            self._label(end, task, counts.literal, np.ones(len(counts.literal), dtype=bool))
            found = max(found, int(np.count_nonzero(task != NONE)))
            if end == _HEAD and found == 0:
                return False
        return 2 * found >= len(self.columns) >= _FEWEST_TASKS

    def _label_by_flow_rows(self) -> Ints:
        """For each side the task whose arcs in it equates with its arcs out, or NONE."""
        counts = self.counts
        is_in, literals = counts.literal & 1 == 1, counts.literal | 1
        task = np.where(is_in, self.ends[_HEAD, literals], self.ends[_TAIL, literals])
        has_both = (counts.tally(is_in & (task != NONE)) > 0) & (
            counts.tally(~is_in & (task != NONE)) > 0
        )
        task = common_by(counts.side[task != NONE], task[task != NONE], len(counts))
        leaving = counts.tally(~is_in)
        is_flow = counts.is_equation & (counts.most == leaving) & has_both
        task[~is_flow | (counts.tally(self.is_foreign[literals]) > 0)] = NONE
        self._label(_HEAD, task, literals, is_in)
        self._label(_TAIL, task, literals, ~is_in)
        return task

    def _balanced(self, flows: Ints) -> Bools:
        """The tasks each of whose arcs is in just one of their flow rows."""
        counts, is_odd = self.counts, np.zeros(len(self.columns) + 1, dtype=bool)
        task, literals = flows[counts.side], counts.literal | 1
        for end in (_TAIL, _HEAD):
            entry = (task != NONE) & (counts.literal & 1 == end)
            is_odd[task[entry & (self.ends[end, literals] != task)]] = True
            is_odd[self.ends[end, count_by(literals[entry], self.ends.shape[1]) != 1]] = True
        return marked(len(self.columns), flows) & ~is_odd[:-1]

    def _whole_sets(self, end: int, literals: Ints) -> Ints:
        """For each side the task all of whose arcs at this end it holds, or NONE."""
        counts, label = self.counts, self.ends[end]
        known = label[literals] != NONE
        task = common_by(counts.side[known], label[literals[known]], len(counts))
        degree = count_by(label[label != NONE], len(self.columns))
        return np.where(counts.tally(known) == at(degree, task, NONE), task, NONE)

    def _degrees(self, end: int) -> tuple[Bools, Bools]:
        counts, label, size = self.counts, self.ends[end], len(self.columns)
        task = self._whole_sets(end, counts.literal)
        degree = count_by(label[label != NONE], size)
        is_all = counts.is_one & (counts.size == at(degree, task, NONE))
        return marked(size, task[counts.most == 1]) | (degree <= 1), marked(size, task[is_all])

    def _gaps(self, sides: Sides, lags: Arcs, domains: Domains) -> Floats:
        """The gap of each literal: by its own side, or else by what always holds."""
        tail, head = (at(self.columns, end, NONE) for end in self.ends)
        is_inner = (tail != NONE) & (head != NONE)
        gap = np.where(
            is_inner, at(lags.gap, find(tail << 32 | head, lags.keys()), -np.inf), -np.inf
        )
        is_bare = is_inner & ~marked(len(gap), self.arcs.literal)
        gap[is_bare] = np.maximum(
            gap[is_bare], domains.lower[head[is_bare]] - domains.upper[tail[is_bare]]
        )
        side, literals, relief = sides.terms
        fits = (sides.tail[side] == tail[literals]) & (sides.head[side] == head[literals])
        fits &= (sides.is_hard & ~sides.is_logic)[side]
        own = np.where(sides.size[side] == 1, sides.gap[side], sides.least_gap[side] + relief)
        np.maximum.at(gap, literals[fits], own[fits])
        return gap

    def _may_close_cycle(self, gap: Floats) -> Bools:
        """The arcs with a negative gap, and those on a cycle of gaps that are all zero."""
        from scipy.sparse import csgraph

        tail, head = self.ends
        is_inner, size = (tail != NONE) & (head != NONE), len(self.columns)
        flat = is_inner & (gap >= 0) & (gap < MIN_LENGTH)
        graph = sparse.csr_array((np.ones(flat.sum()), (tail[flat], head[flat])), (size, size))
        group = csgraph.connected_components(graph, connection="strong")[1]
        return np.asarray((is_inner & (gap < 0)) | (flat & (group[tail] == group[head])))

    def _counted(
        self, gap: Floats, exactly: Bools, flows: Ints, is_balanced: bool, domains: Domains
    ) -> FoundPaths | None:
        counts, size = self.counts, len(self.columns)
        has_tail, has_head = self.ends != NONE
        inner = has_tail & has_head
        if inner.sum() < size - 1:
            return None
        # Each path has one first task and one last, and one inner arc less than it has tasks.
        outer = [
            each
            for each, known in zip((has_tail & ~inner, has_head & ~inner), exactly, strict=True)
            if known.all()
        ]
        vehicle, vehicles = self._vehicles(flows, outer) if is_balanced else (0 * self.ends[0], 1)
        least, most = counts.range_of(inner)
        ranges = [(max(size - most, 1), size - least), *map(counts.range_of, outer)]
        if vehicles > 1:
            used = sum(
                max(counts.range_of(each & (vehicle == k))[0] for each in outer)
                for k in range(vehicles)
            )
            ranges.append((used, vehicles))
        fewest, most = max(low for low, _ in ranges), min(high for _, high in ranges)

        implied = counts.says_no_more(inner, size - most, size - fewest) | self._implied_by_degrees(
            exactly
        )
        for each in outer:
            implied |= counts.says_no_more(each, fewest, most)
            for k in range(vehicles if vehicles > 1 else 0):
                implied |= counts.says_no_more(each & (vehicle == k), fewest == vehicles, 1)
        spare = np.zeros(len(inner), dtype=bool)
        for each in outer:
            is_filled, extra_literals = counts.filled_by(each, fewest)
            implied |= is_filled
            spare[extra_literals] = True
        for members, known in zip((has_tail, has_head), exactly, strict=True):
            implied |= known.all() & counts.says_no_more(members, size, size)
        has_flows = flows != NONE
        is_flow_kept = is_balanced and exactly.all() and (vehicles > 1 or has_flows.sum() == size)
        implied |= is_flow_kept & np.isin(counts.row, counts.row[has_flows])
        is_degree = (counts.most == 1) & (
            (self._whole_sets(_TAIL, counts.literal) != NONE)
            | (self._whole_sets(_HEAD, counts.literal) != NONE)
        )
        is_exact = bool(implied[is_degree | has_flows].all())

        literals = np.flatnonzero(has_tail | has_head)
        lasts, firsts = (np.flatnonzero(~known) for known in exactly)
        extra = len(lasts) + len(firsts)
        paths = Paths(
            tasks=self._tasks(gap, inner, domains),
            tail=np.concatenate([self.ends[_TAIL, literals], lasts, np.full(len(firsts), DEPOT)]),
            head=np.concatenate([self.ends[_HEAD, literals], np.full(len(lasts), DEPOT), firsts]),
            literal=np.append(literals, np.full(extra, NO_LITERAL)),
            gap=np.append(gap[literals], np.full(extra, -np.inf)),
            vehicle=np.append(vehicle[literals], np.zeros(extra, dtype=np.int64)),
            vehicles=vehicles,
            fewest=fewest,
            most=most,
            is_exact=is_exact,
        )
        is_exact &= not (spare & (has_tail | has_head)).any()
        return FoundPaths(
            replace(paths, is_exact=is_exact),
            counts.number[implied & is_exact],
            np.flatnonzero(spare & is_exact),
        )

    def _vehicles(self, flows: Ints, outer: list[Bools]) -> tuple[Ints, int]:
        """Flow rows join the arcs of one vehicle, which must be proved to make one path at most."""
        counts, size = self.counts, self.ends.shape[1]
        entry = flows[counts.side] != NONE
        group = components(counts.literal[entry] | 1, size + counts.side[entry], size + len(counts))
        is_arc, vehicle = (self.ends != NONE).any(axis=0), np.zeros(size, dtype=np.int64)
        numbers, vehicle[is_arc] = np.unique(group[:size][is_arc], return_inverse=True)
        is_proved = (
            len(outer) == 2
            and len(numbers) <= _MOST_GROUPS
            and all(
                any(counts.range_of(each & (vehicle == k))[1] <= 1 for each in outer)
                for k in range(len(numbers))
            )
        )
        is_single = count_by(flows[flows != NONE], len(self.columns)).max() == 1
        return (vehicle, len(numbers)) if is_proved and not is_single else (0 * vehicle, 1)

    def _implied_by_degrees(self, exactly: Bools) -> Bools:
        counts = self.counts
        implied = np.zeros(len(counts), dtype=bool)
        for end, label in enumerate(self.ends):
            implied |= (counts.most >= 1) & (
                common_by(counts.side, label[counts.literal], len(counts)) != NONE
            )
            task = self._whole_sets(end, negate(counts.literal))
            is_only = counts.tally(label[negate(counts.literal)] != NONE) == counts.size
            implied |= (counts.most >= counts.size - 1) & is_only & at(exactly[end], task, False)
        tail, head = self.ends[:, counts.literal]
        pair = np.where(
            (tail == NONE) | (head == NONE),
            NONE,
            np.minimum(tail, head) << 32 | np.maximum(tail, head),
        )
        return np.asarray(
            implied | (counts.most >= 1) & (common_by(counts.side, pair, len(counts)) != NONE)
        )

    def _tasks(self, gap: Floats, inner: Bools, domains: Domains) -> Tasks:
        size = len(self.columns)
        after, before = (
            np.nan_to_num(least_by(end[inner], gap[inner], size, np.inf), posinf=0)
            for end in self.ends
        )
        are_ends = before.sum() > after.sum()
        lengths, offsets = (before, before) if are_ends else (after, 0 * after)
        return Tasks(
            columns=self.columns,
            offsets=offsets,
            lengths=lengths,
            releases=domains.lower[self.columns] - offsets,
            deadlines=domains.upper[self.columns] - offsets + lengths,
            presence=np.full(size, TRUE),
        )
