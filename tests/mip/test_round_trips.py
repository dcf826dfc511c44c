"""Random small models between smsbench and real writers and readers, in both directions."""

import os
from dataclasses import replace

import highspy
import numpy as np
import pyscipopt
import pytest

from smsbench.errors import FileError
from smsbench.mip import MipBuilder, read, write
from smsbench.mip.conditions import OrderedSet
from smsbench.mip.switched_rows import Switch, fold
from tests.support import other_readers
from tests.support.models import assert_same_model

SEEDS = range(24, 24 + int(os.environ.get("ROUND_TRIPS", "12")))
INF = np.inf
ORDINARY = ["x", "y_2", "Start(1,2)", "t.a", "cost", "inflow", "free_1", "RHS", "obj", "z#1", "S1"]
AWKWARD = ["gen", "bin", "st", "end", "max", "bounds", "e1", "E", "a/1", "s_J-1", "p+q", "2nd"]
AWKWARD += ["x[1,2]", "größe", ".5a", "NAME", "Constant", "subject", "n" * 170]
BOUNDS = [(0, INF), (0, 1), (-INF, INF), (-INF, -2), (-3, -1), (2, 2), (1, 1), (1, INF), (-2, 6.5)]


def random_model(seed):
    """Feasible at a drawn point, and bounded by a ranged row on each open column."""
    rng, builder = np.random.default_rng(seed), MipBuilder("drawn")
    pool = ORDINARY + AWKWARD * (seed % 3 == 0)
    names = [str(name) for name in rng.choice(pool, 6, replace=False)]
    lower, upper = np.array(BOUNDS)[rng.integers(len(BOUNDS), size=6)].T
    cost, integer = rng.integers(1, 9, 6) * rng.choice([-1, 0.5, 1], 6), rng.random(6) < 0.5
    builder.add_columns(names, lower=lower, upper=upper, cost=cost, integer=integer)
    point = np.clip(rng.integers(-3, 4, 6), lower, upper)
    for name in rng.choice(pool, 4, replace=False):
        columns, factors = rng.choice(6, 3, replace=False), rng.choice([-3, -1, 1, 2.5], 3)
        below, above = [(0, 0), (INF, 1.5), (2, INF), (1, 3)][rng.integers(4)]
        value, terms = factors @ point[columns], list(zip(factors, columns, strict=True))
        builder.add_rows([str(name)], terms, lower=value - below, upper=value + above)
    for j in np.flatnonzero(np.isinf(upper - lower)):
        builder.add_rows([f"box{j}"], [(1, j)], lower=-9, upper=9)
    return builder.build(offset=rng.choice([0, -7.5, 100]), maximize=bool(rng.integers(2)))


def with_a_special_constraint(mip, seed):
    """Three more columns, whose best values only the constraint keeps from being taken."""
    builder, gain = MipBuilder(mip.name), 1 if mip.maximize else -1
    builder.add_columns(
        mip.col_names, lower=mip.col_lower, upper=mip.col_upper, cost=mip.cost, integer=mip.integer
    )
    for name, terms, lower, upper in rows_of(mip):
        builder.add_rows([name], terms, lower=lower, upper=upper)
    kind = seed % 4
    new = builder.add_columns(
        ["on", "u", "v"],
        lower=np.array([0, 2 * (kind < 2), 2 * (kind < 2)]),
        upper=np.array([1, 5, 5]),
        cost=gain * np.array([9, 2, 1]),
        integer=np.array([True, kind == 1, False]),
    )
    builder.add_rows(["share"], [(1, new[1]), (1, new[2])], upper=3.5 if kind < 3 else 9)
    mip = builder.build(offset=mip.offset, maximize=mip.maximize)
    if kind < 2:
        return replace(mip, semicontinuous=np.arange(mip.cols) > new[0])
    if kind == 2:
        return fold(mip, {mip.rows - 1: Switch(int(new[0]), True)})
    chosen = OrderedSet(name="set", order=1, columns=new[1:], weights=np.array([1.0, 2.0]))
    return replace(mip, ordered_sets=(chosen,))


def rows_of(mip):
    for i, name in enumerate(mip.row_names):
        row = mip.matrix[[i]]
        terms = list(zip(row.data.tolist(), row.indices.tolist(), strict=True))
        yield name, terms, float(mip.row_lower[i]), float(mip.row_upper[i])


def columns_of(mip):
    arrays = (mip.col_lower, mip.col_upper, mip.integer)
    return zip(mip.col_names, *(array.tolist() for array in arrays), strict=True)


def linear(terms, x):
    return sum(factor * x[j] for factor, j in terms)


def objective(mip, x):
    return linear(zip(mip.cost.tolist(), range(mip.cols), strict=True), x) + float(mip.offset)


def finite(bound):
    return None if np.isinf(bound) else bound


def optimum(mip):
    """SCIP's, on a model that has been through no file."""
    model, x = pyscipopt.Model(), []
    model.hideOutput()
    for j, (name, lower, upper, integer) in enumerate(columns_of(mip)):
        if mip.semicontinuous[j]:
            x.append(model.addVar(name, "CI"[integer], 0, upper))
            on = model.addVar(vtype="B")
            model.addCons(x[j] >= lower * on)
            model.addCons(x[j] <= upper * on)
        else:
            x.append(model.addVar(name, "CI"[integer], finite(lower), finite(upper)))
    for name, terms, lower, upper in rows_of(mip):
        model.addCons(pyscipopt.ExprCons(linear(terms, x), finite(lower), finite(upper)), name)
    if rows := mip.indicators:
        left = linear(zip(rows.matrix.data, rows.matrix.indices, strict=True), x)
        model.addConsIndicator(left <= rows.upper[0], x[rows.column[0]])
    for each in mip.ordered_sets:
        model.addConsSOS1([x[j] for j in each.columns])
    model.setObjective(objective(mip, x), "maximize" if mip.maximize else "minimize")
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None, model


def by_scip(mip, path):
    model = optimum(mip)[1]
    model.writeProblem(str(path), verbose=False)


def by_highs(mip, path):
    model = highspy.Highs()
    model.silent()
    kinds = [highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger]
    x = [model.addVariable(a, b, type=kinds[k], name=name) for name, a, b, k in columns_of(mip)]
    for name, terms, lower, upper in rows_of(mip):
        model.addConstr(linear(terms, x) == [lower, upper], name)
    sense = highspy.ObjSense.kMaximize if mip.maximize else highspy.ObjSense.kMinimize
    model.setObjective(objective(mip, x), sense)
    model.writeModel(str(path))


def by_gurobi(mip, path):
    environment = other_readers.gurobi_environment()
    model = pytest.importorskip("gurobipy").Model(env=environment)
    x = [model.addVar(a, b, vtype="CI"[k], name=name) for name, a, b, k in columns_of(mip)]
    for name, terms, lower, upper in rows_of(mip):
        model.addRange(linear(terms, x), lower, upper, name)
    model.setObjective(objective(mip, x), -1 if mip.maximize else 1)
    model.write(str(path))


def by_pulp(mip, path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("drawn", pulp.LpMaximize if mip.maximize else pulp.LpMinimize)
    kinds = ["Continuous", "Integer"]
    x = [
        model.add_variable(name[:99], finite(a), finite(b), kinds[k])
        for name, a, b, k in columns_of(mip)
    ]
    for name, terms, lower, upper in rows_of(mip):
        if lower > -INF:
            model += linear(terms, x) >= lower, name[:90]
        if upper < INF:
            model += linear(terms, x) <= upper, f"{name[:90]}_up"
    # PuLP writes no constant, so its users carry one in a fixed variable.
    model += objective(replace(mip, offset=0), x) + mip.offset * model.add_variable("one", 1, 1)
    model.writeLP(path) if path.suffix == ".lp" else model.writeMPS(path)


def by_pyomo(mip, path):
    pyo = pytest.importorskip("pyomo.environ")
    model = pyo.ConcreteModel()
    model.x, model.rows = pyo.Var(mip.col_names), pyo.Constraint(mip.row_names)
    x = [model.x[name] for name in mip.col_names]
    for variable, (_, lower, upper, integer) in zip(x, columns_of(mip), strict=True):
        variable.domain = pyo.Integers if integer else pyo.Reals
        variable.bounds = finite(lower), finite(upper)
    for name, terms, lower, upper in rows_of(mip):
        model.rows[name] = finite(lower), linear(terms, x), finite(upper)
    model.goal = pyo.Objective(expr=objective(mip, x), sense=-1 if mip.maximize else 1)
    model.write(str(path), io_options={"symbolic_solver_labels": True})


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("writer", [by_pulp, by_pyomo, by_gurobi, by_highs, by_scip])
def test_what_others_write_has_their_optimum(writer, ending, tmp_path):
    path = tmp_path / f"m.{ending}"
    for seed in SEEDS:
        mip = random_model(seed)
        writer(mip, path)
        if (writer, ending) == (by_gurobi, "lp") and mip.offset and "Constant" in mip.col_names:
            with pytest.raises(FileError, match="Constant names both"):
                read(path)
            continue
        assert optimum(read(path))[0] == pytest.approx(optimum(mip)[0], abs=1e-5), seed


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("reader", other_readers.READERS)
def test_what_we_write_has_our_optimum_or_a_warning_names_the_reader(
    reader, ending, tmp_path, caplog
):
    path, agreed = tmp_path / f"m.{ending}", 0
    for seed in SEEDS:
        mip = random_model(seed)
        mip = with_a_special_constraint(mip, seed // 3) if seed % 3 == 1 else mip
        caplog.clear()
        try:
            write(mip, path, constant_as_column=seed % 2 == 0)
        except FileError as error:
            refusal = str(error)
            assert "write .mps instead" in refusal
            continue
        if reader not in caplog.text:
            found = other_readers.READERS[reader](path)
            assert found == pytest.approx(optimum(mip)[0], abs=1e-5), seed
            agreed += 1
    assert agreed >= len(SEEDS) / 12


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_the_constants_column_is_read_as_the_constant_unless_it_was_edited(ending, tmp_path):
    mip = replace(with_a_special_constraint(random_model(1), 2), offset=4.25)
    mip = replace(mip, row_upper=np.where(mip.row_lower > -INF, INF, mip.row_upper))
    write(mip, path := tmp_path / f"m.{ending}", constant_as_column=True)
    assert_same_model(read(path), mip)
    text = path.read_text().replace("sms_constant <= 1", "sms_constant <= 2")
    path.write_text(text.replace("sms_constant  1\n", "sms_constant  2\n"))
    assert (read(path).col_names[-1], read(path).offset) == ("sms_constant", 0)
