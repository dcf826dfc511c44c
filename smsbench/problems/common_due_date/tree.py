"""Depth-first branch and bound on the jobs' sides, which can be paused at any step."""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.common_due_date import convex, dominance
from smsbench.problems.common_due_date.costs import (
    EARLY,
    FREE,
    TARDY,
    Jobs,
    Sides,
    cutoff,
    priced,
    weight,
)
from smsbench.problems.common_due_date.dominance import CONFLICT

NODE_PRECISION = 0.05
_MOST_JOBS_FOR_SWAPS = 300  # one round of the swap rule takes cubic time


class Pruning(NamedTuple):
    bound: bool
    insert: bool
    swap: bool
    twins: bool


class Path(NamedTuple):
    """The way from the root to the present node.

    By job: `sides`, the convex relaxation's `point`, and the deepest branching at which the job
    was free. By depth: the job branched on, its side that is yet to be tried (`FREE` for none),
    and the node's bound.
    """

    sides: Sides
    point: Floats
    free_at: Ints
    branched: Ints
    untried: Sides
    bounds: Floats


class Tree:
    """Looks for partitions that cost less than `best_cost`, and leaves the last one in `best`."""

    def __init__(self, jobs: Jobs, rules: Pruning, point: Floats, best_cost: float) -> None:
        n = len(point)
        self.jobs, self.rules = jobs, rules
        self.best, self.best_cost = np.zeros(n), best_cost
        self.nodes, self._depth = 1, 0
        self._path = Path(
            sides=np.full(n, FREE, dtype=np.int8),
            point=point.copy(),
            free_at=np.full(n, -1),
            branched=np.zeros(n, dtype=np.int64),
            untried=np.full(n, FREE, dtype=np.int8),
            bounds=np.zeros(n + 1),
        )

    @property
    def is_exhausted(self) -> bool:
        return self._depth < 0

    @property
    def bound(self) -> float:
        """No partition of these jobs is both optimal and cheaper than this."""
        if self.is_exhausted:
            return self.best_cost
        is_open = np.append(self._path.untried[: self._depth] != FREE, True)
        return min(float(self._path.bounds[: self._depth + 1][is_open].min()), self.best_cost)

    def advance(self, steps: int) -> None:
        """A step is one round of the rules, and a branching if they decide nothing."""
        self._depth, self.best_cost, nodes = _advance(
            self.jobs, self.rules, self._path, self._depth, self.best, self.best_cost, steps
        )
        self.nodes += nodes


@compiled()
def tighten(
    jobs: Jobs, rules: Pruning, sides: Sides, point: Floats, best_cost: float
) -> tuple[int, float]:
    """Apply the rules, cheapest first, until one decides a job. Returns its answer and a bound."""
    d = dominance.move_ranges(jobs, sides)
    decided, bound = 0, 0.0
    if rules.insert:
        decided = dominance.fix_by_inserts(sides, d)
    if rules.bound and not decided:
        limit = cutoff(jobs, best_cost)
        tangent = convex.descend(jobs, sides, point, limit, NODE_PRECISION)
        bound = tangent.bound
        decided = CONFLICT if bound > limit else convex.fix_by_slope(sides, tangent, limit)
    if rules.swap and not decided and len(sides) <= _MOST_JOBS_FOR_SWAPS:
        decided = dominance.fix_by_swaps(jobs, sides, d)
    return decided, bound


@compiled()
def _advance(
    jobs: Jobs, rules: Pruning, path: Path, depth: int, best: Floats, best_cost: float, steps: int
) -> tuple[int, float, int]:
    nodes = 0
    for _ in range(steps):
        if depth < 0:
            break
        decided, bound = tighten(jobs, rules, path.sides, path.point, best_cost)
        path.bounds[depth] = max(path.bounds[depth], bound)
        if decided > 0:
            continue
        u = -1
        if decided != CONFLICT:
            best_cost = _try_rounding(jobs, path, best, best_cost)
            u = _branching_job(jobs, rules, path)
        if u >= 0:
            side = _branch(path, depth, u)
        else:
            depth = _backtrack(path, depth, cutoff(jobs, best_cost))
            if depth < 0:
                break
            u, side = path.branched[depth], path.untried[depth]
            path.untried[depth] = FREE
        _place(jobs, rules, path.sides, u, side)
        path.bounds[depth + 1] = path.bounds[depth]
        depth += 1
        nodes += 1
    return depth, best_cost, nodes


@compiled()
def _try_rounding(jobs: Jobs, path: Path, best: Floats, best_cost: float) -> float:
    """At a leaf, this prices the leaf's partition."""
    x = np.empty(len(best))
    for j in range(len(x)):
        x[j] = path.sides[j] == EARLY or (path.sides[j] == FREE and path.point[j] > 0.5)
    cost = priced(jobs, x)[0]
    if cost >= best_cost:
        return best_cost
    for j in range(len(x)):
        best[j] = x[j]
    return cost


@compiled()
def _branching_job(jobs: Jobs, rules: Pruning, path: Path) -> int:
    """The free job that most affects the others, weighted by how fractional it is; -1 for none."""
    d = dominance.move_ranges(jobs, path.sides)
    chosen, highest = -1, -1.0
    for j in range(len(path.sides)):
        score = d.most[j] - d.least[j] + weight(jobs, j, j)
        if rules.bound:
            score *= 0.01 + path.point[j] * (1 - path.point[j])
        if path.sides[j] == FREE and score > highest:
            chosen, highest = j, score
    return chosen


@compiled(allocates=False)
def _branch(path: Path, depth: int, u: int) -> int:
    """Note what is needed to come back here, and return the side to try first."""
    for j in range(len(path.sides)):
        if path.sides[j] == FREE:
            path.free_at[j] = depth
    is_early = path.point[u] > 0.5
    path.branched[depth], path.untried[depth] = u, TARDY if is_early else EARLY
    return EARLY if is_early else TARDY


@compiled(allocates=False)
def _backtrack(path: Path, depth: int, limit: float) -> int:
    """Go back to the deepest branching with a side worth trying; -1 if there is none."""
    depth -= 1
    while depth >= 0 and (path.untried[depth] == FREE or path.bounds[depth] > limit):
        depth -= 1
    for j in range(len(path.sides)):
        if path.free_at[j] >= depth:
            path.sides[j], path.free_at[j] = FREE, depth
    return depth


@compiled(allocates=False)
def _place(jobs: Jobs, rules: Pruning, sides: Sides, u: int, side: int) -> None:
    """If a free job with the same data as u is early, u could be instead: the other branch."""
    sides[u] = side
    if rules.twins and side == TARDY:
        p, a, b = jobs.p, jobs.a, jobs.b
        for j in range(len(sides)):
            if sides[j] == FREE and p[j] == p[u] and a[j] == a[u] and b[j] == b[u]:
                sides[j] = TARDY
