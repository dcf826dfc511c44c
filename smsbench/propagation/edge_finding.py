"""Compiled: shrink time windows by precedences, disjunctions, edge finding and shaving."""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled

UNKNOWN = -1
# A window is empty only if it misses by more than a solver's tolerance.
_EMPTY = 1e-5
_PROGRESS = 1e-3
_MOST_SWEEPS = 200
_MOST_TRIALS = 50


class Limits(NamedTuple):
    """Precedences with one literal each, and the tasks of machine m from `first_slot[m]` on."""

    tail: Ints
    head: Ints
    gap: Floats
    literal: Ints
    first_slot: Ints
    column: Ints
    offset: Floats
    length: Floats
    step: float  # 1 if times may be taken as whole numbers, else 0


class Box(NamedTuple):
    """`value[literal >> 1]` is 0, 1 or UNKNOWN."""

    lower: Floats
    upper: Floats
    value: Ints


@compiled()
def propagate(limits: Limits, windows: Box) -> bool:
    """Shrink the windows in place. False if no point fits them."""
    lower, upper, _ = windows
    scratch = np.empty((5, len(limits.column)))
    by_release = np.empty(len(limits.column), dtype=np.int64)
    for _ in range(_MOST_SWEEPS):
        changed = _follow_arcs(limits, windows)
        for column in range(len(lower)):
            if lower[column] > upper[column] + _EMPTY:
                return False
        if changed:
            continue
        for machine in range(len(limits.first_slot) - 1):
            for direction in (1, -1):
                found = _find_edges(limits, windows, machine, direction, scratch, by_release)
                if found < 0:
                    return False
                changed |= found > 0
        if not changed:
            break
    return True


@compiled()
def shave(limits: Limits, windows: Box, column: int, direction: int) -> int:
    """Cut off one end of a column's window as far as propagation refutes it.

    `direction` is 1 for the lower end. Returns -1 if no point is left, 1 after a cut, else 0.
    """
    lower, upper, value = windows
    near = lower if direction == 1 else upper
    least = limits.step if limits.step else 0.01 * (upper[column] - lower[column])
    width, result = 0.0, 0
    for _ in range(_MOST_TRIALS):
        if not _PROGRESS < upper[column] - lower[column] < np.inf:
            break
        trial = Box(lower.copy(), upper.copy(), value.copy())
        edge = near[column] + direction * (width + least - limits.step)
        if limits.step:  # the next whole time must not be skipped
            edge = direction * np.ceil(direction * edge - 1e-4)
        if direction == 1:
            trial.upper[column] = min(edge, upper[column])
        else:
            trial.lower[column] = max(edge, lower[column])
        if not propagate(limits, trial):
            near[column], result = edge + direction * limits.step, 1
            if not propagate(limits, windows):
                return -1
            width = 2 * width + least
        elif width == 0:
            break
        else:
            width = least * (width // (4 * least))
    return result


@compiled(allocates=False)
def _follow_arcs(limits: Limits, windows: Box) -> bool:
    lower, upper, value = windows
    changed = False
    for arc in range(len(limits.gap)):
        literal = limits.literal[arc]
        state = value[literal >> 1]
        tail, head, gap = limits.tail[arc], limits.head[arc], limits.gap[arc]
        if state == literal & 1:
            if lower[tail] + gap > lower[head] + _PROGRESS:
                lower[head], changed = lower[tail] + gap, True
            if upper[head] - gap < upper[tail] - _PROGRESS:
                upper[tail], changed = upper[head] - gap, True
        elif state == UNKNOWN and lower[tail] + gap > upper[head] + _EMPTY:
            value[literal >> 1], changed = 1 - (literal & 1), True
    return changed


@compiled(allocates=False)
def _find_edges(
    limits: Limits, windows: Box, machine: int, direction: int, scratch: Floats, jobs: Ints
) -> int:
    """A job that does not fit into a set's window along with it runs after all of the set.

    Carlier and Pinson's rule in quadratic time; with `direction` -1, its mirror image. Returns -1
    if some set overloads its window, else the number of bounds that moved.
    """
    first, n = (
        limits.first_slot[machine],
        limits.first_slot[machine + 1] - limits.first_slot[machine],
    )
    r, d, p, raised, end_from = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    for j in range(n):
        column, p[j] = limits.column[first + j], limits.length[first + j]
        start = windows.lower[column] - limits.offset[first + j]
        end = windows.upper[column] - limits.offset[first + j] + p[j]
        r[j], d[j] = (start, end) if direction == 1 else (-end, -start)
        raised[j] = r[j]
        at = j
        while at > 0 and r[jobs[at - 1]] > r[j]:
            jobs[at] = jobs[at - 1]
            at -= 1
        jobs[at] = j

    for k in range(n):
        if d[k] == np.inf:
            continue
        work, end = 0.0, -np.inf
        for at in range(n - 1, -1, -1):
            j = jobs[at]
            if d[j] <= d[k]:
                work += p[j]
                end = max(end, r[j] + work)
            end_from[j] = end
        if end > d[k] + _EMPTY:
            return -1
        earlier_end = -np.inf
        for at in range(n):
            j = jobs[at]
            if d[j] <= d[k]:
                earlier_end = max(earlier_end, r[j] + work)
                work -= p[j]
            elif earlier_end + p[j] > d[k] + _EMPTY:
                raised[j] = max(raised[j], end)
            elif r[j] + work + p[j] > d[k] + _EMPTY:
                raised[j] = max(raised[j], end_from[j])

    moved = 0
    for j in range(n):
        if raised[j] > r[j] + _PROGRESS:
            moved += 1
            column, offset = limits.column[first + j], limits.offset[first + j]
            if direction == 1:
                windows.lower[column] = raised[j] + offset
            else:
                windows.upper[column] = -raised[j] - p[j] + offset
    return moved
