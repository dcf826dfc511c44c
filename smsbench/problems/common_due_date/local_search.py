"""Move single jobs across the due date and swap pairs, until neither gains."""

from collections.abc import Callable

from smsbench.arrays import Floats
from smsbench.compiled import compiled
from smsbench.problems.common_due_date.costs import (
    Jobs,
    add_weights,
    priced,
    rounding_errors,
    weight,
)

_PAIRS_PER_SLICE = 4_000_000


def improved(jobs: Jobs, start: Floats, must_stop: Callable[[], bool]) -> Floats:
    """Unless it is stopped, the result satisfies all dominance rows."""
    x, errors, count = start.copy(), rounding_errors(jobs), len(start)
    per_slice = max(_PAIRS_PER_SLICE // max(count, 1), 1)
    has_moved = True
    while has_moved:
        has_moved = False
        for first in range(0, count, per_slice):
            has_moved |= _move_jobs(jobs, x, errors, first, min(first + per_slice, count))
            if must_stop():
                return x
    return x


@compiled()
def _move_jobs(jobs: Jobs, x: Floats, errors: Floats, first: int, end: int) -> bool:
    """Each job in the range changes sides if that gains; if early, it takes the first good swap."""
    _, early, d = priced(jobs, x)
    for u in range(len(x)):
        d[u] -= early[u]
    has_moved = False
    for u in range(first, end):
        if (d[u] if x[u] else -d[u]) < -errors[u]:
            _flip(jobs, x, d, u)
            has_moved = True
        if not x[u]:
            continue
        for v in range(len(x)):
            if d[u] - d[v] - weight(jobs, u, v) < -errors[u] - errors[v] and not x[v]:
                _flip(jobs, x, d, u)
                _flip(jobs, x, d, v)
                has_moved = True
                break
    return has_moved


@compiled(allocates=False)
def _flip(jobs: Jobs, x: Floats, d: Floats, u: int) -> None:
    add_weights(jobs, u, 2 * x[u] - 1, d)
    x[u] = 1 - x[u]
