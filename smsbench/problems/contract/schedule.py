"""A schedule as methods find it, and as people read it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smsbench.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Schedule:
    """One start time and one machine, counted from 0, for each job or task of the instance."""

    starts: Floats
    machines: Ints

    @staticmethod
    def of(starts: ArrayLike, machines: ArrayLike = 0) -> "Schedule":
        times = np.array(starts, dtype=np.float64)
        return Schedule(times, np.array(np.broadcast_to(machines, times.shape), dtype=np.int64))


@dataclass(frozen=True, kw_only=True)
class Slot:
    """A row of the schedule's table. A problem adds its own columns in a subclass."""

    job: str
    machine: int
    start: float
    end: float
    cost: float
