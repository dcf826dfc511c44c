"""The root loop: solve the LP, add the rows that it violates, and repeat."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts.family import Source
from smsbench.cuts.inequalities import Rows
from smsbench.cuts.pool import CutPool
from smsbench.cuts.separation import violated_rows
from smsbench.mip import Mip
from smsbench.search.tolerance import varying_part
from smsbench.solvers.linear_program import LinearProgram, LpSolution

_TIGHT = 1e-6


@dataclass(frozen=True)
class Patience:
    """The loop ends when `rounds` rounds have added less than `share` to the gain in the bound."""

    rounds: int
    share: float


@dataclass(frozen=True)
class RootResult:
    """`rows` are the cuts that are tight at `last`; `source` tells where each came from."""

    first: LpSolution
    last: LpSolution
    rows: Rows
    source: Ints
    duals: Floats

    @property
    def gain(self) -> float:
        return abs(self.last.value - self.first.value)


def run_root_loop(
    pool: CutPool, model: Mip, sources: Sequence[Source], patience: Patience
) -> RootResult | None:
    """None if the first LP has no optimum in the pool's time. The pool itself gets no rows."""
    lp = LinearProgram(model, lambda: pool.clock.is_stopped)
    first = lp.solve(pool.clock.seconds_left)
    if first is None:
        return None
    last, rows, source = first, Rows.stack([], model.cols), np.zeros(0, dtype=np.int64)
    duals, gains = np.zeros(0), [0.0]
    size = varying_part(first.value, pool.origin)
    while not pool.clock.is_out and not _stalled(gains, patience, size):
        found = []
        for batch in violated_rows(pool, sources, last.point):
            found.append(batch)
            if pool.clock.is_out:
                break
        new_rows = Rows.stack([batch for _, batch in found], model.cols)
        fitting = np.flatnonzero(new_rows.matrix.indptr[1:] <= pool.nonzeros_left - rows.matrix.nnz)
        if len(fitting) == 0:
            pool.left_out += len(new_rows)
            break
        new_rows = new_rows[fitting]
        new_source = np.repeat([index for index, _ in found], [len(batch) for _, batch in found])
        lp.add_rows(new_rows.matrix, new_rows.lower)
        solution = lp.solve(pool.clock.seconds_left)
        if solution is None:
            break
        last, duals = solution, solution.duals[model.rows :]
        rows = Rows.stack([rows, new_rows], model.cols)
        source = np.concatenate([source, new_source[fitting]])
        gains.append(abs(last.value - first.value))
        # Dropping slack rows only after progress keeps the LP small without letting it cycle.
        if gains[-1] > gains[-2] + _TIGHT:
            slack = rows.slack(last.point) > _TIGHT
            lp.delete_rows(model.rows + np.flatnonzero(slack))
            rows, source, duals = rows[~slack], source[~slack], duals[~slack]
    tight = rows.slack(last.point) <= _TIGHT
    return RootResult(first, last, rows[tight], source[tight], duals[tight])


def keep_tight_rows(pool: CutPool, sources: Sequence[Source], root: RootResult) -> None:
    for index in np.unique(root.source):
        rows = root.rows[root.source == index]
        pool.left_out += len(rows) - pool.add(sources[index].name, rows)


def _stalled(gains: list[float], patience: Patience, size: float) -> bool:
    if len(gains) <= patience.rounds:
        return False
    recent = gains[-1] - gains[-1 - patience.rounds]
    return recent <= patience.share * gains[-1] + 1e-9 * max(size, 1.0)
