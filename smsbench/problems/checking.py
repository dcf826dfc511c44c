"""The rules that every problem's checker applies."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from smsbench.errors import InvalidScheduleError
from smsbench.problems.contract import Schedule

_ROUNDING = 1e-14  # well under one unit even for the milliseconds of an epoch


def require_complete(schedule: Schedule, count: int, machines: int = 1) -> None:
    if schedule.starts.shape != (count,) or schedule.machines.shape != (count,):
        raise InvalidScheduleError(f"it has {schedule.starts.size} start times, not {count}")
    if not np.isfinite(schedule.starts).all():
        raise InvalidScheduleError("a start time is not a number")
    if ((schedule.machines < 0) | (schedule.machines >= machines)).any():
        raise InvalidScheduleError(f"it uses a machine outside 0 to {machines - 1}")


def require_not_before(names: Sequence[str], starts: ArrayLike, earliest: ArrayLike) -> None:
    starts, earliest = np.broadcast_arrays(starts, earliest)
    for j in np.flatnonzero(starts < earliest - _ROUNDING * abs(earliest)).tolist():
        raise InvalidScheduleError(f"{names[j]} starts at {starts[j]:g}, before {earliest[j]:g}")


def require_no_overlap(
    names: Sequence[str], machines: ArrayLike, starts: ArrayLike, ends: ArrayLike
) -> None:
    """A job of length 0 may lie at another's start or end, but not inside it."""
    machines, starts, ends = np.broadcast_arrays(machines, starts, ends)
    order = np.lexsort((ends, starts, machines))
    i, j = order[:-1], order[1:]
    clashes = (machines[i] == machines[j]) & (starts[j] < ends[i] - _ROUNDING * abs(ends[i]))
    for k in np.flatnonzero(clashes):
        first, second = names[i[k]], names[j[k]]
        raise InvalidScheduleError(f"{first} and {second} overlap on machine {machines[i[k]]}")
