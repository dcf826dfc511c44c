"""A gurobipy model as a `Mip`, with its columns and linear rows in Gurobi's order."""

from typing import Any

import numpy as np
from gurobipy import GRB, MVar

from smsbench.arrays import Floats
from smsbench.errors import ModelError
from smsbench.libraries.assembly import Assembly, Terms, not_linear, sides
from smsbench.libraries.translation import Translation


def translate(model: Any) -> Translation:
    model.update()
    _require_linear(model)
    assembly, variables, rows = Assembly(key=id), model.getVars(), model.getConstrs()
    attributes = (model.getAttr(name, variables) for name in ("VarName", "LB", "UB", "VType"))
    for variable, name, lower, upper, kind in zip(variables, *attributes, strict=True):
        if kind == GRB.BINARY:
            lower, upper = max(lower, 0.0), min(upper, 1.0)
        assembly.add_column(
            variable, name, lower, upper, integer=kind in "BIN", semicontinuous=kind in "SN"
        )
    if rows:
        lower, upper = sides(model.getAttr("Sense", rows), model.getAttr("RHS", rows))
        assembly.add_rows(model.getAttr("ConstrName", rows), model.getA(), lower, upper)
    for constraint in model.getGenConstrs():
        _add_indicator(assembly, model, constraint)
    for number, each in enumerate(model.getSOSs(), start=1):
        order, members, weights = model.getSOS(each)
        assembly.add_set(f"SOS{number}", order, zip(members, weights, strict=True))
    costs = zip(variables, model.getAttr("Obj", variables), strict=True)
    assembly.set_objective(costs, model.ObjCon, maximize=model.ModelSense == GRB.MAXIMIZE)

    def value_of(variable: Any, point: Floats) -> Any:
        if not isinstance(variable, MVar):
            return assembly.value(variable, point)
        members = variable.reshape(-1).tolist()
        return np.reshape([assembly.value(each, point) for each in members], variable.shape)

    return Translation(assembly.build(model.ModelName), value_of)


def _require_linear(model: Any) -> None:
    if model.NumQNZs or model.NumPWLObjVars:
        raise not_linear("the objective")
    for number, constraint in enumerate(model.getQConstrs()):
        raise not_linear(f"the constraint {constraint.QCName or f'qc{number}'}")
    if model.IsMultiObj:
        raise ModelError("several objectives are not supported; keep one")
    if model.NumScenarios:
        raise ModelError("scenarios are not supported; make each a model of its own")


def _add_indicator(assembly: Assembly, model: Any, constraint: Any) -> None:
    name = constraint.GenConstrName
    if constraint.GenConstrType != GRB.GENCONSTR_INDICATOR:
        raise not_linear(f"the general constraint {name}")
    switch, value, expression, sense, right = model.getGenConstrIndicator(constraint)
    lower, upper = sides(sense, right - expression.getConstant())
    row = assembly.add_row(name, _terms(expression), float(lower), float(upper))
    assembly.add_switch(row, switch, value)


def _terms(expression: Any) -> Terms:
    return ((expression.getVar(k), expression.getCoeff(k)) for k in range(expression.size()))
