"""One round of separation over all families and machines."""

from collections.abc import Iterator, Sequence

import numpy as np

from smsbench.arrays import Floats
from smsbench.cuts.family import Source
from smsbench.cuts.inequalities import Rows
from smsbench.cuts.pool import CutPool
from smsbench.mip.model import Matrix


def violated_rows(
    pool: CutPool, sources: Sequence[Source], point: Floats
) -> Iterator[tuple[int, Rows]]:
    """The rows that the point violates, each batch with the index of its source."""
    for index, (name, family, view) in enumerate(sources):
        with pool.timing(name) as count:
            rows = family.separate(view, point)
            count.generated += 0 if rows is None else len(rows)
        if rows is not None:
            yield index, rows


class TreeSeparator:
    """Answers a solver's LP points during its search, and counts the rows in the pool's tally."""

    def __init__(self, pool: CutPool, sources: Sequence[Source]) -> None:
        self._pool, self._sources = pool, sources

    def __call__(self, point: Floats) -> tuple[Matrix, Floats]:
        parts = []
        for index, rows in violated_rows(self._pool, self._sources, point):
            parts.append(rows[np.diff(rows.matrix.indptr) > 0])
            self._pool.counts[self._sources[index].name].added += len(parts[-1])
        found = Rows.stack(parts, len(point))
        return found.matrix, found.lower
