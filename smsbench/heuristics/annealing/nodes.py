"""The times of a structure as nodes, their precedences, and the units that the list holds."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints, find
from smsbench.heuristics.annealing.arrays import EARLIER, LATER, Units
from smsbench.propagation.arcs import guarded, joined
from smsbench.structure import ColumnRole, Machine, Precedences, Structure
from smsbench.structure.literals import TRUE, is_constant

_TIE = 1e-9


@dataclass(frozen=True)
class Nodes:
    """Column c has the time of node `of[c]` plus `shift[c]`; `of` is -1 for other columns.

    `arcs` are between nodes.
    """

    of: Ints
    shift: Floats
    arcs: Precedences
    units: Units

    def __len__(self) -> int:
        return len(self.units.of_node)


def grouped(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each key's entries begin, and the order that sorts them."""
    order = np.argsort(keys, kind="stable")
    return np.searchsorted(keys[order], np.arange(size + 1)), order


def find_nodes(structure: Structure, starts: Ints) -> Nodes:
    """`starts` are the columns of the tasks."""
    arcs, costs, cols = _all_precedences(structure), structure.costs, len(structure.lower)
    named = [starts, arcs.tail, arcs.head, costs.hinges.column, structure.windows.column]
    peaks = np.array([peak.column for peak in costs.maxima], dtype=np.int64)
    times = np.unique(np.concatenate([*named, peaks, structure.columns_of(ColumnRole.TIME)]))
    of, shift = _tied(arcs[arcs.is_unconditional], times, cols)
    lag, count = arcs.lag + shift[arcs.tail] - shift[arcs.head], of.max() + 1
    arcs = Precedences(of[arcs.tail], of[arcs.head], lag, arcs.when)
    arcs = arcs[arcs.tail != arcs.head]

    is_task = np.isin(np.arange(count), of[starts])
    leads = arcs[(arcs.lag >= 0) | ~is_task[arcs.tail] | ~is_task[arcs.head]]
    leads = leads[(leads.lag >= 0) | ~_on_cycle(leads.tail, leads.head, count)]
    leads = leads[leads.is_unconditional | ~_on_cycle(leads.tail, leads.head, count)]
    unit = _units(structure.machines, of, count)
    inner = leads[unit[leads.tail] == unit[leads.head]]
    depth = np.zeros(count, dtype=np.int64)
    for _ in range(np.bincount(unit).max() - 1):
        np.maximum.at(depth, inner.head, depth[inner.tail] + 1)
    by_unit = np.lexsort((depth, unit))
    number = np.append(np.argsort(by_unit), -1)
    arcs = Precedences(number[arcs.tail], number[arcs.head], arcs.lag, arcs.when)
    return Nodes(number[of], shift, arcs, _list(unit[by_unit], unit[leads.tail], unit[leads.head]))


def _all_precedences(structure: Structure) -> Precedences:
    """With those into the maxima, and the machines' fixed orders."""
    parts = [structure.schedule_precedences]
    for peak in structure.costs.maxima:
        parts.append(
            guarded(peak.times, np.full(len(peak.times), peak.column), peak.lags, peak.when)
        )
    for machine in structure.machines:
        before = (machine.order == TRUE).astype(np.float32)
        i, j = np.nonzero(before > (before * (machine.presence == TRUE)) @ before)
        lag = machine.lengths[i] + machine.setups[i, j] - machine.offsets[i] + machine.offsets[j]
        when = np.column_stack([machine.presence[i], machine.presence[j]])
        parts.append(Precedences(machine.columns[i], machine.columns[j], lag, when))
    return joined(parts)


def _components(tail: Ints, head: Ints, size: int, connection: Literal["weak", "strong"]) -> Ints:
    graph = sparse.csr_array((np.ones(len(tail)), (tail, head)), (size, size))
    return csgraph.connected_components(graph, connection=connection)[1].astype(np.int64)


def _on_cycle(tail: Ints, head: Ints, size: int) -> Bools:
    component = _components(tail, head, size, "strong")
    return np.asarray(component[tail] == component[head])


def _tied(arcs: Precedences, times: Ints, cols: int) -> tuple[Ints, Floats]:
    """Columns that equalities keep at a fixed distance share a node."""
    arcs = arcs[np.lexsort((-arcs.lag, arcs.head, arcs.tail))]
    back = find(arcs.head * cols + arcs.tail, arcs.tail * cols + arcs.head)
    ties = arcs[(back >= 0) & (abs(arcs.lag + arcs.lag[back]) <= _TIE)]
    _, first, node = np.unique(_components(ties.tail, ties.head, cols, "weak")[times], True, True)
    of, shift = np.full(cols, -1), np.full(cols, np.nan)
    of[times], shift[times[first]] = node, 0.0
    while (step := ~np.isnan(shift[ties.tail]) & np.isnan(shift[ties.head])).any():
        shift[ties.head[step]] = shift[ties.tail[step]] + ties.lag[step]
    return of, np.nan_to_num(shift)


def _units(machines: tuple[Machine, ...], of: Ints, count: int) -> Ints:
    """Where one binary orders pairs on several machines, as in a permutation flow shop, the tasks
    that it puts first belong together. Unless that would join two tasks of one machine."""
    literals, nodes = [np.zeros(0, dtype=np.int64)], [np.zeros(0, dtype=np.int64)]
    sure = [machine for machine in machines if not machine.has_optional_tasks]
    for machine in sure:
        i, j = np.nonzero(~is_constant(machine.order))
        literals.append(machine.order[i, j])
        nodes.append(of[machine.columns[i]])
    kinds, literal = np.unique(np.concatenate(literals), return_inverse=True)
    unit = _components(np.concatenate(nodes), count + literal, count + len(kinds), "weak")[:count]
    for machine in sure:
        crowded = np.flatnonzero(np.bincount(unit[np.unique(of[machine.columns])]) > 1)
        unit = np.where(np.isin(unit, crowded), unit.max() + 1 + np.arange(count), unit)
    return np.unique(unit, return_inverse=True)[1]


def _list(of_node: Ints, earlier: Ints, later: Ints) -> Units:
    count = of_node[-1] + 1
    earlier, later = np.unique([earlier, later], axis=1)
    is_kept = ~_on_cycle(earlier, later, count)
    earlier, later = earlier[is_kept], later[is_kept]
    first, order = grouped(np.append(2 * later + EARLIER, 2 * earlier + LATER), 2 * count)
    return Units(grouped(of_node, count)[0], of_node, first, np.append(earlier, later)[order])
