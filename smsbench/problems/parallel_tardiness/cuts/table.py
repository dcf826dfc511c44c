"""The one form in which the cuts of all families are kept."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined_sums
from smsbench.problems.parallel_tardiness.network import NETWORK_TYPES, ArcNetwork, Arcs, Indices

_TABLES = "i1[:, ::1], f8[:, ::1], f8[:, ::1], i2[:, ::1]"


class Cuts(NamedTuple):
    """Row k says that the coefficients of a schedule's arcs add up to `sides[k]` or more.

    Its job set S is where `place[k]` is not 0. An arc at time t has the coefficient
    `leaving[k, t]` if it leaves S, and `entering[k, t]` if it enters S. A cut on three jobs numbers
    them 1 to 3 in `place`, and has no such terms; an arc among the three counts -1 if its
    `pair_bit` is set in `inner[k, t]`.
    """

    place: NDArray[np.int8]
    leaving: Floats
    entering: Floats
    inner: NDArray[np.int16]
    sides: Floats

    @staticmethod
    def none(jobs: int, horizon: int) -> "Cuts":
        empty = np.zeros((0, horizon + 1))
        return Cuts.on_sets(np.zeros((0, jobs + 1), dtype=bool), empty, empty, np.zeros(0))

    @staticmethod
    def on_sets(members: Bools, leaving: Floats, entering: Floats, sides: Floats) -> "Cuts":
        inner = np.zeros(leaving.shape, dtype=np.int16)
        return Cuts(members.astype(np.int8), leaving, entering, inner, sides)

    @property
    def size(self) -> int:
        return len(self.sides)

    def only(self, rows: Bools | Ints) -> "Cuts":
        return Cuts._make(table[rows] for table in self)

    def joined(self, other: "Cuts") -> "Cuts":
        return Cuts._make(np.concatenate([self[k], other[k]]) for k in range(len(self)))

    def sums(self, arcs: Arcs, owner: Ints, owners: int) -> Floats:
        """By [cut, owner], the sum of the coefficients of that owner's arcs."""
        return _sums(self.place, self.leaving, self.entering, self.inner, *arcs, owner, owners)

    def arc_lengths(self, network: ArcNetwork, duals: Floats) -> Floats:
        """What the cuts add to the length of each arc; empty if that is nothing."""
        active = np.flatnonzero(duals)
        if len(active) == 0:
            return np.zeros(0)
        is_triple = self.place[active].max(axis=1) > 1
        lengths = _set_lengths(
            self.place, self.leaving, self.entering, *network, active[~is_triple], duals
        )
        _add_triple_lengths(self.place, self.inner, *network, active[is_triple], duals, lengths)
        return lengths


@inlined_sums
def pair_bit(before: int, after: int) -> int:
    """For the arc between the jobs at two places, counted from 1."""
    return 1 << (3 * (before - 1) + after - 1)


@compiled(f"f8[:, ::1]({_TABLES}, i8[::1], i8[::1], i8[::1], i8[::1], i8)")
def _sums(
    place: NDArray[np.int8],
    leaving: Floats,
    entering: Floats,
    inner: NDArray[np.int16],
    before: Ints,
    after: Ints,
    time: Ints,
    owner: Ints,
    owners: int,
) -> Floats:
    sums = np.zeros((len(place), owners))
    for k in range(len(place)):
        for a in range(len(time)):
            i, j, t = place[k, before[a]], place[k, after[a]], time[a]
            if i and j:
                sums[k, owner[a]] -= (inner[k, t] & pair_bit(i, j)) != 0
            elif i or j:
                sums[k, owner[a]] += leaving[k, t] if i else entering[k, t]
    return sums


@inlined_sums
def _crossing(inside: Floats, terms: Floats, i: int, j: int) -> float:
    """The leaving terms of the sets with only i, plus the entering terms of those with only j."""
    total = 0.0
    for c in range(np.uint64(inside.shape[1])):
        both = inside[i, c] * inside[j, c]
        total += (inside[i, c] - both) * terms[0, c] + (inside[j, c] - both) * terms[1, c]
    return total


@compiled(f"f8[::1](i1[:, ::1], f8[:, ::1], f8[:, ::1], {NETWORK_TYPES}, i8[::1], f8[::1])")
def _set_lengths(
    place: NDArray[np.int8],
    leaving: Floats,
    entering: Floats,
    job: Ints,
    start: Ints,
    first: Ints,
    tail: Indices,
    active: Ints,
    duals: Floats,
) -> Floats:
    lengths, size = np.zeros(len(tail)), len(active)
    inside, terms = np.zeros((place.shape[1], size)), np.zeros((2, size))
    for c in range(size):
        for j in range(len(inside)):
            inside[j, c] = place[active[c], j]
    for v in range(1, len(job) if size else 0):
        t = start[v]
        if v == 1 or t != start[v - 1]:
            for c in range(size):
                k = active[c]
                terms[0, c], terms[1, c] = duals[k] * leaving[k, t], duals[k] * entering[k, t]
        for a in range(first[v], first[v + 1]):
            lengths[a] = -_crossing(inside, terms, job[tail[a]], job[v])
    return lengths


@compiled(f"void(i1[:, ::1], i2[:, ::1], {NETWORK_TYPES}, i8[::1], f8[::1], f8[::1])")
def _add_triple_lengths(
    place: NDArray[np.int8],
    inner: NDArray[np.int16],
    job: Ints,
    start: Ints,
    first: Ints,
    tail: Indices,
    active: Ints,
    duals: Floats,
    lengths: Floats,
) -> None:
    jobs = place.shape[1]
    cuts_of, count = np.zeros((jobs, len(active)), np.int64), np.zeros(jobs, np.int64)
    for k in active:
        for j in range(jobs):
            if place[k, j]:
                cuts_of[j, count[j]] = k
                count[j] += 1
    for v in range(1, len(job)):
        j = job[v]
        for c in range(count[j]):
            k = cuts_of[j, c]
            for a in range(first[v], first[v + 1]):
                i = place[k, job[tail[a]]]
                if i and inner[k, start[v]] & pair_bit(i, place[k, j]):
                    lengths[a] += duals[k]
