"""Triangle clique cuts (Pessoa, Uchoa, Poggi de Aragão and Rodrigues).

Among three jobs, two arcs can both be in a schedule only as (i, j, t) and (j, k, t + p_j). For a
set I of arcs among the three that has no such pair,

    sum of x over I <= 1.

Each arc has one such successor, so the arcs form chains that go round the triangle. The best I
takes a heaviest set of non-adjacent arcs from each chain.
"""

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.parallel_tardiness.cuts.table import Cuts, pair_bit
from smsbench.problems.parallel_tardiness.point import Point

# Arcs outside the point weigh this much, so that I is maximal and pricing cannot sidestep it.
_FILLER = 1e-9
_TRIALS_PER_CUT = 3


def separate(point: Point, most: int, random: np.random.Generator) -> Cuts:
    grid = point.grid
    triples = _heavy_triples(point, _TRIALS_PER_CUT * most)
    inner, weights = _cliques(*point.arcs, point.x, grid.p, triples, grid.horizon)
    best = np.argsort(-weights)[: min(most, (weights > 1).sum())]
    place = np.zeros((len(best), grid.n + 1), dtype=np.int8)
    place[np.arange(len(best))[:, None], triples[best]] = (1, 2, 3)
    nothing = np.zeros((len(best), grid.horizon + 1))
    return Cuts(place, nothing, nothing, inner[best], np.full(len(best), -1.0))


def _heavy_triples(point: Point, most: int) -> Ints:
    """Those whose arcs add up to more than 1, the heaviest first."""
    n = point.grid.n
    flow = np.zeros((n + 1, n + 1))
    np.add.at(flow, (point.arcs.before, point.arcs.after), point.x)
    between = (flow + flow.T)[:n, :n]
    i, j = np.nonzero(np.triu(between > 1 / 3))
    totals = between[i, j, None] + between[i] + between[j]
    pair, k = np.nonzero(totals > 1 + 1e-6)
    is_triple = (k != i[pair]) & (k != j[pair])
    pair, k = pair[is_triple], k[is_triple]
    triples, firsts = np.unique(np.sort([i[pair], j[pair], k], axis=0).T, True, axis=0)
    return np.ascontiguousarray(triples[np.argsort(-totals[pair, k][firsts])[:most]])


@compiled(
    "Tuple((i2[:, ::1], f8[::1]))(i8[::1], i8[::1], i8[::1], f8[::1], i8[::1], i8[:, ::1], i8)"
)
def _cliques(
    before: Ints, after: Ints, time: Ints, x: Floats, p: Ints, triples: Ints, horizon: int
) -> tuple[NDArray[np.int16], Floats]:
    """For each triple the heaviest I, as `Cuts.inner` has it, and its weight."""
    inner, weights = np.zeros((len(triples), horizon + 1), np.int16), np.zeros(len(triples))
    for c in range(len(triples)):
        place = np.zeros(len(p), np.int64)
        for i in range(3):
            place[triples[c, i]] = i + 1
        for turn in (1, 2):  # the two ways round; arc [t, i] leads from place i to i + turn
            value = np.zeros((horizon + 1, 3))
            for e in range(len(x)):
                i, j = place[before[e]] - 1, place[after[e]] - 1
                if i >= 0 and j == (i + turn) % 3:
                    value[time[e], i] = x[e]
            # What the chain from an arc on gains if that arc may be taken.
            gain = np.zeros((horizon + 1, 3))
            for t in range(horizon, -1, -1):
                for i in range(3):
                    j = (i + turn) % 3
                    end = t + p[triples[c, j]]
                    lost = gain[end, j] if end <= horizon else 0.0
                    gain[t, i] = max(value[t, i] + _FILLER - lost, 0.0)
            is_blocked = np.zeros((horizon + 1, 3), np.bool_)
            for t in range(horizon + 1):
                for i in range(3):
                    j = (i + turn) % 3
                    end = t + p[triples[c, j]]
                    if gain[t, i] > 0 and not is_blocked[t, i] and end <= horizon:
                        inner[c, t] |= pair_bit(i + 1, j + 1)
                        weights[c] += value[t, i]
                        is_blocked[end, j] = True
    return inner, weights
