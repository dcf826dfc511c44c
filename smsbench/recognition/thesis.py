"""The profile that reproduces the thesis: its narrower reading of rows, pairs and machines."""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints, best_per_key, find
from smsbench.mip import Mip
from smsbench.recognition.arcs import Arcs, Disjunctions
from smsbench.recognition.create_machines import constants, leads, machine_of
from smsbench.recognition.domains import Domains
from smsbench.recognition.find_cliques import MIN_JOBS, all_maximal_cliques
from smsbench.recognition.logic import literals_under_clauses
from smsbench.recognition.longest_paths import search_for
from smsbench.recognition.offsets import Offsets
from smsbench.recognition.pair_graph import PairGraph, PairTables
from smsbench.recognition.result import Tally
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.recognition.transitive_closure import ClosureBudget, close
from smsbench.structure import Machine
from smsbench.structure.literals import FALSE, literal, literal_count, negate

# This profile is bounded by memory alone: these keep it under 2 GB.
_CLOSURE = ClosureBudget(arcs=20_000_000, steps=sys.maxsize)
_MOST_MACHINES = 20_000
_MOST_PAIRS = 2_000_000


def run_thesis(mip: Mip, stopwatch: Stopwatch, tally: Tally, count_all: bool) -> None:
    """FC and CM take turns, clique by clique, so that the cliques are never all in memory."""
    with stopwatch.phase("cg"):
        lower, upper = mip.hull_bounds()
        domains = Domains(lower, upper, mip.integer & (lower >= 0) & (upper <= 1))
        precedences, regular = (_arcs(mip, domains.binary, binaries) for binaries in (0, 1))
        canonical = _equal_literals(mip, domains)
    search_for(len(precedences))
    with stopwatch.phase("tc"):
        closure = close(precedences, np.arange(mip.cols), mip.cols, _CLOSURE, stopwatch)
        tally.truncated = closure.truncated
    with stopwatch.phase("cb"):
        disjunctions = _complementary(regular, canonical)
    with stopwatch.phase("fc"):
        graph = PairGraph(closure.arcs, disjunctions, mip.cols)
    room = _MOST_PAIRS + 4 * len(disjunctions)
    for columns in _timed(all_maximal_cliques(graph, stopwatch), stopwatch):
        if len(columns) < MIN_JOBS:
            tally.count(len(columns), passes_filter=False)
            continue
        with stopwatch.phase("cm"):
            machine = _machine(columns, graph.tables(columns), domains)
            passes = bool((machine.lengths > 0).any() or (machine.releases > 0).any())
        tally.count(len(machine), passes_filter=passes)
        if not passes:
            continue
        room -= len(machine) ** 2
        if room >= 0 and len(tally.machines) < _MOST_MACHINES:
            tally.machines.append(machine)
            continue
        tally.truncated = True
        if not count_all:
            return


def _timed(cliques: Iterator[Ints], stopwatch: Stopwatch) -> Iterator[Ints]:
    while True:
        with stopwatch.phase("fc"):
            columns = next(cliques, None)
        if columns is None:
            return
        yield columns


def _rows_with(mip: Mip, binary: Bools, length: int, binaries: int) -> Ints:
    matrix = mip.matrix
    rows = np.flatnonzero(np.diff(matrix.indptr) == length)
    entry = matrix.indptr[rows]
    count = sum(binary[matrix.indices[entry + k]].astype(np.int8) for k in range(length))
    return np.asarray(rows[count == binaries])


def _arcs(mip: Mip, binary: Bools, binaries: int) -> Arcs:
    """From the rows `c (x_j - x_i) + T y >= b`, with or without y. The last for a pair counts."""
    rows = _rows_with(mip, binary, 2 + binaries, binaries)
    columns, values = mip.matrix.indices.astype(np.int64), mip.matrix.data
    entry = mip.matrix.indptr[rows].astype(np.int64)
    first, second, switch = entry, entry + 1, entry
    if binaries:
        place = binary[columns[entry + 1]] + 2 * binary[columns[entry + 2]]
        first, second, switch = entry + (place == 0), entry + 2 - (place == 2), entry + place
    sides = np.stack([mip.row_lower[rows], -mip.row_upper[rows]], axis=1)
    which, is_upper = np.nonzero(np.isfinite(sides) & (values[first] == -values[second])[:, None])
    first, second, switch, sign = first[which], second[which], switch[which], 1 - 2 * is_upper
    first_is_head = sign * values[first] > 0
    tail = columns[np.where(first_is_head, second, first)]
    head = columns[np.where(first_is_head, first, second)]
    T, b, c = sign * values[switch], sides[which, is_upper], abs(values[first])
    if binaries:
        arcs = Arcs(tail, head, (b - np.minimum(T, 0)) / c, literal(columns[switch], T < 0))
        arcs = arcs[((T > 0) == (b >= 0)) & (sides[which, 0] != -sides[which, 1])]
    else:
        arcs = Arcs.fixed(tail, head, b / c)[b >= 0]
    return arcs[best_per_key(arcs.keys(), np.arange(len(arcs)))]


def _equal_literals(mip: Mip, domains: Domains) -> Ints:
    """By the rows that read y = y' or y + y' = 1 at any scale, and by the fixed binaries."""
    rows = _rows_with(mip, domains.binary, 2, 2)
    entry = mip.matrix.indptr[rows]
    a, b, side = mip.matrix.data[entry], mip.matrix.data[entry + 1], mip.row_lower[rows]
    is_equal, is_opposite = (a == -b) & (side == 0), (a == b) & (side == a)
    kept = (side == mip.row_upper[rows]) & (is_equal | is_opposite)
    y = literal(mip.matrix.indices[entry[kept]], 1)
    same = literal(mip.matrix.indices[entry[kept] + 1], is_equal[kept])
    fixed = np.flatnonzero(domains.binary & (domains.lower == domains.upper))
    first = np.concatenate([y, negate(y), literal(fixed, domains.lower[fixed] > 0)])
    second = np.concatenate([negate(same), same, np.full(len(fixed), FALSE)])
    return literals_under_clauses(literal_count(mip.cols), first, second)


def _complementary(arcs: Arcs, canonical: Ints) -> Disjunctions:
    """The pairs of opposite arcs whose literals are each other's negation."""
    forward = arcs[arcs.tail < arcs.head]
    opposite = find(forward.reversed().keys(), arcs.keys())
    forward, backward = forward[opposite >= 0], arcs[opposite[opposite >= 0]]
    kept = canonical[forward.literal] == negate(canonical[backward.literal])
    return Disjunctions(forward[kept], backward[kept])


def _machine(columns: Ints, pairs: PairTables, domains: Domains) -> Machine:
    """All columns are start times or all are completion times, whichever the gaps suggest."""
    gaps = np.where(pairs.disjunctive, pairs.open_gap, pairs.fixed_gap)
    w = np.where(np.isfinite(gaps), gaps, np.inf)
    zero = np.zeros(len(columns))
    if _distinct_per_row(w) < _distinct_per_row(w.T):
        least = w.min(axis=1)
        offsets = Offsets(np.where(np.isfinite(least), least, 0.0), zero)
    else:
        least = w.min(axis=0)
        only_first = np.maximum(domains.lower[columns], 0.0)
        offsets = Offsets(zero, np.where(np.isfinite(least), least, only_first))
    order = np.where(pairs.disjunctive, pairs.literal, constants(leads(pairs.fixed_gap)))
    machine = machine_of(columns, offsets, order, w, domains)
    return replace(machine, setups=np.where(order == FALSE, 0.0, machine.setups))


def _distinct_per_row(w: Floats) -> int:
    ordered = np.sort(w, axis=1)
    repeats = (ordered[:, 1:] == ordered[:, :-1]) & np.isfinite(ordered[:, 1:])
    return int(np.isfinite(ordered).sum() - repeats.sum())
