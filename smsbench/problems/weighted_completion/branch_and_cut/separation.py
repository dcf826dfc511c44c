"""From an LP point to the rows that cut it off."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Bools, Floats, Ints
from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion.branch_and_cut import families
from smsbench.problems.weighted_completion.branch_and_cut.families import NAMES, R1, A, B, C, Cut
from smsbench.problems.weighted_completion.time_indexed import Columns

FRACTIONAL = 1e-7

_MOST_CUTS_OF_SIDE_2 = 50
_TRIALS_PER_PAIR = 1_000_000
_SEPARATORS = {A: families.separate_a, B: families.separate_b, C: families.separate_c}


@dataclass(frozen=True)
class Row:
    """`values @ x[columns] <= side`"""

    cut: Cut
    columns: Ints
    values: NDArray[np.int8]

    @property
    def side(self) -> int:
        return 1 if self.cut[0] == R1 else 2


def separate(columns: Columns, point: Floats, largest_side: int, search: Search) -> list[Row]:
    """The violated cuts of R1. If there is none and side 2 is allowed, the best of A, B and C."""
    with search.timed("cut"):
        support = _Support(columns, point, search)
        rows = support.rows([R1], most=len(columns)) if largest_side >= 1 else []
        if not rows and largest_side >= 2:
            rows = support.rows([A, B, C], most=_MOST_CUTS_OF_SIDE_2)
    return rows


class _Support:
    """The fractional part of a point. The rest has no share in a violation."""

    def __init__(self, columns: Columns, point: Floats, search: Search) -> None:
        self._columns, self._search = columns, search
        used = np.flatnonzero((point > FRACTIONAL) & (point < 1 - FRACTIONAL))
        used = used[np.argsort(columns.job[used], kind="stable")]
        job, starts, ends = columns.job[used], columns.start[used] + 1, columns.end[used]
        at = np.searchsorted(job, np.arange(columns.jobs.count + 1))
        sums = np.zeros((columns.jobs.count, starts.max(initial=0) + 1))
        sums[job, starts] = point[used]
        self._point = (columns.lengths, np.cumsum(sums, axis=1), at, starts, ends)
        self._counts = np.diff(at)
        self._jobs = np.flatnonzero(self._counts)
        self._first, self._last = starts[at[self._jobs]], ends[at[self._jobs + 1] - 1]

    def rows(self, kinds: list[int], most: int) -> list[Row]:
        """The most violated, without repeats."""
        found: list[Floats] = []
        for kind in kinds:
            started, before = self._search.seconds, len(found)
            found += self._violated(kind)
            seconds = self._search.seconds - started
            self._search.count_cuts(NAMES[kind], len(found) - before, 0, seconds)
        rows: dict[bytes, Row] = {}
        columns = self._columns
        for line in sorted(found, key=lambda line: -line[0]):
            if len(rows) == most or self._search.is_out_of_time:
                break
            cut = cast(Cut, tuple(line[1:].astype(np.int64).tolist()))
            row = families.coefficients(cut, columns.lengths, columns.job, columns.start)
            used = np.flatnonzero(row)
            rows.setdefault(used.tobytes() + row[used].tobytes(), Row(cut, used, row[used]))
        for each in rows.values():
            self._search.count_cuts(NAMES[each.cut[0]], 0, 1, 0.0)
        return list(rows.values())

    def _violated(self, kind: int) -> Iterator[Floats]:
        """Lines of a left side and a cut; for side 2, the best of each pair of jobs."""
        for k, a in enumerate(self._jobs.tolist()):
            meets_a = self._overlapping(k)
            if kind == R1:
                found = np.empty((self._counts[a] ** 2, 11))
                yield from found[
                    : families.separate_r1(a, *self._point, self._jobs[meets_a], found)
                ]
                continue
            for m in np.flatnonzero(meets_a).tolist():
                if self._search.is_out_of_time:
                    return
                if m == k:
                    continue
                near = self._jobs[meets_a | self._overlapping(m) if kind == C else meets_a]
                best = np.full(11, threshold := 2 + families.LEAST_VIOLATION)
                _SEPARATORS[kind](a, self._jobs[m], *self._point, near, best, _TRIALS_PER_PAIR)
                if best[0] > threshold:
                    yield best

    def _overlapping(self, k: int) -> Bools:
        """Whose fractional pieces span a period that those of the k-th job span too."""
        meets: Bools = (self._first <= self._last[k]) & (self._last >= self._first[k])
        return meets
