"""The jobs and their due date, and the generator of the OR-Library instances."""

import math
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import OptionError
from smsbench.problems.big_m import numbered

# A sum of a few whole numbers below this is exact in floating point.
_EXACT_BELOW = 2.0**50
# The error of a start time, as a share of the shortest job. A cost is no less accurate.
_TIME_PRECISION = 1e-7


@dataclass(frozen=True)
class Instance:
    """`earliness` and `tardiness` are costs per unit of time. No number is negative."""

    processing: Floats
    earliness: Floats
    tardiness: Floats
    due_date: float
    names: tuple[str, ...]

    @staticmethod
    def of(
        columns: Floats, due_date: float | None = None, names: tuple[str, ...] = ()
    ) -> "Instance":
        """From lengths, earliness and tardiness rates. The due date defaults to the workload."""
        processing, earliness, tardiness = (np.array(each, dtype=float) for each in columns)
        due_date = math.fsum(processing) if due_date is None else float(due_date)
        names = names or tuple(numbered(len(processing)))
        return Instance(processing, earliness, tardiness, due_date, names)

    def __post_init__(self) -> None:
        self._require_unrestrictive()
        self._require_precise_times()

    def __len__(self) -> int:
        return len(self.processing)

    @property
    def workload(self) -> float:
        return math.fsum(self.processing)

    @property
    def has_exact_costs(self) -> bool:
        """Whether each partition costs a whole number that floating point gets right."""
        data = np.array([self.processing, self.earliness, self.tardiness])
        return not (data % 1).any() and bool(data[1:].sum() * self.workload < _EXACT_BELOW)

    def _require_unrestrictive(self) -> None:
        rounding = 4 * math.ulp(self.workload) if (self.processing % 1).any() else 0.0
        if self.due_date < self.workload - rounding:
            raise OptionError(
                f"the due date {self.due_date:.15g} is restrictive: it is earlier than "
                f"{self.workload:.15g}, the sum of the processing times. The best schedule may "
                "then have a job that runs across the due date, which no method here can express"
            )

    def _require_precise_times(self) -> None:
        latest = self.due_date + self.workload
        spacing = math.ulp(latest)
        is_exact = not (np.append(self.processing, self.due_date) % spacing).any()
        shortest = self.processing[self.processing > 0].min(initial=math.inf)
        if not is_exact and spacing > _TIME_PRECISION * shortest:
            raise OptionError(
                f"times up to {latest:.6g} are too large to place a job of length {shortest:g} "
                "precisely; use whole numbers, a coarser unit or a later time zero"
            )


def generate(jobs: int, index: int) -> Instance:
    """The generator of Biskup and Feldmann (2001); indices 1 to 10 give OR-Library's instances.

    >>> generate(10, 1).processing[:3]
    array([20.,  6., 13.])
    """
    state, draws = 3794612 + jobs + index, []
    for largest in (20, 10, 15) * jobs:
        state = (31415821 * state + 1) % 10**8
        draws.append(state // 10**4 * largest // 10**4 + 1)
    return Instance.of(np.reshape(draws, (jobs, 3)).T)
