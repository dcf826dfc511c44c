"""What all formulations share: a binary per task and start, and rows made from ranges of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from smsbench.arrays import Floats, Ints, expand
from smsbench.mip import Mip
from smsbench.mip.builder import MipBuilder
from smsbench.problems.energy_job_shop.shop import EnergyShop


class StartColumns:
    """x[o, t] = 1 if task o starts processing in period t. They are a model's first columns."""

    def __init__(self, shop: EnergyShop) -> None:
        self.shop = shop
        widths = shop.latest - shop.earliest + 1
        self.task, self.time = expand(shop.earliest, widths)
        self._origin = np.cumsum(widths) - widths - shop.earliest

    def __len__(self) -> int:
        return len(self.task)

    def between(self, tasks: ArrayLike, first: ArrayLike, last: ArrayLike) -> tuple[Ints, Ints]:
        """The columns of each sum X(task; first..last), and which of the sums each belongs to."""
        o, first, last = np.broadcast_arrays(np.atleast_1d(tasks), first, last)
        first = np.maximum(first, self.shop.earliest[o])
        count = np.minimum(last, self.shop.latest[o]) - first + 1
        return expand(self._origin[o] + first, count.clip(0))

    def table(self, values: Floats) -> Floats:
        """[task, start], from values that begin with those of these columns."""
        table = np.zeros(self.shop.task_cost.shape)
        table[self.task, self.time] = values[: len(self)]
        return table

    def starts(self, point: Floats) -> Ints:
        starts: Ints = self.table(point).argmax(axis=1)
        return starts


class Draft:
    """A model that begins with the start columns, and the rows that each task starts once."""

    def __init__(self, name: str, shop: EnergyShop) -> None:
        self.shop, self.x = shop, StartColumns(shop)
        self._builder = MipBuilder(name)
        self._entries: list[Sequence[np.ndarray]] = []
        self._row_count = 0
        self.add_columns = self._builder.add_columns
        task, time = self.x.task, self.x.time
        cost = shop.task_cost[task, time]
        x = self.add_columns(names("start", task, time), upper=1, cost=cost, integer=True)
        once = self.add_rows(names("once", np.arange(len(shop.machine))), lower=1, upper=1)
        self.put(once[task], x)

    def add_rows(
        self, row_names: Sequence[str], *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        """Empty rows, for `put` to fill."""
        self._builder.add_rows(row_names, [], lower=lower, upper=upper)
        self._row_count += len(row_names)
        return np.arange(self._row_count - len(row_names), self._row_count)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        self._entries.append([a.ravel() for a in np.broadcast_arrays(values, rows, columns)])

    def put_starts(
        self, rows: Ints, tasks: ArrayLike, first: ArrayLike, last: ArrayLike, value: float = 1.0
    ) -> None:
        """Add X(task; first..last) to each row."""
        owner, columns = self.x.between(tasks, first, last)
        self.put(rows[owner], columns, value)

    def build(self, offset: float = 0.0) -> Mip:
        mip = self._builder.build(offset=offset)
        values, rows, columns = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        entries = (values.astype(float), (rows, columns))
        return replace(mip, matrix=sparse.csr_array(entries, shape=mip.matrix.shape))


def names(kind: str, *indices: ArrayLike) -> list[str]:
    """
    >>> names("on", [[0], [1]], [4, 5])
    ['on_0_4', 'on_0_5', 'on_1_4', 'on_1_5']
    """
    lists = (index.ravel().tolist() for index in np.broadcast_arrays(*indices))
    return ["_".join(map(str, (kind, *each))) for each in zip(*lists, strict=True)]


def machine_periods(shop: EnergyShop) -> tuple[Ints, Ints]:
    """Indices that broadcast to [machine, period]."""
    return np.arange(len(shop.ramp_up))[:, None], np.arange(shop.horizon)
