"""What only some libraries have: indicators, sets, arrays of variables, products."""

import highspy
import numpy as np
import pyscipopt
import pytest

import smsbench
from smsbench.errors import ModelError
from tests.support.other_readers import gurobi_environment


def gurobi_model():
    return pytest.importorskip("gurobipy").Model(env=gurobi_environment())


def test_gurobis_conditions_ranges_and_kinds_of_columns_survive():
    m = gurobi_model()
    x, on = m.addVars(3, ub=9, name="x"), m.addVar(lb=-4, ub=7, vtype="B", name="x[0]")
    lot, batch = m.addVar(3, 8, vtype="S"), m.addVar(2.5, 8, vtype="N")
    m.addGenConstrIndicator(on, False, x[0] + x[1] + 1 <= 5)
    m.addConstr((on == 1) >> (x[2] + lot == 2))
    m.addSOS(2, [x[0], x[1], x[2]], [3, 1, 2])
    m.addRange(batch + x[1], 1, 2.75)
    m.setObjective(3 * x[0] + 2 * x[1] + x[2] + lot + batch + 4 * on - 1, -1)
    result = smsbench.solve(m, solver="scip")
    m.optimize()
    assert result.primal_bound == pytest.approx(m.ObjVal)
    assert result.values[x] == pytest.approx(m.getAttr("X", x), abs=1e-6)
    assert result.values[on] == result.values["x[0]_4"] == on.X


def test_a_matrix_of_gurobis_variables_gives_an_array():
    m, upper = gurobi_model(), np.arange(6.0).reshape(2, 3)
    x = m.addMVar((2, 3), ub=upper, obj=-1)
    values = smsbench.solve(m).values
    assert values[x].tolist() == upper.tolist()
    assert values[x[1, 2]] == 5
    assert gurobi_model().addVar() not in values


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda m, x, y: m.addConstr(x * y <= 1, "area"), "the constraint area is not linear"),
        (lambda m, x, y: m.addGenConstrMax(x, [y], name="last"), "constraint last is not linear"),
        (lambda m, x, y: m.setObjective(x * x), "the objective is not linear"),
        (lambda m, x, y: m.setPWLObj(x, [0, 1, 2], [0, 2, 3]), "the objective is not linear"),
        (lambda m, x, y: m.setObjectiveN(y + x, 1), "several objectives"),
    ],
)
def test_what_is_not_linear_in_gurobipy_is_named(add, cause):
    m = gurobi_model()
    add(m, m.addVar(), m.addVar())
    with pytest.raises(ModelError, match=cause):
        smsbench.recognize(m)


def test_scips_conditions_survive():
    m = pyscipopt.Model()
    m.hideOutput()
    x, on = m.addMatrixVar(3, name="x", ub=9), m.addVar("on", "B")
    m.addConsIndicator(x[0] + x[1] <= 4, on, activeone=False)
    m.addConsIndicator(-x[2] - x[0] >= -2, on)
    m.addConsSOS2(list(x), [3, 1, 2])
    m.setObjective(3 * x[0] + 2 * x[1] + x[2] - 4 * on, "maximize")
    result = smsbench.solve(m, solver="scip")
    m.optimize()
    assert result.primal_bound == pytest.approx(m.getObjVal())
    assert result.values[x] == pytest.approx([4, 0, 9])
    assert list(result.values) == [*(each.name for each in x), "on"]
    m.freeTransform()
    m.addCons(x[0] * x[1] <= 1, "area")
    with pytest.raises(ModelError, match="the constraint area is not linear"):
        smsbench.solve(m)


def test_highs_needs_no_names():
    m = highspy.Highs()
    m.silent()
    x = m.addVariables(2, lb=3, ub=8, type=highspy.HighsVarType.kSemiContinuous)
    m.addConstr(x[0] + x[1] <= 5)
    m.setObjective(-2 * x[0] - x[1])
    values = smsbench.solve(m).values
    assert values[x] == pytest.approx([5, 0])
    assert list(values) == ["C1", "C2"]
    m.passHessian(2, 1, highspy.HessianFormat.kTriangular, [0, 1, 1], [0], [2.0])
    with pytest.raises(ModelError, match="the objective is not linear"):
        smsbench.solve(m)


def test_pulps_sets_and_unnamed_rows_survive():
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    x = problem.add_variable_dicts("x", range(3), 0, 4)
    problem += x[2] <= 2
    assert smsbench.solve(problem).primal_bound == 0  # it has no objective yet
    problem += x[0] + 2 * x[1] + 3 * x[2]
    problem.sos1["pick"] = {x[j]: j for j in x}
    assert smsbench.solve(problem, solver="scip").values[x] == {0: 0, 1: 4, 2: 0}


@pytest.mark.filterwarnings("ignore:.*legacy")
def test_linopys_masks_scaling_and_conditions_survive():
    linopy, pandas = pytest.importorskip("linopy"), pytest.importorskip("pandas")
    m, jobs = linopy.Model(), pandas.Index(["a", "b", "c", "d"], name="job")
    present = pandas.Series([True, False, True, True], jobs)
    x = m.add_variables(0, 9, coords=[jobs], name="x", mask=present, scaling=10)
    on = m.add_variables(binary=True, name="on")
    m.add_indicator_constraints(on, 0, x.loc["a"] <= 1, name="off")
    m.add_constraints(x.sum() <= 15, name="all", scaling=3)
    m.add_objective(4 * x.loc["a"] + x.loc["c"] + 2 * x.loc["d"] - 2 * on, sense="max")
    m.add_sos_constraints(x, 2, "job")
    result = smsbench.solve(m, solver="scip")
    assert result.primal_bound == pytest.approx(40)
    assert result.values[x].to_series().dropna().to_dict() == pytest.approx(
        {"a": 9, "c": 6, "d": 0}
    )
    assert list(result.values) == ["x[a]", "x[c]", "x[d]", "on"]
    m.add_objective((x * x).sum(), overwrite=True)
    with pytest.raises(ModelError, match="the objective is not linear"):
        smsbench.solve(m)
