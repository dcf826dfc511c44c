"""Compiled: what the jobs that a label has left cost at least."""

import heapq

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL, JobSet

TOLERANCE = 1e-7


@inlined
def cheapest_end(jobs: JobSet, machine: int, j: int, earliest: float) -> float:
    """The least that job j costs on this machine, if it ends at `earliest` or later."""
    pieces, task, least = jobs.pieces, machine * len(jobs.skip) + j, np.inf
    for k in range(jobs.first_piece[task], jobs.first_piece[task + 1]):
        if earliest <= pieces[k, UNTIL] + TOLERANCE:
            end = pieces[k, UNTIL] if pieces[k, SLOPE] < 0 else max(earliest, pieces[k, FROM])
            least = min(least, pieces[k, COST] + pieces[k, SLOPE] * (end - pieces[k, FROM]))
    return least


@compiled("Tuple((f8, b1))(f8[::1], f8[::1], f8[::1], i8[::1], b1[::1], f8)")
def preemptive_bound(
    p: Floats, w: Floats, r: Floats, by_release: Ints, is_done: Bools, now: float
) -> tuple[float, bool]:
    """A bound on the cost of the jobs not done by `now`, and whether the ratio rule attains it.

    The jobs must be numbered in Smith's order. Always running the first released one, with
    preemption, minimises the weighted sum of the mean times at which the jobs run. A job in one
    piece ends half its length after its mean time. So if none is split, the schedule is optimal.
    """
    left, waiting = p.copy(), [0]
    waiting.pop()  # an empty list, of a type that numba knows
    bound, is_attained, running, k = 0.0, True, -1, 0
    while True:
        while k < len(p) and (is_done[by_release[k]] or r[by_release[k]] <= now):
            j, k = by_release[k], k + 1
            if not is_done[j]:
                heapq.heappush(waiting, j)
        release = r[by_release[k]] if k < len(p) else np.inf
        if not waiting:
            if k == len(p):
                return bound, is_attained
            now = release
            continue
        j = waiting[0]
        is_attained = is_attained and running in (-1, j)
        ends = now + left[j] <= release
        piece = left[j] if ends else release - now
        share = piece / p[j] if p[j] > 0 else 1.0
        bound += w[j] * share * (now + (piece + p[j]) / 2)
        left[j] -= piece
        now, running = (now + piece, -1) if ends else (release, j)
        if ends:
            heapq.heappop(waiting)
