"""A row of the schedule."""

from dataclasses import dataclass

from smsbench.problems.contract import Slot


@dataclass(frozen=True, kw_only=True)
class DueSlot(Slot):
    due: float
    tardiness: float
