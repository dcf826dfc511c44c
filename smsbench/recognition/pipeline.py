"""The five phases in the order that each profile needs."""

import importlib
import math
import sys
from dataclasses import dataclass, field, replace

import numpy as np

from smsbench import registry
from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.recognition.anchors import Reach, anchors_of, candidate_reaches
from smsbench.recognition.bare import bare_structure
from smsbench.recognition.check_binaries import check_binaries
from smsbench.recognition.construct_graphs import Graphs, construct_graphs
from smsbench.recognition.create_machines import (
    default_machine,
    passes_thesis_filter,
    thesis_machine,
)
from smsbench.recognition.find_cliques import MIN_JOBS, all_maximal_cliques, machine_cliques
from smsbench.recognition.pair_graph import PairGraph
from smsbench.recognition.profile import Profile
from smsbench.recognition.result import PHASES, Network, Recognition
from smsbench.recognition.stopwatch import OutOfTimeError, Stopwatch
from smsbench.recognition.transitive_closure import ClosureBudget, close, propagate_bounds
from smsbench.structure.machine import Machine

# The thesis profile is bounded by memory alone: these keep it under 2 GB.
_THESIS_CLOSURE = ClosureBudget(arcs=20_000_000, steps=sys.maxsize)
_THESIS_MOST_MACHINES = 20_000
_THESIS_MOST_PAIRS = 2_000_000


@dataclass
class _Tally:
    """Filled as the phases go, so that a time-out keeps what was found."""

    machines: list[Machine] = field(default_factory=list)
    subproblems: int = 0
    max_jobs: int = 0
    filtered_subproblems: int = 0
    filtered_max_jobs: int = 0
    truncated: bool = False
    network: Network | None = None

    def count(self, jobs: int, *, passes_filter: bool) -> None:
        self.subproblems += 1
        self.max_jobs = max(self.max_jobs, jobs)
        if passes_filter:
            self.filtered_subproblems += 1
            self.filtered_max_jobs = max(self.filtered_max_jobs, jobs)


def load_kernels() -> None:
    """Compile or load the numba code. Recognition does so itself, off the clock, on first need."""
    importlib.import_module("smsbench.recognition.longest_paths")


def recognize(
    mip: Mip, profile: str = "default", time_limit: float = math.inf, *, count_all: bool = True
) -> Recognition:
    """The machines in a model. At the time limit, those found so far.

    The thesis profile goes on counting cliques when it holds as many machines as it may, which
    can take for ever. A caller who needs only the machines turns `count_all` off.
    """
    registry.require_choice("profile", profile, registry.PROFILES)
    stopwatch, tally, timed_out = Stopwatch(time_limit), _Tally(), False
    try:
        with stopwatch.phase("cg"):
            graphs = construct_graphs(mip, Profile(profile))
        if profile == Profile.THESIS:
            _run_thesis(graphs, stopwatch, tally, count_all)
        else:
            _run_default(graphs, mip.cost, stopwatch, tally)
    except OutOfTimeError:
        timed_out = True
    phases = stopwatch.seconds if timed_out else PHASES
    return Recognition(
        machines=tuple(sorted(tally.machines, key=lambda m: (-len(m), m.columns.tolist()))),
        subproblems=tally.subproblems,
        max_jobs=tally.max_jobs or None,
        filtered_subproblems=tally.filtered_subproblems,
        filtered_max_jobs=tally.filtered_max_jobs or None,
        truncated=tally.truncated or timed_out,
        timed_out=timed_out,
        seconds={phase: stopwatch.seconds.get(phase, 0.0) for phase in phases},
        structure=bare_structure(mip, tally.machines, tally.network),
        network=tally.network if tally.machines else None,
    )


def _run_default(graphs: Graphs, cost: Floats, stopwatch: Stopwatch, tally: _Tally) -> None:
    """CB comes first: without a disjunction there is no machine, and nothing to close."""
    size = len(graphs.domains.lower)
    with stopwatch.phase("cb"):
        disjunctions = check_binaries(graphs, Profile.DEFAULT)
    if len(disjunctions) < MIN_JOBS - 1:
        return
    if len(graphs.precedences):
        load_kernels()
    with stopwatch.phase("tc"):
        allowance = 1_000_000 + 10 * (len(graphs.precedences) + len(disjunctions))
        budget = ClosureBudget(arcs=allowance, steps=20 * allowance)
        closure = close(graphs.precedences, disjunctions.columns(), size, budget, stopwatch)
        domains = propagate_bounds(graphs.precedences, graphs.domains)
        before = candidate_reaches(graphs.precedences, cost)
        after = candidate_reaches(graphs.precedences.reversed(), cost)
        tally.network = Network(domains, graphs.precedences, disjunctions)
    with stopwatch.phase("fc"):
        graph = PairGraph(closure.arcs, disjunctions, size)
        cliques, over_budget = machine_cliques(graph, stopwatch)
        tally.truncated = closure.truncated or over_budget
    with stopwatch.phase("cm"):
        seen = set()  # two cliques can shrink to the same jobs
        for columns in cliques:
            stopwatch.check()
            machine = default_machine(columns, graph.tables(columns), domains)
            if machine is not None and machine.columns.tobytes() not in seen:
                seen.add(machine.columns.tobytes())
                tally.machines.append(_anchored(machine, before, after))
                tally.count(len(machine), passes_filter=True)


def _anchored(machine: Machine, before: list[Reach], after: list[Reach]) -> Machine:
    return replace(
        machine,
        predecessors=anchors_of(machine.columns, machine.offsets, before),
        successors=anchors_of(machine.columns, machine.lengths - machine.offsets, after),
    )


def _run_thesis(graphs: Graphs, stopwatch: Stopwatch, tally: _Tally, count_all: bool) -> None:
    """FC and CM take turns, clique by clique, so that the cliques are never all in memory."""
    size = len(graphs.domains.lower)
    if len(graphs.precedences):
        load_kernels()
    with stopwatch.phase("tc"):
        closure = close(graphs.precedences, np.arange(size), size, _THESIS_CLOSURE, stopwatch)
        tally.truncated = closure.truncated
    with stopwatch.phase("cb"):
        disjunctions = check_binaries(graphs, Profile.THESIS)
    with stopwatch.phase("fc"):
        graph = PairGraph(closure.arcs, disjunctions, size)
        cliques = all_maximal_cliques(graph, stopwatch)
    room = _THESIS_MOST_PAIRS + 4 * len(disjunctions)
    while True:
        with stopwatch.phase("fc"):
            columns = next(cliques, None)
        if columns is None:
            return
        if len(columns) < MIN_JOBS:
            tally.count(len(columns), passes_filter=False)
            continue
        with stopwatch.phase("cm"):
            machine = thesis_machine(columns, graph.tables(columns), graphs.domains)
            passes = passes_thesis_filter(machine)
        tally.count(len(machine), passes_filter=passes)
        if not passes:
            continue
        room -= len(machine) ** 2
        if room >= 0 and len(tally.machines) < _THESIS_MOST_MACHINES:
            tally.machines.append(machine)
            continue
        tally.truncated = True
        if not count_all:
            return
