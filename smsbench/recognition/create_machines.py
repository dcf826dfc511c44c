"""Phase CM: give a clique its lengths, windows and orders."""

from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.recognition.domains import Domains
from smsbench.recognition.find_cliques import MIN_JOBS
from smsbench.recognition.offsets import Offsets, fit_offsets
from smsbench.recognition.pair_graph import PairTables
from smsbench.structure.literals import FALSE, TRUE, is_constant
from smsbench.structure.machine import MIN_LENGTH, Machine


def default_machine(columns: Ints, pairs: PairTables, domains: Domains) -> Machine | None:
    """The jobs that get a positive length and keep a disjunction, if three or more are left."""
    order, w = _orders_and_gaps(pairs)
    disjunctive = pairs.disjunctive
    jobs = np.arange(len(columns))
    while True:
        jobs = jobs[disjunctive[np.ix_(jobs, jobs)].any(axis=1)]
        if len(jobs) < MIN_JOBS:
            return None
        among = np.ix_(jobs, jobs)
        offsets = fit_offsets(w[among], disjunctive[among])
        short = np.count_nonzero(offsets.lengths < MIN_LENGTH)
        if short == 0:
            machine = _machine(columns[jobs], offsets, order[among], w[among], domains)
            forced = np.triu(pairs.disjunctive & is_constant(order))
            settled = np.column_stack([pairs.literal[forced], order[forced]])
            return replace(machine, equal_literals=np.vstack([pairs.equal_literals, settled]))
        # One bad job can shorten good ones, so only the worse half goes before the next fit.
        jobs = np.delete(jobs, np.argsort(offsets.lengths, kind="stable")[: (short + 1) // 2])


def thesis_machine(columns: Ints, pairs: PairTables, domains: Domains) -> Machine:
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
    order = np.where(pairs.disjunctive, pairs.literal, _constants(_leads(pairs.fixed_gap)))
    return _machine(columns, offsets, order, w, domains)


def passes_thesis_filter(machine: Machine) -> bool:
    timed = (machine.lengths > 0).any() or (machine.releases > 0).any()
    return len(machine) >= MIN_JOBS and bool(timed)


def _orders_and_gaps(pairs: PairTables) -> tuple[Ints, Floats]:
    """The order literals, and the gap of each possible order; infinite for the others."""
    # A precedence that contradicts one arc of a disjunction forces the other arc.
    forced = pairs.fixed_gap + pairs.open_gap.T >= MIN_LENGTH
    still_open = pairs.disjunctive & ~forced & ~forced.T
    before = _leads(np.where(pairs.disjunctive & ~forced, -np.inf, pairs.fixed_gap))
    # The arc that is ruled out stays in w: it caps a job that can only be first or last.
    w = np.where(pairs.disjunctive | before, np.maximum(pairs.fixed_gap, pairs.open_gap), np.inf)
    return np.where(still_open, pairs.literal, _constants(before)), w


def _leads(gap: Floats) -> Bools:
    """Which way a fixed pair runs. With arcs both ways, the larger gap decides."""
    ties = np.triu((gap == gap.T) & np.isfinite(gap), 1)
    return np.asarray((gap > gap.T) | ties)


def _constants(before: Bools) -> Ints:
    return np.where(before, TRUE, FALSE)


def _distinct_per_row(w: Floats) -> int:
    ordered = np.sort(w, axis=1)
    repeats = (ordered[:, 1:] == ordered[:, :-1]) & np.isfinite(ordered[:, 1:])
    return int(np.isfinite(ordered).sum() - repeats.sum())


def _machine(columns: Ints, offsets: Offsets, order: Ints, w: Floats, domains: Domains) -> Machine:
    return Machine(
        columns=columns,
        offsets=offsets.b + 0.0,
        lengths=offsets.lengths,
        releases=domains.lower[columns] - offsets.b,
        deadlines=domains.upper[columns] + offsets.a,
        order=order,
        setups=np.where(order == FALSE, 0.0, np.maximum(w - offsets.a[:, None] - offsets.b, 0)),
    )
