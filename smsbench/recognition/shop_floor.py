"""The machines of a description: one for each clique, and small ones for the pairs left over."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints, join
from smsbench.recognition.anchors import anchors_of
from smsbench.recognition.cells import Demands
from smsbench.recognition.check_binaries import Exclusions
from smsbench.recognition.create_machines import default_machine, machine_of
from smsbench.recognition.offsets import Offsets
from smsbench.recognition.pair_graph import PairGraph
from smsbench.recognition.sides import ROUNDING
from smsbench.recognition.stages import StageFinder
from smsbench.recognition.tables import distinct, marked, numbered
from smsbench.recognition.task_graph import Closed, Vertices
from smsbench.structure import Machine
from smsbench.structure.literals import FALSE, TRUE, column_of
from smsbench.structure.machine import MIN_LENGTH

_MOST_PAIRS = 3000
_MOST_FOR_STAGES = 50_000
_MOST_MACHINES_PER_PAIR = 32


class ShopFloor:
    def __init__(self, graph: PairGraph, vertices: Vertices, closed: Closed) -> None:
        self.machines: list[Machine] = []
        self._graph, self._vertices, self._closed = graph, vertices, closed
        self._seen: set[bytes] = set()
        self._holders: defaultdict[int, set[int]] = defaultdict(set)

    def add(self, tasks: Ints) -> Machine | None:
        """The machine of a clique, if it is a new one. Cliques with optional tasks must come first.

        It joins the description unless it is part of a machine with optional tasks.
        """
        if (machine := self._fitted(tasks)) is None:
            return None
        sure = machine.columns[machine.presence == TRUE].tolist()
        if machine.has_optional_tasks:
            for column in sure:
                self._holders[column].add(len(self.machines))
        elif set.intersection(*(self._holders[column] for column in sure)):
            return machine
        self.machines.append(machine)
        return machine

    def _fitted(self, tasks: Ints) -> Machine | None:
        machine = default_machine(tasks, self._graph.tables(tasks), self._closed.domains)
        if machine is None or machine.columns.tobytes() in self._seen:  # cliques can shrink alike
            return None
        self._seen.add(machine.columns.tobytes())
        return self._on_columns(machine)

    def _on_columns(self, machine: Machine) -> Machine:
        """`machine.columns` are vertices so far."""
        tasks, closed = machine.columns, self._closed
        columns, presence = self._vertices.column[tasks], self._vertices.presence[tasks]
        return replace(
            machine,
            columns=columns,
            presence=presence,
            setups=np.where(columns[:, None] == columns, 0.0, machine.setups),
            predecessors=anchors_of(tasks, columns, machine.offsets, closed.before),
            successors=anchors_of(tasks, columns, machine.lengths - machine.offsets, closed.after),
        )

    def cover(self, exclusions: Exclusions) -> tuple[Demands, bool]:
        """Add machines for the exclusions that none stands for yet.

        Returns what the machines demand, and whether there were too many pairs to add.
        """
        tasks = self._vertices.of(exclusions.ends, exclusions.presence)
        has_length = exclusions.gap.sum(axis=1) >= 2 * MIN_LENGTH
        self._mark_shortest_modes()
        is_covered = self._covered(self.machines, tasks, exclusions.gap)
        if (has_length & ~is_covered).any() and self._add_stages(
            tasks[has_length], exclusions[has_length]
        ):
            own = [each for each in self.machines if not each.is_implied]
            is_covered = self._covered(own, tasks, exclusions.gap)
        left = np.flatnonzero(has_length & ~is_covered)
        # What an implied machine alone covers is no demand: an engine may leave that machine out.
        if any(each.is_implied for each in self.machines):
            own = [each for each in self.machines if not each.is_implied]
            is_covered = self._covered(own, tasks, exclusions.gap)
        is_covered |= exclusions.gap.sum(axis=1) <= 0
        is_cut_short = len(left) > _MOST_PAIRS
        if not is_cut_short:
            self.machines += [
                self._pair(tasks[k], exclusions.gap[k], exclusions.order[k, 0]) for k in left
            ]
            is_covered[left] = True
        kept = exclusions[is_covered]
        return Demands.of(
            column_of(kept.order[:, 0]), kept.presence, kept.ends, kept.ends[:, ::-1], kept.gap
        ), is_cut_short

    def _mark_shortest_modes(self) -> None:
        """A machine with a task for each mode implies the one with each job's shortest length."""
        with_modes = {
            distinct(each.columns).tobytes()
            for each in self.machines
            if each.has_optional_tasks and len(distinct(each.columns)) < len(each)
        }
        for k, each in enumerate(self.machines):
            if not each.has_optional_tasks and each.columns.tobytes() in with_modes:
                self.machines[k] = replace(each, is_implied=True)

    def _add_stages(self, tasks: Ints, exclusions: Exclusions) -> bool:
        """Where pairs have several disjunctions, look for a machine for each. The machines that
        merge them are then implied. Returns whether that explains nearly all disjunctions."""
        pairs = numbered(tasks.min(axis=1), tasks.max(axis=1)).max() + 1
        if not 1.1 * pairs < len(tasks) <= _MOST_FOR_STAGES:
            return False
        stages = [
            self._on_columns(machine_of(*stage, self._closed.domains))
            for stage in StageFinder(tasks, exclusions.gap, exclusions.order[:, 0]).stages()
        ]
        if self._covered(stages, tasks, exclusions.gap).mean() < 0.9:
            return False
        self.machines = stages + [replace(each, is_implied=True) for each in self.machines]
        return True

    def _covered(self, machines: list[Machine], tasks: Ints, gap: Floats) -> Bools:
        """The disjunctions whose two gaps one of these machines keeps."""
        keys, gaps = [np.zeros(0, dtype=np.int64)], [np.zeros((0, 2))]
        for machine in machines:
            own = self._vertices.of(machine.columns, machine.presence)
            w = (machine.lengths - machine.offsets)[:, None] + machine.offsets + machine.setups
            keys.append((own[:, None] << 32 | own).ravel())
            gaps.append(np.column_stack([w.ravel(), w.T.ravel()]))
        known = np.concatenate(keys)
        order = np.argsort(known, kind="stable")
        k, place = join(tasks[:, 0] << 32 | tasks[:, 1], known[order], _MOST_MACHINES_PER_PAIR)
        is_kept = np.vstack(gaps)[order[place]] >= gap[k] - ROUNDING - 1e-14 * abs(gap[k])
        return marked(len(gap), k[is_kept.all(axis=1)])

    def _pair(self, tasks: Ints, gap: Floats, first: int) -> Machine:
        offsets = Offsets(gap, np.zeros(2))
        if gap.min() < MIN_LENGTH:
            half = gap.sum() / 2
            offsets = Offsets(np.array([half, gap[1]]), np.array([0, gap[0] - half]))
        w = np.array([[np.inf, gap[0]], [gap[1], np.inf]])
        order = np.array([[FALSE, first], [first ^ 1, FALSE]])
        return self._on_columns(machine_of(tasks, offsets, order, w, self._closed.domains))
