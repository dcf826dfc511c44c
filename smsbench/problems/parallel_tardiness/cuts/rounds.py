"""One round of separation: all families on one point."""

import numpy as np

from smsbench.arrays import Ints
from smsbench.problems.contract import Search
from smsbench.problems.parallel_tardiness.cuts import capacity, overload, triangle
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.point import Point

FAMILIES = {
    "capacity": capacity.separate,
    "overload": overload.separate,
    "triangle": triangle.separate,
}
_MOST_CANDIDATES = 100
_MOST_CELLS = 1_000_000  # candidates times periods
_MOST_ADDED = 20  # of each family
_LEAST_VIOLATION = 0.02
_MOST_COSINE = 0.9


def separate(point: Point, search: Search, random: np.random.Generator) -> Cuts:
    grid = point.grid
    found = Cuts.none(grid.n, grid.horizon)
    most = min(_MOST_CANDIDATES, _MOST_CELLS // grid.horizon)
    for name, family in FAMILIES.items():
        if most and search.uses(name) and not search.is_out_of_time:
            began = search.seconds
            with search.timed("cut"):
                candidates = family(point, most, random)
                chosen = _violated_and_unlike(candidates, point)
                found = found.joined(candidates.only(chosen))
            search.count_cuts(name, candidates.size, len(chosen), search.seconds - began)
    return found


def _violated_and_unlike(cuts: Cuts, point: Point) -> Ints:
    """Cuts that are nearly parallel on the point's arcs slow the LP down and gain nothing."""
    arcs = len(point.x)
    rows = cuts.sums(point.arcs, np.arange(arcs), arcs)
    violations = cuts.sides - rows @ point.x
    rows *= np.sqrt(point.x)
    rows /= np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9)
    chosen: list[int] = []
    for k in np.argsort(-violations).tolist():
        if violations[k] < _LEAST_VIOLATION or len(chosen) == _MOST_ADDED:
            break
        if (rows[chosen] @ rows[k] < _MOST_COSINE).all():
            chosen.append(k)
    return np.array(chosen, dtype=np.int64)
