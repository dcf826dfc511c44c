"""A linopy model as a `Mip`. A column is named after its variable and coordinates: `start[a,2]`."""

import itertools
from collections.abc import Iterator
from typing import Any

import linopy
import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.libraries.assembly import Assembly, not_linear, sides
from smsbench.libraries.translation import Translation

_MASKED = -1  # in place of a label


def translate(model: Any) -> Translation:
    if model.is_quadratic:
        raise not_linear("the objective")
    assembly, matrices = Assembly(key=int), model.matrices
    # linopy hands out its matrices over columns that it has scaled for the solver.
    scale = getattr(matrices, "var_scaling", np.ones(len(matrices.vlabels)))
    names = dict(_names(model.variables))
    columns = matrices.vlabels, matrices.lb / scale, matrices.ub / scale, matrices.vtypes
    for label, lower, upper, kind in zip(*(each.tolist() for each in columns), strict=True):
        integer, semi = kind in "BI", kind == "S"
        assembly.add_column(label, names[label], lower, upper, integer=integer, semicontinuous=semi)
    unscaling, names = sparse.diags_array(scale), dict(_names(model.constraints))
    if matrices.A is not None:
        row_names = [names.pop(label) for label in matrices.clabels.tolist()]
        assembly.add_rows(row_names, matrices.A @ unscaling, *sides(matrices.sense, matrices.b))
    if getattr(matrices, "indicator_A", None) is not None:
        lower, upper = sides(matrices.indicator_sense, matrices.indicator_b)
        rows = assembly.add_rows([*names.values()], matrices.indicator_A @ unscaling, lower, upper)
        switches = matrices.vlabels[matrices.indicator_binvar]
        for row, label, value in zip(rows, switches, matrices.indicator_binval, strict=True):
            assembly.add_switch(row, label, value)
    for name, variable in model.variables.items():
        if "sos_type" in variable.attrs:
            _add_sets(assembly, name, variable)
    terms = model.objective.expression.flat
    costs = zip(terms["vars"], terms["coeffs"], strict=True)
    assembly.set_objective(costs, 0.0, maximize=model.objective.sense == "max")

    def value_of(variable: Any, point: Floats) -> Any:
        if not isinstance(variable, linopy.Variable) or variable.model is not model:
            raise KeyError(f"{variable} is no variable of the model")
        labels = variable.labels
        values = [np.nan if j == _MASKED else assembly.value(j, point) for j in labels.values.flat]
        return labels.copy(data=np.reshape(values, labels.shape)).rename(variable.name)

    return Translation(assembly.build("model"), value_of)


def _names(arrays: Any) -> Iterator[tuple[int, str]]:
    """The label and the name of each entry of the variables, or of the constraints."""
    for name, array in arrays.items():
        labels = array.labels
        places = itertools.product(*(map(str, labels.get_index(dim)) for dim in labels.dims))
        for label, place in zip(labels.values.ravel().tolist(), places, strict=True):
            if label != _MASKED:
                yield label, f"{name}[{','.join(place)}]" if place else name


def _add_sets(assembly: Assembly, name: str, variable: Any) -> None:
    labels = variable.labels.transpose(..., variable.attrs["sos_dim"]).values
    for number, line in enumerate(labels.reshape(-1, labels.shape[-1]), start=1):
        members = [(label, place) for place, label in enumerate(line) if label != _MASKED]
        assembly.add_set(f"{name}_SOS{number}", int(variable.attrs["sos_type"]), members)
