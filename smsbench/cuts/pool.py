"""The cuts that a model is to get, under one budget of nonzeros."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smsbench.cuts.inequalities import Rows
from smsbench.cuts.redundancy import RowFilter
from smsbench.mip import Mip
from smsbench.propagation.conditioning import objective_origin
from smsbench.search import Clock


@dataclass
class FamilyCount:
    """`generated` counts the rows defined or separated; `added` those that the solver got."""

    family: str
    generated: int = 0
    added: int = 0
    time_s: float = 0.0


class CutPool:
    """Takes only rows that say something new. `left_out` counts those that found no room."""

    def __init__(self, mip: Mip, families: Iterable[str], max_nonzeros: int, clock: Clock) -> None:
        self.mip = mip
        self.counts = {name: FamilyCount(name) for name in families}
        self.nonzeros_left = max_nonzeros
        self.left_out = 0
        self.clock = clock
        self._parts: dict[str, list[Rows]] = {name: [] for name in self.counts}

    @cached_property
    def _filter(self) -> RowFilter:
        return RowFilter(self.mip)

    @cached_property
    def origin(self) -> float:
        return objective_origin(self.mip)

    @contextmanager
    def timing(self, family: str) -> Iterator[FamilyCount]:
        started = self.clock.seconds
        yield self.counts[family]
        self.counts[family].time_s += self.clock.seconds - started

    def add(self, family: str, rows: Rows, room: int | None = None) -> int:
        """Offer the leading rows that fit into `room` or the budget, and return their number."""
        room = self.nonzeros_left if room is None else min(room, self.nonzeros_left)
        fitting = int(np.searchsorted(rows.matrix.indptr[1:], room, side="right"))
        rows = rows[np.arange(fitting)] if fitting < len(rows) else rows
        rows = rows[self._filter.accept(rows)]
        self._parts[family].append(rows)
        self.nonzeros_left -= rows.matrix.nnz
        self.counts[family].added += len(rows)
        return fitting

    def discard(self) -> None:
        """Give up all rows, for good."""
        for name, count in self.counts.items():
            self._parts[name], count.added = [], 0
        self.left_out = 0

    def model(self) -> Mip:
        """The model with the cuts as rows sms_FAMILY_NUMBER; without cuts, the very same model."""
        mip = self.mip
        if not any(count.added for count in self.counts.values()):
            return mip
        taken = {name for name in mip.row_names if name.startswith("sms_")}
        for family, parts in self._parts.items():
            rows = Rows.stack(parts, mip.cols)
            if len(rows):
                numbered = (f"sms_{family}_{number}" for number in itertools.count(1))
                names = list(itertools.islice((n for n in numbered if n not in taken), len(rows)))
                mip = mip.with_rows(rows.matrix, rows.lower, np.full(len(rows), np.inf), names)
        return mip
