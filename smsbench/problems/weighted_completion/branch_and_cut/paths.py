"""A schedule as a path through the columns, on which a job may be missing or repeated.

The jobs are numbered in Smith's order. A path obeys what some optimal schedule does:

- A job starts as the one before it ends, or else at its release date.
- Job j directly follows a job i > j only if j was not yet released when i started. Otherwise
  swapping the two costs nothing more and leaves fewer pairs out of Smith's order.
- The last job ends no earlier than the least makespan.

A path gets a prize for each visit to a job, and pays all prizes once. A schedule then keeps its
cost, so the cheapest path is a lower bound, whatever the prizes.
"""

from typing import TypeAlias

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled

# The columns' jobs, starts, ends and costs; the columns sorted by end and job; the release dates;
# the longest length; the least makespan.
Network: TypeAlias = tuple[Ints, Ints, Ints, Floats, Ints, Ints, int, int]
_NETWORK = "Tuple((i8[::1], i8[::1], i8[::1], f8[::1], i8[::1], i8[::1], i8, i8))"

_NEW_SHARE = 0.05
_FASTER, _SLOWER = 1.2, 0.99


@compiled(allocates=False)
def _forward(network: Network, prizes: Floats, reach: Floats, before: Ints) -> int:
    """`reach[c]` becomes the least cost up to and with column c. Returns the best last column."""
    job, start, end, cost, by_end, release, longest, makespan = network
    size, now, ended, k = len(job), -1, 0, 0
    idle, idle_from, ranked, ranked_from = 0.0, -1, np.inf, -1
    least, last = np.inf, -1
    for c in range(size):
        j = job[c]
        if start[c] != now:
            now = start[c]
            while ended < size and end[by_end[ended]] < now:
                if reach[by_end[ended]] < idle:
                    idle, idle_from = reach[by_end[ended]], by_end[ended]
                ended += 1
            k, ranked = ended, np.inf
        while k < size and end[by_end[k]] == now and job[by_end[k]] < j:
            if reach[by_end[k]] < ranked:
                ranked, ranked_from = reach[by_end[k]], by_end[k]
            k += 1
        best, best_from = ranked, ranked_from
        if now == release[j] and idle < best:
            best, best_from = idle, idle_from
        m = k if now < release[j] + longest else size
        while m < size and end[by_end[m]] == now:
            if start[by_end[m]] < release[j] and reach[by_end[m]] < best:
                best, best_from = reach[by_end[m]], by_end[m]
            m += 1
        reach[c], before[c] = best + cost[c] - prizes[j], best_from
        if end[c] >= makespan and reach[c] < least:
            least, last = reach[c], c
    return last


@compiled(f"f8[::1]({_NETWORK}, f8[::1])")
def cost_onwards(network: Network, prizes: Floats) -> Floats:
    """The least cost from each column on, itself included."""
    job, start, end, cost, by_end, release, longest, makespan = network
    rest, fresh = np.empty(len(job)), np.empty(len(release), np.int64)
    now, begun, k, fresh_count = -1, len(job) - 1, 0, 0
    idle = ranked = np.inf
    for c in by_end[::-1]:
        if end[c] != now:
            now = end[c]
            while begun >= 0 and start[begun] > now:
                if start[begun] == release[job[begun]]:
                    idle = min(idle, rest[begun])
                begun -= 1
            k, fresh_count = begun, 0
            while k >= 0 and start[k] == now:
                if now < release[job[k]] + longest:
                    fresh[fresh_count] = k
                    fresh_count += 1
                k -= 1
            k, ranked = begun, np.inf
        while k >= 0 and start[k] == now and job[k] > job[c]:
            ranked = min(ranked, rest[k])
            k -= 1
        best = min(ranked, idle, 0.0 if now >= makespan else np.inf)
        for m in range(fresh_count):
            if start[c] < release[job[fresh[m]]]:
                best = min(best, rest[fresh[m]])
        rest[c] = best + cost[c] - prizes[job[c]]
    return rest


@compiled(f"Tuple((f8[::1], f8[::1]))({_NETWORK}, f8[::1])")
def bounds_through(network: Network, prizes: Floats) -> tuple[Floats, Floats]:
    """A bound on the schedules that use each column, and each job's start on its best path."""
    job, start, _, cost = network[:4]
    through, before = np.empty(len(job)), np.empty(len(job), np.int64)
    last = _forward(network, prizes, through, before)
    rest, total = cost_onwards(network, prizes), prizes.sum()
    least, starts = np.full(len(prizes), np.inf), np.zeros(len(prizes))
    for c in range(len(job)):
        through[c] += rest[c] - cost[c] + prizes[job[c]] + total
        if through[c] < least[job[c]]:
            least[job[c]], starts[job[c]] = through[c], start[c]
    while last >= 0:
        starts[job[last]] = start[last]
        last = before[last]
    return through, starts


@compiled(f"UniTuple(f8, 2)({_NETWORK}, f8[::1], f8[::1], f8[::1], f8, f8, i8)")
def ascend(
    network: Network,
    prizes: Floats,
    direction: Floats,
    scale: Floats,
    pace: float,
    target: float,
    steps: int,
) -> tuple[float, float]:
    """Improve `prizes` by the volume algorithm, and return their bound and the new `pace`.

    `direction` is a running mean of how often the paths miss each job. A step along it is kept
    only if it raises the bound.
    """
    job, count = network[0], len(prizes)
    reach, before = np.empty(len(job)), np.empty(len(job), np.int64)
    trial, missed, bound = prizes.copy(), np.empty(count), -np.inf
    for step in range(steps + 1):
        last = _forward(network, trial, reach, before)
        if last < 0:
            return np.inf, pace
        value = reach[last] + trial.sum()
        missed[:] = 1.0
        while last >= 0:
            missed[job[last]] -= 1.0
            last = before[last]
        agreement = norm = misses = 0.0
        for j in range(count):
            agreement += scale[j] * missed[j] * direction[j]
            direction[j] += _NEW_SHARE * (missed[j] - direction[j])
            norm += scale[j] * direction[j] ** 2
            misses += abs(missed[j])
        if step > 0:
            pace *= (_FASTER if agreement >= 0 else 1.0) if value > bound else _SLOWER
            pace = min(pace, 2.0)
        if value > bound or misses == 0:
            bound = value
            for j in range(count):
                prizes[j] = trial[j]
        if misses == 0 or bound >= target or norm == 0:
            break
        for j in range(count):
            trial[j] = prizes[j] + pace * (target - bound) / norm * scale[j] * direction[j]
    return bound, pace
