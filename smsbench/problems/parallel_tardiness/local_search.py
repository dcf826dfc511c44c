"""Iterated local search on a plan, compiled.

Every move exchanges two stretches of the plan. One may be empty, which moves the other, and
both may run to the ends of their machines.
"""

# ruff: noqa: NPY002 (in compiled code, np.random is numba's own generator)

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled, inlined_sums

# The rows of `state`, by position in the plan. WORK, COST and LATE add up all earlier positions:
# their lengths, their costs, and the weights of those that are late.
_START, _WORK, _COST, _LATE, _WEIGHT, _LATENESS = range(6)
_NEAR = 2  # mean lengths; only single jobs move further than that
_LONGEST_DESCENT = 10_000_000  # pairs of positions
_MOST_KICKS = 4


@compiled(allocates=False)
def _measure(plan: Ints, p: Floats, w: Floats, d: Floats, state: Floats, stop: Ints) -> float:
    """Fill `state`, and `stop` with the position of the dummy that closes each machine."""
    dummy, time = len(p) - 1, 0.0
    for k in range(len(plan)):
        j = plan[k]
        lateness = time + p[j] - d[j]
        late_weight = w[j] if lateness > 0 else 0.0
        state[_START, k], state[_WEIGHT, k], state[_LATENESS, k] = time, w[j], lateness
        state[_WORK, k + 1] = state[_WORK, k] + p[j]
        state[_COST, k + 1] = state[_COST, k] + late_weight * lateness
        state[_LATE, k + 1] = state[_LATE, k] + late_weight
        time = 0.0 if j == dummy else time + p[j]
    for k in range(len(plan) - 1, -1, -1):
        stop[k] = k if plan[k] == dummy else stop[k + 1]
    return float(state[_COST, len(plan)])


@inlined_sums
def _shifted(state: Floats, first: int, end: int, shift: float) -> float:
    """The change in cost if the positions from `first` to before `end` move in time."""
    change = state[_COST, first] - state[_COST, end]
    for k in range(np.uint64(first), np.uint64(end)):  # unsigned: no test for wrap-around
        change += state[_WEIGHT, k] * max(state[_LATENESS, k] + shift, 0.0)
    return float(change)


@inlined_sums
def _at_least(state: Floats, first: int, end: int, shift: float) -> float:
    """A lower bound on `_shifted` in constant time: costs are convex, and not negative."""
    tangent = shift * (state[_LATE, end] - state[_LATE, first])
    return float(max(tangent, state[_COST, first] - state[_COST, end]))


@inlined_sums
def _gains(state: Floats, stop: Ints, a: int, a_end: int, b: int, b_end: int, least: float) -> bool:
    """Whether exchanging [a, a_end) with the later [b, b_end) saves more than `least`."""
    growth = state[_WORK, b_end] - state[_WORK, b] - state[_WORK, a_end] + state[_WORK, a]
    back = state[_START, a] - state[_START, b]
    if stop[a] == stop[b]:
        ahead, a_rest, b_rest = growth - back, b, b_end
    else:
        ahead, a_rest, b_rest = -back, stop[a], stop[b]
    rests = _at_least(state, a_end, a_rest, growth) + _at_least(state, b_end, b_rest, -growth)
    if rests + _at_least(state, a, a_end, ahead) + _at_least(state, b, b_end, back) >= -least:
        return False
    change = _shifted(state, a, a_end, ahead) + _shifted(state, b, b_end, back)
    if change + rests >= -least:
        return False
    change += _shifted(state, a_end, a_rest, growth) + _shifted(state, b_end, b_rest, -growth)
    return change < -least


@inlined_sums
def _reverse(plan: Ints, first: int, end: int) -> None:
    for k in range((end - first) // 2):
        plan[first + k], plan[end - 1 - k] = plan[end - 1 - k], plan[first + k]


@compiled(allocates=False)
def _exchange(plan: Ints, a: int, a_end: int, b: int, b_end: int) -> None:
    for first, end in ((a, a_end), (a_end, b), (b, b_end), (a, b_end)):
        _reverse(plan, first, end)


@compiled(allocates=False)
def _improve_at(plan: Ints, state: Floats, stop: Ints, a: int, least: float) -> bool:
    """Make the first gainful exchange whose earlier stretch begins at `a`."""
    near = _NEAR * state[_WORK, len(plan)] / len(plan)
    for b in range(a + 1, len(plan)):
        is_near = abs(state[_START, a] - state[_START, b]) < near
        longest = 2 if is_near else 1
        for a_end in range(a, min(a + longest, stop[a], b) + 1):
            for b_end in range(b + (a_end == a), min(b + longest, stop[b]) + 1):
                if _gains(state, stop, a, a_end, b, b_end, least):
                    _exchange(plan, a, a_end, b, b_end)
                    return True
        if is_near and b > stop[a] and _gains(state, stop, a, stop[a], b, stop[b], least):
            _exchange(plan, a, stop[a], b, stop[b])
            return True
    return False


@compiled(allocates=False)
def _kick(plan: Ints, stop: Ints, a: int, b: int, kind: int) -> None:
    """Swap two jobs, or move the one at `a` to before `b`. The last dummy stays last."""
    if kind == 0 and stop[a] != a and stop[b] != b:
        plan[a], plan[b] = plan[b], plan[a]
    elif a < b:
        _exchange(plan, a, a + 1, b, b)
    elif b < a < len(plan) - 1:
        _exchange(plan, b, b, a, a + 1)


@compiled("void(i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], i8, f8, i8)")
def iterate(
    current: Ints, best: Ints, p: Floats, w: Floats, d: Floats, effort: int, heat: float, seed: int
) -> None:
    """Kick and descend until `effort` pairs of positions have been tried; updates both plans.

    A worse local optimum replaces `current` with the probability exp(-loss / heat).
    """
    np.random.seed(seed)
    size = len(current)
    state, stop, plan = np.zeros((6, size + 1)), np.zeros(size, np.int64), current.copy()
    best_cost = _measure(best, p, w, d, state, stop)
    cost = current_cost = _measure(plan, p, w, d, state, stop)
    while True:
        a, failures = int(np.random.random() * size), 0
        exhausted = effort - _LONGEST_DESCENT
        while failures < size and effort > exhausted and cost > 0:
            effort -= size - a
            if _improve_at(plan, state, stop, a, 1e-11 * cost):
                cost, failures = _measure(plan, p, w, d, state, stop), 0
            else:
                a, failures = (a + 1) % size, failures + 1
        is_best = cost < best_cost
        is_taken = cost <= current_cost - heat * np.log(1 - np.random.random())
        best_cost, current_cost = min(cost, best_cost), cost if is_taken else current_cost
        for k in range(size):
            best[k] = plan[k] if is_best else best[k]
            current[k] = plan[k] = plan[k] if is_taken else current[k]
        if effort <= 0 or best_cost == 0:
            return
        cost = _measure(plan, p, w, d, state, stop)
        for _ in range(2 + int(np.random.random() * (_MOST_KICKS - 1))):
            a, b = int(np.random.random() * size), int(np.random.random() * size)
            _kick(plan, stop, a, b, int(np.random.random() * 2))
            cost = _measure(plan, p, w, d, state, stop)
        effort -= size
