"""CPLEX's indicators that also work backwards, `b = 1 <-> row` and `b = 1 <- row`, as plain ones.

Where the binary has its other value, the row must fail. A row of integer columns with whole
coefficients fails from the next whole number on. Any other has no nearest point at which it fails,
so it has to miss its side by `MARGIN`, as in CPLEX.
"""

import math

import numpy as np
from scipy import sparse

from smsbench.mip.builder import with_columns
from smsbench.mip.model import Mip
from smsbench.mip.naming import unused_name
from smsbench.mip.switched_rows import Switch

MARGIN = 1e-3
_ROUNDING = 1e-9


def takes_whole_values(mip: Mip, row: int) -> bool:
    entries = slice(*mip.matrix.indptr[row : row + 2])
    values = mip.matrix.data[entries]
    return bool(mip.integer[mip.matrix.indices[entries]].all() and (values % 1 == 0).all())


def with_converses(
    mip: Mip, switches: dict[int, Switch], converses: dict[int, Switch]
) -> tuple[Mip, dict[int, Switch]]:
    """Add rows by which each row of `converses`, if it holds, sets its switch.

    A row that has no entry in `switches` only works backwards, and is dropped.
    """
    added = _Additions(mip)
    for row, switch in converses.items():
        added.add_converse(row, switch)
    grown = added.model()
    kept = np.ones(grown.rows, dtype=bool)
    kept[list(converses.keys() - switches.keys())] = False
    places = (np.cumsum(kept) - 1).tolist()
    return grown.only_rows(kept), {places[i]: s for i, s in (switches | added.switches).items()}


class _Additions:
    def __init__(self, mip: Mip) -> None:
        self._mip = mip
        self._taken_rows, self._taken_columns = set(mip.row_names), set(mip.col_names)
        self._binaries: list[str] = []
        self._rows: list[tuple[str, dict[int, float], float, float]] = []
        self.switches: dict[int, Switch] = {}

    def add_converse(self, row: int, switch: Switch) -> None:
        mip, name = self._mip, self._mip.row_names[row]
        entries = slice(*mip.matrix.indptr[row : row + 2])
        terms = dict(zip(mip.matrix.indices[entries], mip.matrix.data[entries], strict=True))
        failures = self._failures(row)
        if len(failures) == 1:
            (sides,) = failures.values()
            self._add(f"{name}_not", terms, sides, Switch(switch.column, not switch.value))
            return
        # An equation or a range fails below or above, and a new binary stands for each way.
        choice = {switch.column: 1.0 if switch.value else -1.0}
        for way, sides in failures.items():
            column = mip.cols + len(self._binaries)
            self._binaries.append(_claim(f"{name}_is_{way}", self._taken_columns))
            self._add(f"{name}_{way}", terms, sides, Switch(column, True))
            choice[column] = 1.0
        self._add(f"{name}_not", choice, (float(switch.value), math.inf), None)

    def _failures(self, row: int) -> dict[str, tuple[float, float]]:
        """The intervals of activity in which the row does not hold."""
        lower, upper = self._mip.row_lower[row], self._mip.row_upper[row]
        below, above = lower - MARGIN, upper + MARGIN
        if takes_whole_values(self._mip, row):
            below, above = np.ceil(lower - _ROUNDING) - 1, np.floor(upper + _ROUNDING) + 1
        ways = {"below": (-math.inf, below), "above": (above, math.inf)}
        return {way: sides for way, sides in ways.items() if sides[0] != sides[1]}

    def _add(
        self, name: str, terms: dict[int, float], sides: tuple[float, float], switch: Switch | None
    ) -> None:
        if switch:
            self.switches[self._mip.rows + len(self._rows)] = switch
        self._rows.append((_claim(name, self._taken_rows), terms, *sides))

    def model(self) -> Mip:
        mip = with_columns(self._mip, self._binaries, upper=1.0, integer=True)
        names, terms, lower, upper = zip(*self._rows, strict=True)
        values = [value for each in terms for value in each.values()]
        columns = np.array([column for each in terms for column in each], dtype=np.int64)
        starts = np.cumsum([0, *map(len, terms)])
        matrix = sparse.csr_array((values, columns, starts), shape=(len(names), mip.cols))
        return mip.with_rows(matrix, np.array(lower), np.array(upper), names)


def _claim(wish: str, taken: set[str]) -> str:
    taken.add(name := unused_name(wish, taken))
    return name
