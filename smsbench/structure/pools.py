"""Machines that share their operations, seen as one resource of several units."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.structure.description import Structure
from smsbench.structure.literals import TRUE
from smsbench.structure.tasks import Tasks


@dataclass(frozen=True, eq=False)
class Pool:
    """At most `capacity` of these tasks overlap. Each is what all of an operation's alternatives
    have in common, and is always present."""

    tasks: Tasks
    capacity: int


def pools_of(structure: Structure) -> list[Pool]:
    tasks, machine = structure.tasks, structure.machine_of_task
    is_own = ~np.array([each.is_implied for each in structure.machines], dtype=bool)[machine]
    by_literal: dict[int, dict[int, int]] = defaultdict(dict)
    for task in np.flatnonzero(is_own & (tasks.presence != TRUE)).tolist():
        by_literal[int(tasks.presence[task])].setdefault(int(tasks.columns[task]), task)
    operations = []
    for choice in structure.alternatives:
        options = [by_literal[literal] for literal in choice.literals.tolist()]
        for column in options[0] if choice.exactly_one else ():
            if all(column in option for option in options):
                operations.append(np.array([option[column] for option in options]))
    if not operations:
        return []
    ends = np.concatenate([np.column_stack([each[:-1], each[1:]]) for each in operations])
    size = len(structure.machines)
    links = sparse.csr_array((np.ones(len(ends)), tuple(machine[ends].T)), (size, size))
    group = csgraph.connected_components(links, directed=False)[1]
    operations += list(np.flatnonzero(is_own & (tasks.presence == TRUE))[:, None])
    pools = []
    for shared in np.flatnonzero(np.bincount(group) > 1):
        members = [tasks[each] for each in operations if group[machine[each[0]]] == shared]
        cores = Tasks.joined([_core(alternatives) for alternatives in members])
        pools.append(Pool(cores[cores.lengths > 0], int((group == shared).sum())))
    return [pool for pool in pools if len(pool.tasks) > pool.capacity]


def _core(alternatives: Tasks) -> Tasks:
    before = alternatives.offsets.min(keepdims=True)
    after = (alternatives.lengths - alternatives.offsets).min(keepdims=True)
    return Tasks(
        columns=alternatives.columns[:1],
        offsets=before,
        lengths=before + after,
        releases=alternatives.releases.min(keepdims=True),
        deadlines=alternatives.deadlines.max(keepdims=True),
        presence=np.array([TRUE]),
    )
