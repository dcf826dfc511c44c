"""Iterated local search on the order of the jobs."""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.search import Clock

_REACH = 16  # places that a move may span
_SLICE = 3_000_000  # steps between two looks at the clock; a step times one job
_MOST_SLICES = 300
_FORWARD, _BACKWARD, _SWAP = range(3)


def improved(jobs: Instance, order: Ints, clock: Clock, kicks: int = 0, seed: int = 0) -> Ints:
    """Descend by insertions and swaps; then `kicks` times shuffle a few places and descend."""
    data, order = (jobs.processing, jobs.weights, jobs.releases), order.copy()
    awake = np.ones(jobs.count, dtype=bool)
    for turn in range(_MOST_SLICES):
        if awake.any():
            _descend(*data, order, awake, _SLICE)
        elif kicks > 0:
            kicks -= _kick(*data, order, kicks, (seed + turn) % 2**31, _SLICE)
        else:
            break
        if clock.is_out:
            break
    return order


@compiled(allocates=False)
def _moved(order: Ints, move: int, first: int, last: int, place: int) -> int:
    """The job at `place` after a move between the places `first` and `last`."""
    source = place
    if place == first and move != _FORWARD:
        source = last
    elif place == last and move != _BACKWARD:
        source = first
    elif place <= last and move != _SWAP:
        source = place + 1 if move == _FORWARD else place - 1
    job: int = order[source]
    return job


@compiled(allocates=False)
def _retime(p: Floats, w: Floats, r: Floats, order: Ints, ends: Floats) -> float:
    """`ends[k]` becomes the end of the first k jobs. Returns the cost."""
    cost = 0.0
    for place, j in enumerate(order):
        ends[place + 1] = max(ends[place], r[j]) + p[j]
        cost += w[j] * ends[place + 1]
    return cost


@compiled(allocates=False)
def _change(
    p: Floats, w: Floats, r: Floats, order: Ints, ends: Floats, move: int, first: int, last: int
) -> tuple[float, int]:
    """What a move adds to the cost, and how many jobs had to be timed to see that."""
    change, now = 0.0, ends[first]
    for place in range(first, len(order)):
        j = _moved(order, move, first, last, place)
        now = max(now, r[j]) + p[j]
        change += w[j] * now - w[order[place]] * ends[place + 1]
        delay = now - ends[place + 1]
        if place >= last and (delay == 0 or (delay > 0 and change >= 0)):
            break
    return change, place - first + 1


@compiled("i8(f8[::1], f8[::1], f8[::1], i8[::1], b1[::1], i8)")
def _descend(p: Floats, w: Floats, r: Floats, order: Ints, awake: Bools, steps: int) -> int:
    """Try the moves from each `awake` place until none is left, and return the unused steps."""
    count = len(order)
    ends, moved = np.zeros(count + 1), np.empty(_REACH + 1, np.int64)
    noise = 1e-13 * _retime(p, w, r, order, ends)
    first = 0
    while first < count and steps > 0:
        best, best_move, best_last = -noise, -1, first
        for last in range(first + 1, min(first + _REACH + 1, count) if awake[first] else 0):
            for move in range(3 if last > first + 1 else 1):
                change, timed = _change(p, w, r, order, ends, move, first, last)
                steps -= timed
                if change < best:
                    best, best_move, best_last = change, move, last
        awake[first] = False
        if best_move < 0:
            first += 1
            continue
        for place in range(first, best_last + 1):
            moved[place - first] = _moved(order, best_move, first, best_last, place)
        for place in range(first, best_last + 1):
            order[place] = moved[place - first]
        _retime(p, w, r, order, ends)
        steps -= count
        first = max(first - _REACH // 2, 0)
        awake[first : best_last + 2] = True
    return steps


@compiled("i8(f8[::1], f8[::1], f8[::1], i8[::1], i8, i8, i8)")
def _kick(p: Floats, w: Floats, r: Floats, order: Ints, kicks: int, seed: int, steps: int) -> int:
    """Keep each result that is no worse. Returns the number of kicks that the steps allowed."""
    np.random.seed(seed)  # noqa: NPY002 (numba's own generator)
    count = len(order)
    ends, awake = np.zeros(count + 1), np.zeros(count, np.bool_)
    best = _retime(p, w, r, order, ends)
    width = min(_REACH // 2, count)
    for kick in range(kicks):
        trial = order.copy()
        first = np.random.randint(0, count - width + 1)  # noqa: NPY002
        for _ in range(3):
            a = first + np.random.randint(0, width)  # noqa: NPY002
            b = first + np.random.randint(0, width)  # noqa: NPY002
            trial[a], trial[b] = trial[b], trial[a]
        awake[max(first - 2, 0) : first + width] = True
        steps = _descend(p, w, r, trial, awake, steps - 3 * count)
        cost = _retime(p, w, r, trial, ends)
        if cost <= best:
            best = cost
            for place in range(count):
                order[place] = trial[place]
        if steps <= 0:
            return kick + 1
    return kicks
