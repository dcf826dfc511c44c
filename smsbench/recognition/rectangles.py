"""Clauses of arcs on two or three pairs of columns keep items apart on one of their axes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from smsbench.arrays import Ints, best_per_key
from smsbench.recognition.check_binaries import Separations
from smsbench.recognition.domains import Domains
from smsbench.recognition.find_cliques import machine_cliques
from smsbench.recognition.offsets import fit_offsets
from smsbench.recognition.sides import NONE
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.recognition.tables import common_by, components, distinct, marked
from smsbench.structure import Rectangles, Tasks
from smsbench.structure.literals import FALSE, TRUE, column_of
from smsbench.structure.machine import MIN_LENGTH

_MOST_AXES = 3
_MOST_LAYOUTS = 64


@dataclass(frozen=True)
class FoundRectangles:
    """`guard[i, j]` is a literal of the clause that keeps items i and j apart.

    `columns` are the binaries of all those clauses.
    """

    rectangles: Rectangles
    guard: Ints
    columns: Ints


def find_rectangles(
    arcs: Separations, domains: Domains, stopwatch: Stopwatch
) -> Iterator[FoundRectangles]:
    if len(arcs) == 0:
        return
    size = len(domains.lower)
    axis = components(arcs.tail, arcs.head, size)[arcs.tail]
    clause = np.unique(arcs.clause, return_inverse=True)[1]
    # Axes that share a clause belong to one layout.
    layout = components(axis, size + clause, size + len(arcs))[axis]
    for number in distinct(layout)[:_MOST_LAYOUTS]:
        own = layout == number
        axes, own_axis = np.unique(axis[own], return_inverse=True)
        if 2 <= len(axes) <= _MOST_AXES:
            yield from _layouts(arcs[own], own_axis, domains, stopwatch)


def _layouts(
    arcs: Separations, axis: Ints, domains: Domains, stopwatch: Stopwatch
) -> Iterator[FoundRectangles]:
    clause, axes = np.unique(arcs.clause, return_inverse=True)[1], int(axis.max()) + 1
    columns = _items(arcs, clause, axis, axes)
    item = np.full(len(domains.lower) + 1, NONE)
    item[columns] = np.arange(columns.shape[1])
    i, j = item[arcs.tail], item[arcs.head]
    pair = np.where((i == NONE) | (j == NONE), NONE, np.minimum(i, j) << 32 | np.maximum(i, j))
    pair = common_by(clause, pair, len(arcs))
    proper = np.flatnonzero(pair != NONE)
    kept = marked(len(arcs), proper[np.unique(pair[proper], return_index=True)[1]])[clause]
    arcs, axis, i, j, size = arcs[kept], axis[kept], i[kept], j[kept], columns.shape[1]
    edges = sparse.csr_array(
        (np.ones(2 * len(i), dtype=bool), (np.append(i, j), np.append(j, i))), (size, size)
    )
    for items in machine_cliques(edges, edges, stopwatch)[0]:
        place = np.full(size, NONE)
        place[items] = np.arange(len(items))
        inside = (place[i] != NONE) & (place[j] != NONE)
        found = _rectangles(
            arcs[inside],
            (axis[inside], place[i[inside]], place[j[inside]]),
            columns[:, items],
            domains,
        )
        if found is not None:
            yield found


def _items(arcs: Separations, clause: Ints, axis: Ints, axes: int) -> Ints:
    """Each item's column on each axis. Those of one item are together in the most clauses."""

    def met(k: int) -> "sparse.csr_array[np.float64]":
        keys = distinct(
            np.append(arcs.tail[axis == k], arcs.head[axis == k]) << 32
            | np.tile(clause[axis == k], 2)
        )
        shape = (max(arcs.tail.max(), arcs.head.max()) + 1, len(arcs))
        return sparse.csr_array((np.ones(len(keys)), (keys >> 32, keys & 0xFFFFFFFF)), shape)

    first = met(0)
    columns = np.full((axes, first.shape[0]), NONE)
    columns[0] = np.arange(first.shape[0])
    for k in range(1, axes):
        together = (first @ met(k).T).tocoo()
        best = best_per_key(together.row.astype(np.int64), together.data)
        best = best[best_per_key(together.col[best].astype(np.int64), together.data[best])]
        columns[k, together.row[best]] = together.col[best]
    return columns[:, (columns != NONE).all(axis=0)]


def _rectangles(
    arcs: Separations, places: tuple[Ints, Ints, Ints], columns: Ints, domains: Domains
) -> FoundRectangles | None:
    axes, size = columns.shape
    gaps, before = np.full((axes, size, size), np.inf), np.full((axes, size, size), FALSE)
    np.minimum.at(gaps, places, arcs.gap)
    before[places] = np.where(arcs.guards[:, 1] == TRUE, arcs.guards[:, 0], FALSE)
    guard, is_pair, tasks = np.full((size, size), FALSE), ~np.eye(size, dtype=bool), []
    guard[places[1:]] = guard[places[:0:-1]] = arcs.guards[:, 0]
    for own, w in zip(columns, gaps, strict=True):
        # A direction without an arc asks nothing, so any gap may stand in for it.
        w = np.where(np.isinf(w) & is_pair, w[np.isfinite(w)].max(initial=0), w)
        fit = fit_offsets(w, is_pair)
        if fit.lengths.min() < MIN_LENGTH:
            return None
        tasks.append(
            Tasks(
                columns=own,
                offsets=fit.b + 0.0,
                lengths=fit.lengths,
                releases=domains.lower[own] - fit.b,
                deadlines=domains.upper[own] + fit.a,
                presence=np.full(size, TRUE),
            )
        )
    return FoundRectangles(
        Rectangles(tuple(tasks), before), guard, column_of(arcs.guards[arcs.guards != TRUE])
    )
