"""Columns such as the makespan, which precede or follow most jobs of a machine."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.recognition.arcs import Arcs
from smsbench.recognition.longest_paths import PathFinder
from smsbench.recognition.transitive_closure import most_steps
from smsbench.structure.machine import Anchor

_CANDIDATES = 8
_ANCHORS_PER_MACHINE = 2


@dataclass(frozen=True)
class Reach:
    """x[c] - x[column] >= lag[c] for every column c; the lag is -inf where there is no path."""

    column: int
    lag: Floats


def candidate_reaches(precedences: Arcs, cost: Floats, nodes: int) -> list[Reach]:
    """The paths from a few columns where the graph fans out, those with a cost first.

    Reversed arcs give the columns where it fans in.
    """
    degree = np.bincount(precedences.tail, minlength=nodes)[: len(cost)]
    columns = np.flatnonzero(degree > 1)
    if len(columns) == 0:
        return []
    finder = PathFinder(precedences, nodes)
    reaches = []
    for column in columns[np.lexsort((-degree[columns], cost[columns] == 0))[:_CANDIDATES]]:
        paths = finder.search(np.array([column]), np.zeros(1), most_steps(precedences))
        lag = np.full(nodes, -np.inf)
        lag[paths.nodes] = paths.lengths
        reaches.append(Reach(int(column), lag))
    return reaches


def anchors_of(
    tasks: Ints, columns: Ints, margins: Floats, reaches: list[Reach]
) -> tuple[Anchor, ...]:
    """`margins` is how far each job's interval extends from its column towards the anchor."""
    anchors = [
        Anchor(reach.column, reach.lag[tasks] - margins)
        for reach in reaches
        if reach.column not in columns and 2 * np.isfinite(reach.lag[tasks]).sum() > len(columns)
    ]
    return tuple(anchors[:_ANCHORS_PER_MACHINE])
