"""Phase TC: close the precedence digraph, and carry bounds along it."""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.recognition.arcs import Arcs
from smsbench.recognition.domains import Domains
from smsbench.recognition.longest_paths import PathFinder
from smsbench.recognition.stopwatch import Stopwatch

# A search needs one step per arc outside cycles. A positive cycle would never let it end.
_STEPS_PER_ARC = 200


@dataclass(frozen=True)
class ClosureBudget:
    arcs: int
    steps: int


@dataclass(frozen=True)
class Closure:
    """Sorted arcs with the longest path as gap; `truncated` if some are missing or too short."""

    arcs: Arcs
    truncated: bool


def close(
    precedences: Arcs, among: Ints, size: int, budget: ClosureBudget, stopwatch: Stopwatch
) -> Closure:
    """The paths between the columns `among`. Past the budget, columns keep their direct arcs."""
    if len(precedences) == 0:
        return Closure(precedences, truncated=False)
    finder = PathFinder(precedences, size)
    wanted = np.zeros(size, dtype=bool)
    wanted[among] = True
    origins = np.unique(precedences.tail[wanted[precedences.tail]])
    direct = precedences[wanted[precedences.tail] & wanted[precedences.head]]
    heads, gaps = [], []
    arcs_left, steps_left, complete = budget.arcs, budget.steps, True
    for origin in origins[:, None]:
        stopwatch.check()
        paths = finder.search(origin, np.zeros(1), min(steps_left, most_steps(precedences)))
        keep = wanted[paths.nodes] & (paths.nodes != origin)
        heads.append(paths.nodes[keep])
        gaps.append(paths.lengths[keep])
        arcs_left -= len(heads[-1])
        steps_left -= paths.steps
        if arcs_left < 0 or not paths.complete:
            complete = False
            break
    if not heads:
        return Closure(direct, truncated=False)
    searched = origins[: len(heads)]
    tails = np.repeat(searched, [len(reached) for reached in heads])
    arcs = Arcs.fixed(tails, np.concatenate(heads), np.concatenate(gaps))
    return Closure(arcs if complete else arcs + direct[direct.tail > searched[-1]], not complete)


def propagate_bounds(precedences: Arcs, domains: Domains) -> Domains:
    """Heads and tails: a column lies behind its predecessors' bounds and before its successors'."""
    if len(precedences) == 0:
        return domains
    return replace(
        domains,
        lower=_pushed_forward(precedences, domains.lower),
        upper=-_pushed_forward(precedences.reversed(), -domains.upper),
    )


def _pushed_forward(arcs: Arcs, lower: Floats) -> Floats:
    origins = np.unique(arcs.tail[np.isfinite(lower[arcs.tail])])
    paths = PathFinder(arcs, len(lower)).search(origins, lower[origins], most_steps(arcs))
    pushed = lower.copy()
    pushed[paths.nodes] = np.maximum(lower[paths.nodes], paths.lengths)
    return pushed


def most_steps(arcs: Arcs) -> int:
    return _STEPS_PER_ARC * len(arcs)
