"""The model of a `highspy.Highs` as a `Mip`."""

from itertools import zip_longest
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from smsbench.libraries.assembly import Assembly, not_linear
from smsbench.libraries.translation import Translation

_Kind = highspy.HighsVarType


def translate(model: Any) -> Translation:
    if model.getHessianNumNz():
        raise not_linear("the objective")
    assembly, lp = Assembly(key=_index), model.getLp()
    columns = zip_longest(lp.col_names_, lp.col_lower_, lp.col_upper_, lp.integrality_)
    for j, (name, lower, upper, kind) in enumerate(columns):
        integer = kind in (_Kind.kInteger, _Kind.kSemiInteger)
        semi = kind in (_Kind.kSemiContinuous, _Kind.kSemiInteger)
        assembly.add_column(j, name, lower, upper, integer=integer, semicontinuous=semi)
    stored = lp.a_matrix_
    by_columns = stored.format_ == highspy.MatrixFormat.kColwise
    matrix = (sparse.csc_array if by_columns else sparse.csr_array)(
        (stored.value_, stored.index_, stored.start_), shape=(lp.num_row_, lp.num_col_)
    )
    names = lp.row_names_ + [""] * (lp.num_row_ - len(lp.row_names_))
    assembly.add_rows(names, matrix, np.array(lp.row_lower_), np.array(lp.row_upper_))
    maximize = lp.sense_ == highspy.ObjSense.kMaximize
    assembly.set_objective(enumerate(lp.col_cost_), lp.offset_, maximize=maximize)
    return Translation(assembly.build(lp.model_name_), assembly.value)


def _index(variable: Any) -> int:
    """HiGHS takes a variable or the index of its column."""
    return int(variable if isinstance(variable, int | np.integer) else variable.index)
