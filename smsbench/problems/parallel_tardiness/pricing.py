"""Shortest paths under given duals: the Lagrangian bound, new columns, and arcs to fix."""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.grid import Goal
from smsbench.problems.parallel_tardiness.network import NETWORK_TYPES, ArcNetwork, Indices, Path

_ROUNDING = 1e-13  # of a sum, relative to its terms


class Pricing:
    """One pass over the network. `duals` are pi for the jobs, a 0, and mu >= 0 for the cuts.

    An arc into job j has the length cost - pi_j - mu @ (its coefficients in the cuts). With z the
    shortest path, every schedule in the network costs at least sum pi + mu @ sides + m z,
    whatever the duals are. So no error of the LP solver can make `bound` wrong.
    """

    def __init__(self, goal: Goal, network: ArcNetwork, cuts: Cuts, duals: Floats) -> None:
        grid = goal.grid
        pi, mu = duals[: grid.n + 1], duals[grid.n + 1 :]
        self.network, self.duals = network, duals
        self._arc_lengths = cuts.arc_lengths(network, mu)
        self._node_lengths, self._reach, shortest = _forward(
            *network, self._arc_lengths, grid.p, goal.costs, pi
        )
        constant = pi.sum() + mu @ cuts.sides - _ROUNDING * grid.m * np.abs(duals).sum()
        self.bound = float(constant + grid.m * shortest)
        self._other_machines = self.bound - shortest

    def paths(self, most: int) -> list[Path]:
        """The shortest path to each of the `most` best last jobs."""
        jobs, ends = _trace(*self.network, self._arc_lengths, self._reach, most)
        return [jobs[ends[k] : ends[k + 1]][::-1].copy() for k in range(len(ends) - 1)]

    def useful_arcs(self, cutoff: float) -> Bools:
        """The arcs that a schedule of cost `cutoff` or less may use."""
        lengths = self._arc_lengths, self._node_lengths
        return _backward(*self.network, *lengths, self._reach, cutoff - self._other_machines)


@compiled(f"Tuple((f8[::1], f8[::1], f8))({NETWORK_TYPES}, f8[::1], i8[::1], f8[:, ::1], f8[::1])")
def _forward(
    job: Ints,
    start: Ints,
    first: Ints,
    tail: Indices,
    arc_lengths: Floats,
    p: Ints,
    costs: Floats,
    pi: Floats,
) -> tuple[Floats, Floats, float]:
    """Each node's own length, the shortest path up to and including it, and z."""
    node_lengths, reach, shortest = np.zeros(len(job)), np.zeros(len(job)), np.inf
    for v in range(1, len(job)):
        j, best = job[v], np.inf
        arcs = range(np.uint64(first[v]), np.uint64(first[v + 1]))  # unsigned: no wrap-around test
        if len(arc_lengths):
            for a in arcs:
                best = min(best, reach[np.uint32(tail[a])] + arc_lengths[a])
        else:
            for a in arcs:
                best = min(best, reach[np.uint32(tail[a])])
        node_lengths[v] = costs[j, start[v] + p[j]] - pi[j]
        reach[v] = best + node_lengths[v]
        if j == job[0]:
            shortest = min(shortest, reach[v])
    return node_lengths, reach, shortest


@compiled(f"b1[::1]({NETWORK_TYPES}, f8[::1], f8[::1], f8[::1], f8)")
def _backward(
    job: Ints,
    start: Ints,
    first: Ints,
    tail: Indices,
    arc_lengths: Floats,
    node_lengths: Floats,
    reach: Floats,
    longest: float,
) -> Bools:
    """The arcs on some path of length `longest` or less."""
    keep, rest = np.zeros(len(tail), np.bool_), np.zeros(len(job))
    for v in range(len(job)):
        rest[v] = 0.0 if job[v] == job[0] else np.inf
    for v in range(len(job) - 1, 0, -1):
        if reach[v] + rest[v] > longest:
            continue
        for a in range(first[v], first[v + 1]):
            onward = rest[v] + node_lengths[v] + (arc_lengths[a] if len(arc_lengths) else 0.0)
            rest[tail[a]] = min(rest[tail[a]], onward)
            keep[a] = reach[tail[a]] + onward <= longest
    return keep


@compiled(f"UniTuple(i8[::1], 2)({NETWORK_TYPES}, f8[::1], f8[::1], i8)")
def _trace(
    job: Ints,
    start: Ints,
    first: Ints,
    tail: Indices,
    arc_lengths: Floats,
    reach: Floats,
    most: int,
) -> tuple[Ints, Ints]:
    """The jobs of the paths, each path backwards, and where each begins in that list."""
    dummy = job[0]
    length, last = np.zeros(dummy), np.zeros(dummy, np.int64)  # by last job
    for v in range(1, len(job)):
        if job[v] == dummy:
            for a in range(first[v], first[v + 1]):
                i = job[tail[a]]
                through = reach[tail[a]] + (arc_lengths[a] if len(arc_lengths) else 0.0)
                if last[i] == 0 or through < length[i]:
                    length[i], last[i] = through, tail[a]
    jobs, ends = np.empty(most * (start[-1] + 1), np.int64), np.zeros(most + 1, np.int64)
    size = 0
    for path in range(most):
        i = -1
        for other in range(dummy):
            if last[other] and (i < 0 or length[other] < length[i]):
                i = other
        if i < 0:
            return jobs, ends[: path + 1]
        v, last[i] = last[i], 0
        jobs[size], size = dummy, size + 1
        while v:
            jobs[size], size = job[v], size + 1
            best, previous = np.inf, 0
            for a in range(first[v], first[v + 1]):
                through = reach[tail[a]] + (arc_lengths[a] if len(arc_lengths) else 0.0)
                if through < best:
                    best, previous = through, tail[a]
            v = previous
        ends[path + 1] = size
    return jobs, ends
