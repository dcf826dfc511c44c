"""Choose the sequences that the search rearranges."""

import math

import numpy as np

from smsbench.arrays import find
from smsbench.recognition import Machine
from smsbench.recognition.arcs import Disjunctions
from smsbench.recognition.create_machines import default_machine
from smsbench.recognition.find_cliques import machine_cliques
from smsbench.recognition.pair_graph import PairGraph
from smsbench.recognition.result import Network
from smsbench.recognition.stopwatch import Stopwatch
from smsbench.structure.literals import FALSE, is_constant, negate

_NEGLIGIBLE_SHARE = 0.1


def sequences_to_search(machines: tuple[Machine, ...], network: Network) -> list[Machine]:
    """Machines, and one of two jobs for each disjunction that none of them holds.

    A machine in which one binary orders several pairs is taken apart, as no job of it can move
    alone. Its pairs that merely keep two times from coinciding are not searched: they would block
    most moves, and any schedule settles them at little cost. The others may form smaller machines.
    """
    whole = [machine for machine in machines if _jobs_move_alone(machine)]
    loose = _not_held(network.disjunctions, whole)
    if len(whole) < len(machines) and len(loose):
        width = loose.forward.gap + loose.backward.gap
        wide = width >= _NEGLIGIBLE_SHARE * np.average(width, weights=width)
        loose = Disjunctions(loose.forward[wide], loose.backward[wide])
        graph = PairGraph(network.precedences[:0], loose, len(network.domains.lower))
        for columns in machine_cliques(graph, Stopwatch(math.inf))[0]:
            machine = default_machine(columns, graph.tables(columns), network.domains)
            if machine is not None and _jobs_move_alone(machine):
                whole.append(machine)
        loose = _not_held(loose, whole)
    return whole + [_pair(loose, k) for k in range(len(loose))]


def _not_held(disjunctions: Disjunctions, machines: list[Machine]) -> Disjunctions:
    loose = np.ones(len(disjunctions), dtype=bool)
    keys = disjunctions.forward.keys()
    for machine in machines:
        held = find((machine.columns[:, None] << 32 | machine.columns).ravel(), keys)
        loose[held[held >= 0]] = False
    return Disjunctions(disjunctions.forward[loose], disjunctions.backward[loose])


def _jobs_move_alone(machine: Machine) -> bool:
    literals = machine.order[~is_constant(machine.order)]
    return len(np.unique(literals)) == len(literals)


def _pair(disjunctions: Disjunctions, k: int) -> Machine:
    forward, backward = disjunctions.forward, disjunctions.backward
    literal = forward.literal[k]
    return Machine(
        columns=np.array([forward.tail[k], forward.head[k]]),
        offsets=np.array([0.0, (forward.gap[k] - backward.gap[k]) / 2]),
        lengths=np.full(2, (forward.gap[k] + backward.gap[k]) / 2),
        releases=np.full(2, -np.inf),
        deadlines=np.full(2, np.inf),
        order=np.array([[FALSE, literal], [negate(literal), FALSE]]),
        setups=np.zeros((2, 2)),
    )
