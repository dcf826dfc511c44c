"""A PySCIPOpt model as a `Mip`, as it was before any presolve."""

from collections import defaultdict
from typing import Any

from smsbench.errors import ModelError
from smsbench.libraries.assembly import Assembly, not_linear
from smsbench.libraries.translation import Translation

_SET_ORDERS = {"SOS1": 1, "SOS2": 2}


def translate(model: Any) -> Translation:
    assembly, constraints = Assembly(key=lambda each: each.ptr()), model.getConss(transformed=False)
    # SCIP holds an indicator as a linear row with a slack column of its own.
    indicators = [each for each in constraints if each.getConshdlrName() == "indicator"]
    slacks = {model.getSlackVarIndicator(each).ptr() for each in indicators}
    their_rows = {model.getLinearConsIndicator(each) for each in indicators}
    variables = sorted(model.getVars(transformed=False), key=lambda each: each.getIndex())
    variables = [each for each in variables if each.ptr() not in slacks]
    for each in variables:
        bounds = each.getLbOriginal(), each.getUbOriginal()
        assembly.add_column(each, each.name, *bounds, integer=each.vtype() != "CONTINUOUS")
    by_name = defaultdict(list)
    for each in variables:
        by_name[each.name].append(each)

    def add_row(name: str, row: Any) -> int:
        terms = zip(model.getConsVars(row), model.getConsVals(row), strict=True)
        kept = [(variable, value) for variable, value in terms if variable.ptr() not in slacks]
        if any(variable.getStatus() == "NEGATED" for variable, _ in kept):
            raise ModelError(f"the constraint {name} has a negated variable; write 1 - x for it")
        return assembly.add_row(name, kept, model.getLhs(row), model.getRhs(row))

    for each in constraints:
        kind = each.getConshdlrName()
        if kind == "indicator":
            row = add_row(each.name, model.getLinearConsIndicator(each))
            switch = model.getConsVars(each)[0]
            is_on = switch.getStatus() != "NEGATED"
            switch = switch if is_on else _negated_by(switch, by_name)
            assembly.add_switch(row, switch, is_on)
        elif kind in _SET_ORDERS:
            members = [(member, k) for k, member in enumerate(model.getConsVars(each))]
            assembly.add_set(each.name, _SET_ORDERS[kind], members)
        elif not each.isLinearType():
            raise not_linear(f"the {kind} constraint {each.name}".replace("nonlinear ", "", 1))
        elif each not in their_rows:
            add_row(each.name, each)
    costs = [(each, each.getObj()) for each in variables]
    maximize = model.getObjectiveSense() == "maximize"
    assembly.set_objective(costs, model.getObjoffset(), maximize=maximize)
    return Translation(assembly.build(model.getProbName()), assembly.value)


def _negated_by(negation: Any, by_name: dict[str, list[Any]]) -> Any:
    """PySCIPOpt shows nothing but the name of what a variable negates."""
    name = negation.name.removesuffix("_neg")
    if len(by_name[name]) != 1:
        raise ModelError(f"give the indicator variable {name} a name that no other variable has")
    return by_name[name][0]
