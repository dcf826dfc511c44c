"""Which jobs a structure has, and on which machines or routes each may run."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints
from smsbench.errors import UnfitMethodError
from smsbench.heuristics.schedules import ArcTables, decide, price_of
from smsbench.structure import Machine, Paths, RowRole, Structure, Tasks
from smsbench.structure.literals import TRUE, column_of

ABSENT = -1
_TOLERANCE = 1e-6


@dataclass
class Lines:
    """A *line* is a machine or a route. `task[m, j]` is job j on line m: an index into `tasks`.

    `setup` is by line and two jobs. `before[i, j]` says that job i must precede job j, and is used
    on a single line only. What the structure says beyond all this makes `is_exact` false.
    """

    tasks: Tasks
    task: Ints
    setup: Floats
    before: Bools
    machines: tuple[Machine, ...] = ()
    arcs: ArcTables | None = None
    is_exact: bool = True

    @property
    def lead(self) -> Floats:
        """By task: how far its end lies after its column."""
        return self.tasks.lengths - self.tasks.offsets

    def decisions(self, orders: tuple[Ints, ...], cols: int) -> Floats:
        """The binaries that these orders of jobs fix, and NaN for all other columns."""
        values = np.full(cols, np.nan)
        chosen = [task[order] for task, order in zip(self.task, orders, strict=True)]
        if self.arcs is not None:
            self.arcs.decide(values, chosen)
        decide(values, self.tasks.presence, False)
        decide(values, self.tasks.presence[np.concatenate(chosen)], True)
        first_task = 0
        for machine, tasks in zip(self.machines, chosen, strict=False):
            earlier, later = (tasks[each] - first_task for each in np.triu_indices(len(tasks), 1))
            decide(values, machine.order[earlier, later], True)
            first_task += len(machine)
        return values


def find_lines(structure: Structure) -> Lines:
    """The jobs are numbered so that each comes after those that must precede it."""
    machines = tuple(machine for machine in structure.machines if not machine.is_implied)
    if structure.rectangles:
        raise UnfitMethodError("the model places rectangles")
    if len(structure.paths) > 1:
        raise UnfitMethodError("the model has several separate sets of successor binaries")
    if structure.paths:
        lines = _routes(structure.paths[0], structure)
    elif not machines:
        raise UnfitMethodError("the model has no machine")
    elif any(machine.has_optional_tasks for machine in machines):
        lines = _parallel_machines(machines, structure)
    else:
        lines = _one_machine(machines)
    _add_precedences(lines, structure)
    if lines.before.any():
        lines.before = np.isfinite(csgraph.shortest_path(lines.before, unweighted=True)) & ~np.eye(
            len(lines.before), dtype=bool
        )
        order = np.argsort(lines.before.sum(axis=0), kind="stable")
        lines.task, lines.before = lines.task[:, order], lines.before[np.ix_(order, order)]
        lines.setup = lines.setup[:, order][:, :, order]
    return lines


def _routes(paths: Paths, structure: Structure) -> Lines:
    arcs, tasks, n = ArcTables.of(paths, structure.costs.linear), paths.tasks, len(paths)
    setup = arcs.gap[:, :n, :n] - (tasks.lengths - tasks.offsets)[:, None] - tasks.offsets
    is_paid = price_of(paths.literal, structure.costs.linear) != 0
    paid = np.unique(np.array([paths.literal, paths.tail, paths.head])[:, is_paid], axis=1)[0]
    if len(np.unique(column_of(paid))) < len(paid) or len(np.unique(tasks.columns)) < n:
        raise UnfitMethodError("two arcs share a binary with a cost, or two jobs share a time")
    if np.unique([paths.vehicle, paths.tail, paths.head], axis=1).shape[1] < len(paths.tail):
        raise UnfitMethodError("a vehicle has two arcs between the same jobs")
    if (setup + tasks.lengths < 0).any():
        raise UnfitMethodError("a job may end before the one that it follows")
    task, before = np.tile(np.arange(n), (len(setup), 1)), np.zeros((n, n), dtype=bool)
    is_exact = paths.is_exact and len(structure.rows_of(RowRole.ORDER)) == 0
    return Lines(tasks, task, np.where(setup < np.inf, setup, 0.0), before, (), arcs, is_exact)


def _one_machine(machines: tuple[Machine, ...]) -> Lines:
    """Further machines over the same times add to the setups, as in a flow shop without waiting.

    Each forbids an interval of distances between two times. Intervals that overlap are one.
    """
    main, n = machines[0], len(machines[0])
    job_of = dict(zip(main.columns.tolist(), range(n), strict=True))
    if len(job_of) < n or any(not job_of.keys() >= set(each.columns) for each in machines):
        raise UnfitMethodError("the jobs pass through several machines")
    own, others, is_exact = _gaps(main), [], True
    for machine in machines[1:]:
        jobs = np.array([job_of[column] for column in machine.columns.tolist()])
        others.append((np.ix_(jobs, jobs), _gaps(machine)))
    gaps = own.copy()
    for _ in others:
        is_exact = not any((machine.order == TRUE).any() for machine in machines[1:])
        for pairs, other in others:
            overlaps = gaps[pairs] + other.T > _TOLERANCE
            overlaps &= overlaps.T
            gaps[pairs] = np.where(overlaps, np.maximum(gaps[pairs], other), gaps[pairs])
            is_exact &= bool(overlaps.all())
    setup = (main.setups + (gaps - own))[None]
    return Lines(main.tasks, np.arange(n)[None], setup, main.order == TRUE, (main,), None, is_exact)


def _gaps(machine: Machine) -> Floats:
    """Between the columns, if the first job runs before the second."""
    return (machine.lengths - machine.offsets)[:, None] + machine.setups + machine.offsets


def _parallel_machines(machines: tuple[Machine, ...], structure: Structure) -> Lines:
    """The tasks of one set of alternatives are one job."""
    tasks, cols = Tasks.joined([machine.tasks for machine in machines]), len(structure.lower)
    group = np.full(cols + 1, ABSENT)
    for k, each in enumerate(structure.alternatives):
        group[column_of(each.literals)] = cols + k
    key = group[np.maximum(column_of(tasks.presence), -1)]
    job = np.unique(np.where(key == ABSENT, tasks.columns, key), return_inverse=True)[1]
    line, n = np.repeat(np.arange(len(machines)), [len(m) for m in machines]), job.max() + 1
    task = np.full((len(machines), n), ABSENT)
    task[line, job] = np.arange(len(tasks))
    if (task != ABSENT).sum() < len(tasks):
        raise UnfitMethodError("a job has several modes on one machine")
    if len(np.unique(tasks.columns * n + job)) > len(np.unique(tasks.columns)):
        raise UnfitMethodError("the jobs pass through several machines")
    setup = np.zeros((len(machines), n, n))
    for m, machine in enumerate(machines):
        setup[m][np.ix_(job[line == m], job[line == m])] = machine.setups
    is_exact = not any((machine.order == TRUE).any() for machine in machines)
    return Lines(tasks, task, setup, np.zeros((n, n), dtype=bool), machines, None, is_exact)


def _add_precedences(lines: Lines, structure: Structure) -> None:
    """On one line, a lag that leaves no room for the other order is a fixed order and a setup."""
    arcs, tasks = structure.schedule_precedences, lines.tasks
    line, job = np.nonzero(lines.task != ABSENT)
    job_of = np.full(len(structure.lower), ABSENT)
    job_of[tasks.columns[lines.task[line, job]]] = job
    arcs = arcs[structure.upper[arcs.tail] + arcs.lag > structure.lower[arcs.head]]
    is_inner = (np.minimum(job_of[arcs.tail], job_of[arcs.head]) != ABSENT) & (
        arcs.tail != arcs.head
    )
    if len(lines.task) > 1 or (tasks.presence != TRUE).any():
        if 2 * len(np.unique(job_of[arcs.head[is_inner]])) > lines.task.shape[1]:
            raise UnfitMethodError("most jobs wait for others, on several machines")
        lines.is_exact &= len(arcs) == 0
        return
    count, arcs = len(arcs), arcs[is_inner & arcs.is_unconditional]
    i, j = job_of[arcs.tail], job_of[arcs.head]
    between_ends = arcs.lag + lines.lead[j] - lines.lead[i]
    orders = between_ends + tasks.lengths[i] + min(lines.setup.min(), 0) > _TOLERANCE
    lines.before[i[orders], j[orders]] = True
    np.maximum.at(lines.setup[0], (i[orders], j[orders]), (between_ends - tasks.lengths[j])[orders])
    lines.is_exact &= bool(orders.sum() == count)
