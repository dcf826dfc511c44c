"""A `Mip` rebuilt by hand in each modelling library, and solved there by its usual solver."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyscipopt
import pytest

from tests.support.other_readers import gurobi_environment, program


class Built(NamedTuple):
    """`solve` gives the optimum, or None."""

    model: Any
    variables: list[Any]
    solve: Callable[[], float | None]


def _columns(mip):
    lower, upper = (_finite(side) for side in (mip.col_lower, mip.col_upper))
    return list(zip(mip.col_names, lower, upper, mip.integer.tolist(), strict=True))


def _finite(values):
    return [value if np.isfinite(value) else None for value in values.tolist()]


def _rows(mip, x):
    """The name, the sum and the sides of each row."""
    sides = zip(_finite(mip.row_lower), _finite(mip.row_upper), strict=True)
    for i, (lower, upper) in enumerate(sides):
        row = slice(*mip.matrix.indptr[i : i + 2])
        entries = zip(mip.matrix.indices[row].tolist(), mip.matrix.data[row].tolist(), strict=True)
        yield mip.row_names[i], sum(value * x[j] for j, value in entries), lower, upper


def _relations(mip, x):
    """For libraries without ranges."""
    for name, total, lower, upper in _rows(mip, x):
        if lower == upper:
            yield name, total == lower
            continue
        if lower is not None:
            yield name, total >= lower
        if upper is not None:
            yield name if lower is None else f"{name}_too", total <= upper


def _objective(mip, x):
    return sum(value * x[j] for j, value in enumerate(mip.cost.tolist()) if value) + mip.offset


def in_pyomo(mip):
    pyo = pytest.importorskip("pyomo.environ")
    model, x = pyo.ConcreteModel(mip.name), []
    model.x, model.row = pyo.Var(mip.col_names), pyo.Constraint(mip.row_names)
    for name, lower, upper, integer in _columns(mip):
        x.append(variable := model.x[name])
        variable.domain = pyo.Integers if integer else pyo.Reals
        if lower is not None and lower == upper:
            variable.fix(lower)
        else:
            variable.bounds = lower, upper
    for name, total, lower, upper in _rows(mip, x):
        model.row[name] = (lower, total, upper)
    sense = pyo.maximize if mip.maximize else pyo.minimize
    model.cost = pyo.Objective(expr=_objective(mip, x), sense=sense)

    def solve():
        program("glpsol")
        solved = pyo.check_optimal_termination(pyo.SolverFactory("glpk").solve(model))
        return pyo.value(model.cost) if solved else None

    return Built(model, x, solve)


def in_pulp(mip):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem(mip.name, pulp.LpMaximize if mip.maximize else pulp.LpMinimize)
    x = [
        model.add_variable(name, lower, upper, "Integer" if integer else "Continuous")
        for name, lower, upper, integer in _columns(mip)
    ]
    model += _objective(mip, x)
    for name, relation in _relations(mip, x):
        model += relation, name

    def solve():
        solved = model.solve(pulp.HiGHS(msg=False, gapRel=0)) == pulp.LpStatusOptimal
        return pulp.value(model.objective) if solved else None

    return Built(model, x, solve)


def in_gurobipy(mip):
    environment, gp = gurobi_environment(), pytest.importorskip("gurobipy")
    model = gp.Model(mip.name, environment)
    bounds = zip(mip.col_lower, mip.col_upper, strict=True)
    x = [
        model.addVar(lower, upper, vtype="C" if not integer else "I", name=name)
        for (name, *_, integer), (lower, upper) in zip(_columns(mip), bounds, strict=True)
    ]
    for name, relation in _relations(mip, x):
        model.addConstr(relation, name)
    model.setObjective(_objective(mip, x), gp.GRB.MAXIMIZE if mip.maximize else gp.GRB.MINIMIZE)

    def solve():
        model.optimize()
        return model.ObjVal if model.Status == gp.GRB.OPTIMAL else None

    return Built(model, x, solve)


def in_highspy(mip):
    model, kinds = highspy.Highs(), highspy.HighsVarType
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    columns = zip(mip.col_names, mip.col_lower, mip.col_upper, mip.integer, strict=True)
    x = [
        model.addVariable(lower, upper, type=kinds(int(integer)), name=name)
        for name, lower, upper, integer in columns
    ]
    for name, relation in _relations(mip, x):
        model.addConstr(relation, name)
    sense = highspy.ObjSense.kMaximize if mip.maximize else highspy.ObjSense.kMinimize
    model.setObjective(_objective(mip, x), sense)

    def solve():
        model.run()
        solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return model.getObjectiveValue() if solved else None

    return Built(model, x, solve)


def in_pyscipopt(mip):
    model = pyscipopt.Model(mip.name)
    model.hideOutput()
    x = [
        model.addVar(name, "I" if integer else "C", lower, upper)
        for name, lower, upper, integer in _columns(mip)
    ]
    for name, total, lower, upper in _rows(mip, x):
        model.addCons(pyscipopt.ExprCons(total, lower, upper), name)
    model.setObjective(_objective(mip, x), "maximize" if mip.maximize else "minimize")

    def solve():
        model.optimize()
        return model.getObjVal() if model.getStatus() == "optimal" else None

    return Built(model, x, solve)


def in_linopy(mip):
    """linopy has no constant, so a column fixed at 1 carries it. Its arithmetic is slow."""
    linopy, xarray = pytest.importorskip("linopy"), pytest.importorskip("xarray")
    model, names = linopy.Model(), np.array([*mip.col_names, "one"])
    lower, upper = np.append(mip.col_lower, 1), np.append(mip.col_upper, 1)
    matrix = np.column_stack([mip.matrix.toarray(), np.zeros(mip.rows)])
    cost, integer = np.append(mip.cost, mip.offset), np.append(mip.integer, False)
    totals, costs, x = [], [], {}
    for name, members in (("whole", integer), ("real", ~integer)):
        if not members.any():
            continue
        coords = {name + "s": names[members]}
        low, high, prices = (xarray.DataArray(a[members], coords) for a in (lower, upper, cost))
        block = model.add_variables(low, high, name=name, integer=name == "whole")
        weights = xarray.DataArray(matrix[:, members], {"row": list(mip.row_names), **coords})
        totals.append((block * weights).sum(name + "s"))
        costs.append((block * prices).sum())
        x |= {label: block.loc[label] for label in names[members]}
    total = sum(totals[1:], totals[0])
    for name, sign, side in (("above", ">=", mip.row_lower), ("below", "<=", mip.row_upper)):
        side = xarray.DataArray(side, {"row": list(mip.row_names)})
        model.add_constraints(total, sign, side, name=name, mask=np.isfinite(side))
    model.add_objective(sum(costs[1:], costs[0]), sense="max" if mip.maximize else "min")

    def solve():
        _, condition = model.solve("highs", io_api="direct", output_flag=False, mip_rel_gap=0)
        return model.objective.value if condition == "optimal" else None

    return Built(model, [x[name] for name in mip.col_names], solve)


LIBRARIES = {
    "pyomo": in_pyomo,
    "pulp": in_pulp,
    "gurobipy": in_gurobipy,
    "highspy": in_highspy,
    "pyscipopt": in_pyscipopt,
    "linopy": in_linopy,
}
