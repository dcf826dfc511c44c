"""Tasks of fixed lengths in a model: time columns, precedences and machines."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from smsbench.arrays import Floats, Ints
from smsbench.mip import MipBuilder
from smsbench.problems.disjunctions import MachineColumns, Style, keep_apart

__all__ = ["BigM", "Style", "numbered"]


class BigM:
    """Tasks with time columns. Callers speak of starts and ends, whatever the columns hold."""

    def __init__(
        self,
        builder: MipBuilder,
        style: Style,
        labels: Sequence[str],
        lengths: Floats,
        releases: ArrayLike,
        deadlines: ArrayLike,
        weights: ArrayLike = 0.0,
    ) -> None:
        """`weights` are the costs of the tasks' ends; the objective then needs `self.constant`."""
        self._builder, self._style, self._labels, self._lengths = builder, style, labels, lengths
        is_start = style.variables == "start"
        self._to_end = lengths if is_start else np.zeros(len(lengths))
        self._lower = np.asarray(releases) + lengths - self._to_end
        self._upper = np.asarray(deadlines) - self._to_end
        names = [f"{'S' if is_start else 'C'}_{label}" for label in labels]
        self.columns = builder.add_columns(
            names, lower=self._lower, upper=self._upper, cost=weights
        )
        self.constant = float(np.sum(np.asarray(weights) * self._to_end))

    def add_precedences(self, first: Ints, second: Ints, lags: ArrayLike = 0.0) -> None:
        """Each of `second` starts no earlier than the end of its `first` plus the lag."""
        terms = [(1, self.columns[second]), (-1, self.columns[first])]
        names = self._pair_names("precedes", first, second)
        self._builder.add_rows(names, terms, lower=self._gaps(first, second, lags))

    def add_machine(
        self,
        tasks: Ints,
        setups: Floats | None = None,
        precedences: Ints | None = None,
        order_columns: Ints | None = None,
        suffix: str = "",
    ) -> Ints:
        """Keep `tasks` apart, and return the binaries, which another machine may reuse.

        `setups[i, j]` lies between i and any later j. `precedences` has lines (i, j) of fixed
        orders, and both index into `tasks`. `suffix` ends the names of the new rows and columns.
        """
        count = len(tasks)
        self._style.require_size(count)
        setups = np.zeros((count, count)) if setups is None else setups
        ordered = np.zeros((count, count), dtype=bool)
        if precedences is not None:
            i, j = precedences.T
            ordered[i, j] = True
            self.add_precedences(tasks[i], tasks[j], setups[i, j])
        machine = MachineColumns(
            labels=[self._labels[task] for task in tasks],
            times=self.columns[tasks],
            lower=self._lower[tasks],
            upper=self._upper[tasks],
            gaps=self._gaps(tasks[:, None], tasks, setups),
            ordered=ordered,
            suffix=suffix,
        )
        return keep_apart(self._builder, self._style, machine, order_columns)

    def add_past_end(self, prefix: str, tasks: Ints, columns: ArrayLike, due: ArrayLike) -> None:
        """Each of `columns` is at least its task's end minus `due`: a tardiness or a makespan."""
        names = [f"{prefix}_{self._labels[task]}" for task in tasks]
        terms: list[tuple[ArrayLike, ArrayLike]] = [(1, columns), (-1, self.columns[tasks])]
        self._builder.add_rows(names, terms, lower=self._to_end[tasks] - np.asarray(due))

    def _gaps(self, i: Ints, j: Ints, lags: ArrayLike) -> Floats:
        gaps: Floats = self._to_end[i] + np.asarray(lags) + self._lengths[j] - self._to_end[j]
        return gaps

    def _pair_names(self, prefix: str, i: Ints, j: Ints) -> list[str]:
        labels = self._labels
        return [
            f"{prefix}_{labels[a]}_{labels[b]}" for a, b in zip(i.tolist(), j.tolist(), strict=True)
        ]


def numbered(count: int) -> list[str]:
    """Labels from 1, as in the benchmark libraries."""
    return [str(number) for number in range(1, count + 1)]
