"""A Pyomo model as a `Mip`. The model itself is left as it is.

A variable that no active constraint or objective mentions gets no column, unless it is fixed.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction, GDP_Error
from pyomo.repn import generate_standard_repn

from smsbench.arrays import Floats
from smsbench.errors import ModelError
from smsbench.libraries.assembly import Assembly, not_linear
from smsbench.libraries.translation import Translation

_LOGICAL = {Disjunct, Disjunction, pyo.LogicalConstraint}
_UNDERSTOOD = {pyo.Block, pyo.Objective, pyo.Constraint, pyo.SOSConstraint, pyo.Suffix}
_UNDERSTOOD |= {pyo.Var, pyo.BooleanVar, pyo.Param, pyo.Expression, pyo.BuildAction, pyo.BuildCheck}
_UNDERSTOOD |= {pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.ExternalFunction}
_TRANSFORMATIONS = {
    "Arc": "network.expand_arcs",
    "Complementarity": "mpec.simple_disjunction",
    "DerivativeVar": "dae.finite_difference",
    "Integral": "dae.finite_difference",
}


class _Sum(NamedTuple):
    terms: list[tuple[Any, float]]
    constant: float


def translate(model: Any) -> Translation:
    if not model.is_constructed():
        raise ModelError("the model is abstract; pass what its create_instance() returns")
    is_logical = any(_active(model, kind) for kind in _LOGICAL)
    algebraic = _with_big_m(model) if is_logical else model
    _require_known_components(algebraic)
    assembly = _assembled(algebraic)
    own = variables_of(model)
    copies = {each.name: each for each in variables_of(algebraic)} if is_logical else {}
    twins = {id(each): copies[each.name] if is_logical else each for each in own}

    def value_of(variable: Any, point: Floats) -> Any:
        if getattr(variable, "ctype", None) not in (pyo.Var, pyo.BooleanVar):
            raise KeyError(f"{variable} is no variable of the model")
        if variable.is_indexed():
            return {index: value_of(each, point) for index, each in variable.items()}
        twin, is_boolean = twins.get(id(variable), variable), variable.ctype is pyo.BooleanVar
        try:
            value = assembly.value(twin.get_associated_binary() if is_boolean else twin, point)
        except KeyError:
            if id(variable) not in twins:
                raise
            return variable.value if variable.fixed else None
        return value > 0.5 if is_boolean else value

    return Translation(assembly.build(model.name), value_of)


def variables_of(model: Any) -> list[Any]:
    """Also the Boolean ones, and those inside disjuncts and inactive blocks."""
    kinds, blocks = (pyo.Var, pyo.BooleanVar), (pyo.Block, Disjunct)
    return list(model.component_data_objects(kinds, descend_into=blocks))


def _active(model: Any, kind: Any) -> list[Any]:
    return list(model.component_data_objects(kind, active=True))


def _with_big_m(model: Any) -> Any:
    copy = model.clone()
    try:
        pyo.TransformationFactory("gdp.bigm").apply_to(copy)
    except GDP_Error as error:
        cause = " ".join(str(error).split())
        raise ModelError(
            "bound the variables of the disjunctions, or apply "
            f"TransformationFactory('gdp.bigm').apply_to(model, bigM=...) first: {cause}"
        ) from None
    return copy


def _require_known_components(model: Any) -> None:
    """To pass over a component that constrains would give the optimum of another model."""
    for kind in model.collect_ctypes(active=True) - _UNDERSTOOD:
        if kind.__name__ in ("Port", "ContinuousSet") or not (found := _active(model, kind)):
            continue
        step = _TRANSFORMATIONS.get(kind.__name__)
        advice = f"apply TransformationFactory({step!r})" if step else "rewrite it as constraints"
        raise ModelError(f"smsbench cannot take the {kind.__name__} {found[0].name}; {advice}")


def _assembled(model: Any) -> Assembly:
    objectives, rows = _active(model, pyo.Objective), _active(model, pyo.Constraint)
    if len(objectives) > 1:
        names = ", ".join(each.name for each in objectives)
        raise ModelError(f"several objectives are active ({names}); deactivate all but one")
    declared = list(model.component_data_objects(pyo.Var))
    fixed = [each for each in declared if each.fixed]
    sums = _sums([*rows, *objectives], fixed)
    sets = [(each, list(each.get_items())) for each in _active(model, pyo.SOSConstraint)]
    mentions = [each.terms for each in sums] + [members for _, members in sets]
    used = {id(variable): variable for terms in mentions for variable, _ in terms}
    assembly = Assembly(key=id)
    for variable in declared:
        if used.pop(id(variable), None) is not None or (
            variable.fixed and variable.value is not None
        ):
            _add_column(assembly, variable)
    for variable in used.values():  # of another block
        _add_column(assembly, variable)
    for row, (terms, constant) in zip(rows, sums, strict=False):
        lower, upper = (None if side is None else side - constant for side in (row.lb, row.ub))
        assembly.add_row(row.name, terms, lower, upper)
    for each, members in sets:
        if each.level > 2:
            raise ModelError(f"the set {each.name} is neither SOS1 nor SOS2")
        assembly.add_set(each.name, each.level, members)
    if objectives:
        assembly.set_objective(*sums[-1], maximize=not objectives[0].is_minimizing())
    return assembly


def _sums(components: list[Any], fixed: Iterable[Any]) -> list[_Sum]:
    """A fixed variable stays a column, so that its job stays on its machine.

    Only in a product, or where else a term would not be linear, is it taken as a number.
    """
    bodies = [each.expr if each.ctype is pyo.Objective else each.body for each in components]
    try:
        for variable in fixed:
            variable.unfix()
        found = [_linear(each, body) for each, body in zip(components, bodies, strict=True)]
    finally:
        for variable in fixed:
            variable.fix()
    sums = []
    for each, body, linear in zip(components, bodies, found, strict=True):
        if (linear := linear or _linear(each, body)) is None:
            raise not_linear(_described(each))
        sums.append(linear)
    return sums


def _linear(component: Any, body: Any) -> _Sum | None:
    try:
        parts = generate_standard_repn(body, quadratic=False)
    except (ValueError, ArithmeticError) as error:
        raise ModelError(f"{_described(component)} cannot be evaluated: {error}") from None
    if not parts.is_linear():
        return None
    return _Sum(list(zip(parts.linear_vars, parts.linear_coefs, strict=True)), parts.constant)


def _described(component: Any) -> str:
    return f"the {component.ctype.__name__.lower()} {component.name}"


def _add_column(assembly: Assembly, variable: Any) -> None:
    name, (lower, upper), integer = variable.name, variable.bounds, variable.is_integer()
    if variable.fixed:
        if variable.value is None:
            raise ModelError(f"the variable {name} is fixed but has no value")
        lower = upper = variable.value
        integer = integer and lower % 1 == 0
    elif not (integer or variable.is_continuous()):
        raise ModelError(f"the domain of the variable {name} is no interval of reals or integers")
    assembly.add_column(variable, name, lower, upper, integer=integer)
