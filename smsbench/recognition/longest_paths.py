"""Longest paths in a digraph with gaps of any sign."""

import functools
import heapq
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints
from smsbench.recognition.arcs import Arcs

_MOST_ARCS_IN_PYTHON = 150


@dataclass(frozen=True)
class Paths:
    """The nodes reached, each with the longest path found; `complete` unless steps ran out."""

    nodes: Ints
    lengths: Floats
    steps: int
    complete: bool


class PathFinder:
    """Searches that cost what they reach, not the size of the graph.

    Every length belongs to a real path, so a search that is cut short still gives valid bounds.
    """

    def __init__(self, arcs: Arcs, size: int) -> None:
        arcs = arcs[np.argsort(arcs.tail, kind="stable")]
        self._first = np.searchsorted(arcs.tail, np.arange(size + 1))
        self._head, self._gap = arcs.head, arcs.gap
        pattern = sparse.csr_array((np.ones(len(arcs)), (arcs.tail, arcs.head)), (size, size))
        # scipy numbers strong components against the arcs. Only speed depends on that.
        component = csgraph.connected_components(pattern, connection="strong")[1]
        self._rank = -component.astype(np.int64)
        self._length = np.full(size, -np.inf)
        self._reached = np.zeros(size, dtype=np.int64)
        self._queued = np.zeros(size, dtype=np.bool_)

    def search(self, origins: Ints, lengths: Floats, most_steps: int) -> Paths:
        """Longest paths from distinct `origins`, which start with the given finite lengths."""
        graph = (self._first, self._head, self._gap, self._rank)
        scratch = (self._length, self._reached, self._queued)
        count, steps = search_for(len(self._head))(*graph, *scratch, origins, lengths, most_steps)
        nodes = np.sort(self._reached[:count])
        found = Paths(nodes, self._length[nodes], steps, steps <= most_steps)
        self._length[nodes] = -np.inf
        self._queued[nodes] = False
        return found


def search_for(arcs: int) -> Callable[..., tuple[int, int]]:
    """The search for a graph of this size. A small one is done before numba would have loaded."""
    return _search if arcs <= _MOST_ARCS_IN_PYTHON else load_kernels()


@functools.cache
def load_kernels() -> Callable[..., tuple[int, int]]:
    """Compile or load the numba code. Recognition does so itself, off the clock, on first need."""
    from smsbench.compiled import compiled

    arrays = "i8[::1], i8[::1], f8[::1], i8[::1], f8[::1], i8[::1], b1[::1], i8[::1], f8[::1]"
    return compiled(f"({arrays}, i8)")(_search)


def _search(
    first: Ints,
    head: Ints,
    gap: Floats,
    rank: Ints,
    length: Floats,
    reached: Ints,
    queued: Bools,
    origins: Ints,
    origin_lengths: Floats,
    most_steps: int,
) -> tuple[int, int]:
    """Scan nodes by rank, first in first out within one; outside cycles each is scanned once."""
    heap = [(rank[origins[k]], k, origins[k]) for k in range(len(origins))]
    heapq.heapify(heap)
    count = steps = len(origins)
    for k in range(count):
        reached[k], length[origins[k]], queued[origins[k]] = origins[k], origin_lengths[k], True
    while len(heap) > 0 and steps <= most_steps:
        tail = heapq.heappop(heap)[2]
        queued[tail] = False
        for arc in range(first[tail], first[tail + 1]):
            steps += 1
            node, longer = head[arc], length[tail] + gap[arc]
            # The margin keeps rounding from pumping a cycle of length zero.
            if longer - 1e-13 * (abs(length[tail]) + abs(gap[arc])) > length[node]:
                if length[node] == -np.inf:
                    reached[count] = node
                    count += 1
                length[node] = longer
                if not queued[node]:
                    queued[node] = True
                    heapq.heappush(heap, (rank[node], steps, node))
    return count, steps
