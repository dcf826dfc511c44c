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

_NOISE = 1e-10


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
            machine = machine_of(columns[jobs], offsets, order[among], w[among], domains)
            forced = np.triu(pairs.disjunctive & is_constant(order))
            settled = np.column_stack([pairs.literal[forced], order[forced]])
            return replace(machine, equal_literals=np.vstack([pairs.equal_literals, settled]))
        # One bad job can shorten good ones, so only the worse half goes before the next fit.
        jobs = np.delete(jobs, np.argsort(offsets.lengths, kind="stable")[: (short + 1) // 2])


def _orders_and_gaps(pairs: PairTables) -> tuple[Ints, Floats]:
    """The order literals, and the gap of each possible order; infinite for the others."""
    # A precedence that contradicts one arc of a disjunction forces the other arc.
    forced = pairs.fixed_gap + pairs.open_gap.T >= MIN_LENGTH
    still_open = pairs.disjunctive & ~forced & ~forced.T
    before = leads(np.where(pairs.disjunctive & ~forced, -np.inf, pairs.fixed_gap))
    # The arc that is ruled out stays in w: it caps a job that can only be first or last.
    w = np.where(pairs.disjunctive | before, np.maximum(pairs.fixed_gap, pairs.open_gap), np.inf)
    return np.where(still_open, pairs.literal, constants(before)), w


def leads(gap: Floats) -> Bools:
    """Which way a fixed pair runs. With arcs both ways, the larger gap decides."""
    ties = np.triu((gap == gap.T) & np.isfinite(gap), 1)
    return np.asarray((gap > gap.T) | ties)


def constants(before: Bools) -> Ints:
    return np.where(before, TRUE, FALSE)


def machine_of(
    columns: Ints, offsets: Offsets, order: Ints, w: Floats, domains: Domains
) -> Machine:
    setups = w - offsets.a[:, None] - offsets.b
    return Machine(
        columns=columns,
        offsets=offsets.b + 0.0,
        lengths=offsets.lengths,
        releases=domains.lower[columns] - offsets.b,
        deadlines=domains.upper[columns] + offsets.a,
        order=order,
        setups=np.where(np.isfinite(w) & (setups > _NOISE), setups, 0.0),
    )
