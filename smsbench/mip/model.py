"""The model that every other package works on."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats
from smsbench.mip.conditions import Indicators, Matrix, OrderedSet

__all__ = ["Matrix", "Mip"]

_COLUMN_ARRAYS = ("cost", "col_lower", "col_upper", "integer", "semicontinuous")
_ROW_ARRAYS = ("row_lower", "row_upper")
_CUT_NAME = re.compile(r"sms_(.+)_\d+_*")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Mip:
    """Optimise `cost @ x + offset` subject to `row_lower <= matrix @ x <= row_upper`.

    A missing side or bound is infinite. A semi-continuous column is zero or within its bounds.
    The arrays are read-only, and the matrix holds neither zeros nor repeated entries.
    """

    name: str
    matrix: Matrix
    row_lower: Floats
    row_upper: Floats
    row_names: tuple[str, ...]
    cost: Floats
    col_lower: Floats
    col_upper: Floats
    integer: Bools
    semicontinuous: Bools
    col_names: tuple[str, ...]
    offset: float = 0.0
    maximize: bool = False
    indicators: Indicators | None = None
    ordered_sets: tuple[OrderedSet, ...] = ()

    def __post_init__(self) -> None:
        for fields, size in (
            ((*_ROW_ARRAYS, "row_names"), self.rows),
            ((*_COLUMN_ARRAYS, "col_names"), self.cols),
        ):
            for field in fields:
                if len(getattr(self, field)) != size:
                    raise ValueError(f"{field} needs {size} entries to match the matrix")
        matrix = self.matrix
        if not (matrix.has_canonical_format and matrix.data.all()):
            matrix = matrix.copy()
            matrix.sum_duplicates()
            matrix.eliminate_zeros()
            object.__setattr__(self, "matrix", matrix)
        vectors = [getattr(self, field) for field in _ROW_ARRAYS + _COLUMN_ARRAYS]
        for array in (*vectors, matrix.data, matrix.indices, matrix.indptr):
            array.setflags(write=False)

    def __repr__(self) -> str:
        return f"Mip({self.name!r}, rows={self.rows}, cols={self.cols}, nonzeros={self.nonzeros})"

    def __str__(self) -> str:
        sense = "maximise" if self.maximize else "minimise"
        cuts = Counter(cut[1] for cut in map(_CUT_NAME.fullmatch, self.row_names) if cut)
        facts = {
            "columns": f"{self.cols}, of which {self.integer.sum()} integer",
            "rows": f"{self.rows}, with {self.nonzeros} nonzeros",
            "cuts": ", ".join(f"{count} {family}" for family, count in cuts.items()),
            "indicators": len(self.indicators or ()),
            "SOS": len(self.ordered_sets),
        }
        lines = (f"\n  {label:<11}{fact}" for label, fact in facts.items() if fact)
        return f"{self.name}: {sense}{''.join(lines)}"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """What a notebook shows."""
        printer.text(str(self))

    @property
    def rows(self) -> int:
        return self.matrix.shape[0]

    @property
    def cols(self) -> int:
        return self.matrix.shape[1]

    @property
    def nonzeros(self) -> int:
        return self.matrix.nnz

    def objective(self, point: Floats) -> float:
        """The value of a point in the model's own sense, constant included."""
        return float(self.cost @ point + self.offset)

    def hull_bounds(self) -> tuple[Floats, Floats]:
        """Bounds that hold at every feasible point: a semi-continuous column may also be zero."""
        return (
            np.where(self.semicontinuous, np.minimum(self.col_lower, 0), self.col_lower),
            np.where(self.semicontinuous, np.maximum(self.col_upper, 0), self.col_upper),
        )

    def with_rows(
        self, matrix: Matrix, lower: Floats, upper: Floats, names: Sequence[str]
    ) -> "Mip":
        """A model with further rows below the present ones."""
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, matrix], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
            row_names=(*self.row_names, *names),
        )

    def only_rows(self, rows: Bools) -> "Mip":
        """The relaxation that keeps these rows, and all indicator rows and ordered sets."""
        return replace(
            self,
            matrix=self.matrix[rows],
            row_lower=self.row_lower[rows],
            row_upper=self.row_upper[rows],
            row_names=tuple(itertools.compress(self.row_names, rows)),
        )

    def relaxed(self) -> "Mip":
        """The linear relaxation, which has no indicator rows and no ordered sets."""
        lower, upper = self.hull_bounds()
        none = np.zeros(self.cols, dtype=bool)
        return replace(
            self,
            col_lower=lower,
            col_upper=upper,
            integer=none,
            semicontinuous=none,
            indicators=None,
            ordered_sets=(),
        )

    def fixed_like(self, point: Floats, tolerance: float) -> "Mip":
        """The LP that is left once the discrete choices of `point` are fixed."""
        zero = self.semicontinuous & (abs(point) <= tolerance)
        for ordered_set in self.ordered_sets:
            zero[ordered_set.surplus(point)] = True
        fixed, value = self.integer | zero, np.where(zero, 0.0, np.round(point))
        lp = replace(
            self.relaxed(),
            col_lower=np.where(fixed, value, self.col_lower),
            col_upper=np.where(fixed, value, self.col_upper),
        )
        if (rows := self.indicators) is None:
            return lp
        on = np.flatnonzero(rows.active(point))
        names = [rows.names[k] for k in on]
        return lp.with_rows(rows.matrix[on], rows.lower[on], rows.upper[on], names)
