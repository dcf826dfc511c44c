"""The five phases in the order that the default profile needs."""

import math
from collections.abc import Callable

import numpy as np

from smsbench import registry
from smsbench.arrays import Bools, Ints
from smsbench.mip import Mip
from smsbench.recognition.bare import bare_structure
from smsbench.recognition.check_binaries import check_binaries
from smsbench.recognition.construct_graphs import construct_graphs
from smsbench.recognition.describe import Parts, describe
from smsbench.recognition.domains import Domains, column_domains
from smsbench.recognition.find_cliques import machine_cliques
from smsbench.recognition.linear import has_switched_difference
from smsbench.recognition.longest_paths import search_for
from smsbench.recognition.pair_graph import PairGraph
from smsbench.recognition.rectangles import find_rectangles
from smsbench.recognition.result import PHASES, Recognition, Tally
from smsbench.recognition.shop_floor import ShopFloor
from smsbench.recognition.stopwatch import OutOfTimeError, Stopwatch
from smsbench.recognition.successors import propose_tours
from smsbench.recognition.tables import marked
from smsbench.recognition.task_graph import LagGraph, Vertices
from smsbench.recognition.thesis import run_thesis
from smsbench.structure.literals import column_of


def recognize(
    mip: Mip,
    profile: str = "default",
    time_limit: float = math.inf,
    *,
    count_all: bool = True,
    should_stop: Callable[[], bool] = lambda: False,
) -> Recognition:
    """The structure of a model. At the time limit, the machines found so far.

    The thesis profile goes on counting cliques when it holds as many machines as it may, which
    can take for ever. A caller who needs only the machines turns `count_all` off.
    """
    registry.require_choice("profile", profile, registry.PROFILES)
    stopwatch, tally, timed_out = Stopwatch(time_limit, should_stop), Tally(), False
    try:
        if profile == "thesis":
            run_thesis(mip, stopwatch, tally, count_all)
        else:
            _run_default(mip, stopwatch, tally)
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
        structure=tally.structure or bare_structure(mip, tally.machines),
        is_paid=mip.cost != 0,
    )


def _run_default(mip: Mip, stopwatch: Stopwatch, tally: Tally) -> None:
    """CB comes before TC: it says which tasks there are to close the graph between."""
    size = mip.cols
    with stopwatch.phase("cg"):
        declared = column_domains(mip)
        if not has_switched_difference(mip, declared):
            return
        graphs = construct_graphs(mip, declared)
        if not (graphs.sides.is_arc & (graphs.sides.size > 0)).any():
            return
    with stopwatch.phase("cb"):
        exclusions, separations = check_binaries(graphs)
        vertices = Vertices(exclusions, size)
        disjunctions = vertices.disjunctions(exclusions)
        is_flag, orders = graphs.ledger.is_flag, column_of(exclusions.order).ravel()
        is_taken = np.repeat(np.append(True, marked(size, orders) | is_flag), 2)
        tours = propose_tours(graphs.sides, is_taken, size)
        if not (len(disjunctions) or len(separations) or tours):
            return
    with stopwatch.phase("tc"):
        lags = LagGraph(graphs, vertices)
    search_for(len(lags.arcs))
    with stopwatch.phase("tc"):
        closed = lags.close(disjunctions, stopwatch)
        domains = _proved_bounds(declared, closed.domains, is_flag)
    with stopwatch.phase("fc"):
        graph = PairGraph(closed.arcs, disjunctions, len(vertices))
        cliques, over_budget = _cliques(graph, size, stopwatch)
        tally.truncated = closed.truncated or over_budget
        rectangles = list(find_rectangles(separations, domains, stopwatch))
        proofs = (tour.prove(graphs.sides, lags.precedences, domains) for tour in tours)
        paths = [each for each in proofs if each is not None]
    with stopwatch.phase("cm"):
        floor = ShopFloor(graph, vertices, closed)
        for tasks in cliques:
            stopwatch.check()
            if (machine := floor.add(tasks)) is not None and not machine.has_optional_tasks:
                tally.machines.append(machine)
                tally.count(len(machine), passes_filter=True)
        # Lone pairs occur in all kinds of models, and count only if they are all there is.
        is_large = bool(floor.machines or paths or rectangles)
        if not is_large and graphs.ledger.is_doubted.any():
            return
        on_axes = np.concatenate([orders[:0], *(each.columns for each in rectangles)])
        demands, is_cut_short = floor.cover(exclusions[~np.isin(orders[::2], on_axes)])
        if not (is_large or floor.machines):
            return
        parts = Parts(
            machines=floor.machines,
            paths=paths,
            rectangles=rectangles,
            demands=demands,
            orders=np.append(orders, on_axes),
            through=column_of(exclusions.through),
            domains=domains,
        )
        structure, over_budget = describe(mip, graphs, parts, stopwatch)
        if is_large or structure.complete:
            tally.structure = structure
            tally.truncated |= over_budget or is_cut_short


def _proved_bounds(declared: Domains, found: Domains, is_flag: Bools) -> Domains:
    """A flag's bounds hold only once it is rounded, so it keeps those of the model."""
    lower = np.maximum(declared.lower, found.lower[: len(is_flag)])
    upper = np.minimum(declared.upper, found.upper[: len(is_flag)])
    lower[is_flag], upper[is_flag] = declared.lower[is_flag], declared.upper[is_flag]
    return Domains(lower, upper, declared.binary)


def _cliques(graph: PairGraph, sure: int, stopwatch: Stopwatch) -> tuple[list[Ints], bool]:
    """Those with optional tasks, then those among the `sure` vertices, which are sought apart."""
    edges, disjunctive = graph.edges(), graph.disjunctive_edges()
    cliques, is_over = machine_cliques(edges, disjunctive, stopwatch)
    if edges.shape[0] == sure:
        return cliques, is_over
    more, is_also_over = machine_cliques(edges[:sure, :sure], disjunctive[:sure, :sure], stopwatch)
    return [tasks for tasks in cliques if tasks[-1] >= sure] + more, is_over or is_also_over
