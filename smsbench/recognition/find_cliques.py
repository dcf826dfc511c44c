"""Phase FC: cliques of columns that exclude each other in time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Ints
from smsbench.recognition.bitset_graph import (
    as_bitsets,
    as_indices,
    greedy_clique,
    maximal_cliques,
    members,
)
from smsbench.recognition.pair_graph import PairGraph
from smsbench.recognition.stopwatch import Stopwatch

Edges: TypeAlias = "sparse.csr_array[np.bool_]"

MIN_JOBS = 3
# Bit sets take quadratic memory, so a large graph is searched a block of roots at a time.
_ROOTS_PER_BLOCK = 2048
_MOST_VERTICES_PER_BLOCK = 16384
# The budget counts vertices examined, not seconds, so that results repeat.
_BASE_WORK = 100_000
_WORK_PER_DISJUNCTION = 4
# A clique is a near repeat if a larger one holds this share of its jobs.
_NEAR_REPEAT = 0.8


@dataclass(frozen=True)
class _Block:
    """Some roots with all their neighbours. Vertex v of the bit sets is `columns[v]`."""

    columns: Ints
    roots: list[int]
    neighbours: list[int]

    def columns_of(self, clique: int) -> Ints:
        return np.sort(self.columns[as_indices(clique)])


class _BudgetSpentError(Exception):
    pass


def all_maximal_cliques(graph: PairGraph, stopwatch: Stopwatch) -> Iterator[Ints]:
    """The thesis's subproblems, streamed: their number can be exponential."""
    for block in _blocks(graph.edges()):
        for root in block.roots:
            for clique in maximal_cliques(block.neighbours, root, lambda _: stopwatch.check()):
                yield block.columns_of(clique)


def machine_cliques(
    edges: Edges, disjunctive: Edges, stopwatch: Stopwatch
) -> tuple[list[Ints], bool]:
    """Cliques in which each job has a disjunction, and whether the budget ran out.

    From there on, greedy cliques cover the disjunctions that no clique holds yet.
    """
    work_left = _BASE_WORK + _WORK_PER_DISJUNCTION * disjunctive.nnz // 2

    def spend(work: int) -> None:
        nonlocal work_left
        stopwatch.check()
        work_left -= work
        if work_left < 0:
            raise _BudgetSpentError

    cliques: list[Ints] = []
    for block in _blocks(edges):
        partners = as_bitsets(disjunctive[block.columns][:, block.columns])
        found: dict[int, None] = {}
        try:
            for root in block.roots:
                for clique in maximal_cliques(block.neighbours, root, spend):
                    found[_jobs_with_partner(clique, partners)] = None
        except _BudgetSpentError:
            found = dict.fromkeys(_greedy_cover(block, partners, stopwatch))
        cliques += [block.columns_of(jobs) for jobs in found if jobs.bit_count() >= MIN_JOBS]
    return _without_near_repeats(cliques, stopwatch), work_left < 0


def _blocks(edges: Edges) -> Iterator[_Block]:
    """Vertices by component, then by degree, so that hubs are never roots of a search."""
    degree = np.diff(edges.indptr)
    # In a symmetric graph the strong components are the components, and need no transpose.
    component = csgraph.connected_components(edges.astype(np.int8), connection="strong")[1]
    order = np.lexsort((degree, component))
    order = order[degree[order] > 0]
    rank = np.zeros(len(degree), dtype=np.int64)
    rank[order] = np.arange(len(order))
    last_neighbour = np.zeros(len(degree), dtype=np.int64)
    if len(order):
        present = np.flatnonzero(degree)
        ranks = rank.astype(np.int32)[edges.indices]
        last_neighbour[present] = np.maximum.reduceat(ranks, edges.indptr[present])
    roots = order[last_neighbour[order] > rank[order]]

    while len(roots):
        count = _ROOTS_PER_BLOCK
        while True:
            inside = np.zeros(len(degree), dtype=bool)
            inside[roots[:count]] = inside[edges[roots[:count]].indices] = True
            if count == 1 or inside.sum() <= _MOST_VERTICES_PER_BLOCK:
                break
            count //= 2
        columns = order[inside[order]]
        local_roots = np.searchsorted(rank[columns], rank[roots[:count]]).tolist()
        yield _Block(columns, local_roots, as_bitsets(edges[columns][:, columns]))
        roots = roots[count:]


def _jobs_with_partner(clique: int, partners: list[int]) -> int:
    return sum(1 << job for job in members(clique) if partners[job] & clique)


def _greedy_cover(block: _Block, partners: list[int], stopwatch: Stopwatch) -> Iterator[int]:
    uncovered = partners.copy()
    for root in block.roots:
        stopwatch.check()
        # A disjunction with a lower vertex was that vertex's to cover.
        while later := uncovered[root] >> root:
            clique = greedy_clique(block.neighbours, root, root + later.bit_length() - 1, uncovered)
            for job in members(clique):
                uncovered[job] &= ~clique
            yield _jobs_with_partner(clique, partners)


def _without_near_repeats(cliques: list[Ints], stopwatch: Stopwatch) -> list[Ints]:
    kept: list[Ints] = []
    holders: defaultdict[int, list[int]] = defaultdict(list)
    for clique in sorted(cliques, key=len, reverse=True):
        stopwatch.check()
        jobs = clique.tolist()
        shared: Counter[int] = Counter()
        for job in jobs:
            shared.update(holders[job])
        if max(shared.values(), default=0) < _NEAR_REPEAT * len(jobs):
            for job in jobs:
                holders[job].append(len(kept))
            kept.append(clique)
    return kept
