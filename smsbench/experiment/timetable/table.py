"""Which task runs where and when, at a point of a model."""

import logging
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.recognition import recognize
from smsbench.structure import ColumnRole, Paths, Structure, Tasks
from smsbench.structure.literals import TRUE, evaluate
from smsbench.structure.paths import DEPOT

log = logging.getLogger(__name__)

_RECOGNITION_SECONDS = 60.0
_DIGITS = 6  # beyond these, a solver's times are noise


@dataclass(frozen=True, kw_only=True)
class Run:
    """A task on a machine. `job` is the name of its time column."""

    job: str
    machine: int
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Area(Run):
    """A rectangle, with its second axis. `machine` numbers the plane that it lies in."""

    y_column: str | None = None
    y_start: float | None = None
    y_end: float | None = None


@dataclass(frozen=True)
class Timetable:
    """`chains` numbers, for each of `runs`, the job that it is an operation of."""

    runs: tuple[Run, ...]
    chains: tuple[int, ...]
    areas: tuple[Area, ...]

    @property
    def row_type(self) -> type[Run]:
        return Area if self.areas else Run

    @property
    def rows(self) -> list[Run]:
        return [*(self.row_type(**asdict(run)) for run in self.runs), *self.areas]


def timetable(mip: Mip, point: Floats) -> Timetable:
    """Machine after machine, in order of time. Empty if the model holds no scheduling."""
    structure = recognize(mip, time_limit=_RECOGNITION_SECONDS, count_all=False).structure
    lanes, chain = _as_numbered(list(_lanes(structure, point)), mip), _chains(structure, mip.cols)
    runs = [
        Run(job=name, machine=machine, start=start, end=end)
        for machine, tasks in enumerate(lanes)
        for name, start, end in _intervals(mip, tasks, point)
    ]
    areas = []
    for plane, rectangles in enumerate(structure.rectangles, start=len(lanes)):
        present = np.logical_and(*(_holds(axis.presence, point) for axis in rectangles.axes[:2]))
        across, up = (_intervals(mip, axis[present], point) for axis in rectangles.axes[:2])
        areas += [
            Area(job=x, machine=plane, start=a, end=b, y_column=y, y_start=c, y_end=d)
            for (x, a, b), (y, c, d) in zip(across, up, strict=True)
        ]
    chains = tuple(int(chain[column]) for tasks in lanes for column in tasks.columns)
    return Timetable(tuple(runs), chains, tuple(areas))


def _lanes(structure: Structure, point: Floats) -> Iterator[Tasks]:
    """Leaves out machines that only repeat a path or a plan, and pairs of tasks that are shown."""
    axes = [axis for each in structure.rectangles for axis in each.axes]
    elsewhere = {c for tasks in [*axes, *(p.tasks for p in structure.paths)] for c in tasks.columns}
    for paths in structure.paths:
        yield from _routes(paths, point)
    shown, kept = set(elsewhere), []
    for machine in structure.machines:
        columns = set(machine.columns)
        if not (machine.is_implied or columns <= (elsewhere if len(machine) > 2 else shown)):
            kept.append(machine.tasks)
            shown |= columns
    if hidden := len(set(structure.columns_of(ColumnRole.TIME)) - shown):
        log.warning("%d time columns lie on no recognised machine, and are not shown", hidden)
    for tasks in sorted(_joined(kept), key=lambda each: (each.presence.max(), each.columns.min())):
        present = tasks[_holds(tasks.presence, point)]
        yield present[np.argsort(present.starts(point), kind="stable")]


def _joined(machines: list[Tasks]) -> Iterator[Tasks]:
    """Machines that share an optional task are parts of one, some of whose pairs need no order."""
    tasks = Tasks.joined(machines)
    owner = np.repeat(np.arange(len(machines)), [len(each) for each in machines])
    keys = np.column_stack([tasks.columns, tasks.presence, owner * (tasks.presence == TRUE)])
    _, first, same = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    group = _components(owner, owner[first[same]], len(machines))[owner[first]]
    return (tasks[first[group == each]] for each in np.unique(group))


def _as_numbered(lanes: list[Tasks], mip: Mip) -> list[Tasks]:
    """By the number in which each lane's names end, as start[j,2] does, if all have one."""
    numbers = [
        {tuple(map(int, re.findall(r"\d{1,9}", mip.col_names[c])[-1:])) for c in tasks.columns}
        for tasks in lanes
    ]
    if any(len(each) > 1 for each in numbers):
        return lanes
    return [lanes[k] for k in sorted(range(len(lanes)), key=lambda k: min(numbers[k], default=()))]


def _routes(paths: Paths, point: Floats) -> Iterator[Tasks]:
    inner = np.flatnonzero((paths.tail != DEPOT) & (paths.head != DEPOT))
    chosen = inner[_holds(paths.literal[inner], point)]
    route = _components(paths.tail[chosen], paths.head[chosen], len(paths))
    order = np.argsort(paths.tasks.starts(point), kind="stable")
    order = order[_holds(paths.tasks.presence[order], point)]
    for number in np.unique(route[order]):
        yield paths.tasks[order[route[order] == number]]


def _chains(structure: Structure, columns: int) -> Ints:
    arcs = structure.precedences
    inner = np.isin(arcs.tail, structure.start_columns) & np.isin(
        arcs.head, structure.start_columns
    )
    return _components(arcs.tail[inner], arcs.head[inner], columns)


def _components(tails: Ints, heads: Ints, nodes: int) -> Ints:
    graph = sparse.csr_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1].astype(np.int64)


def _holds(literals: Ints, point: Floats) -> Bools:
    return evaluate(literals, point) > 0.5


def _intervals(mip: Mip, tasks: Tasks, point: Floats) -> list[tuple[str, float, float]]:
    starts = tasks.starts(point)
    times = np.round([starts, starts + tasks.lengths], _DIGITS) + 0.0
    return list(zip((mip.col_names[c] for c in tasks.columns), *times.tolist(), strict=True))
