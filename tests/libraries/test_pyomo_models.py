import pytest

import smsbench
from smsbench.errors import ModelError

pyo = pytest.importorskip("pyomo.environ")
gdp = pytest.importorskip("pyomo.gdp")

LENGTHS, WEIGHTS = {"a": 3, "b": 2, "c": 4}, {"a": 1, "b": 3, "c": 2}


def disjunctive(latest=20):
    """Its optimum is 10, in the order b, c, a."""
    m = pyo.ConcreteModel()
    m.start = pyo.Var(LENGTHS, bounds=(0, latest))
    m.apart = gdp.Disjunction(
        [("a", "b"), ("a", "c"), ("b", "c")],
        rule=lambda m, i, j: [
            m.start[i] + LENGTHS[i] <= m.start[j],
            m.start[j] + LENGTHS[j] <= m.start[i],
        ],
    )
    m.cost = pyo.Objective(expr=sum(WEIGHTS[j] * m.start[j] for j in LENGTHS))
    return m


def small():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 5))
    m.gain = pyo.Objective(expr=m.x + 2 * m.y, sense=pyo.maximize)
    return m


def test_a_disjunctive_model_needs_no_transformation_and_stays_as_it_is():
    m = disjunctive()
    before = [each.name for each in m.component_objects(active=True)]
    result = smsbench.solve(m, with_cuts=True)
    assert (result.primal_bound, result.machines) == (pytest.approx(10), 1)
    assert result.values[m.start] == pytest.approx({"a": 6, "b": 0, "c": 2}, abs=1e-5)
    first, second = m.apart["a", "b"].disjuncts
    assert result.values[[first.indicator_var, second.indicator_var]] == [False, True]
    assert [each.name for each in m.component_objects(active=True)] == before


def test_a_logical_constraint_counts():
    m = disjunctive()
    m.hurry = pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(
        expr=m.hurry.implies(m.apart["a", "b"].disjuncts[0].indicator_var)
    )
    m.fact = pyo.LogicalConstraint(expr=m.hurry)
    result = smsbench.solve(m)
    assert (result.primal_bound, result.values[m.hurry]) == (pytest.approx(19), True)


def test_a_disjunction_without_bounds_names_the_transformation():
    with pytest.raises(ModelError, match=r"gdp\.bigm.*bigM.*apart"):
        smsbench.solve(disjunctive(latest=None))


def test_a_fixed_variable_is_a_column_and_a_number_in_a_product():
    m = small()
    m.rate, m.idle, m.unused = pyo.Var(bounds=(0, 1)), pyo.Var(within=pyo.Binary), pyo.Var()
    m.rate.fix(2)
    m.idle.fix(0.5)
    m.share = pyo.Param(initialize=3, mutable=True)
    m.limit = pyo.Constraint(expr=m.rate * m.y + m.share * m.x <= 2 * m.share + 7)
    result = smsbench.solve(m)
    assert result.primal_bound == pytest.approx(11)
    assert result.values[[m.rate, m.idle, m.unused]] == [2, 0.5, None]
    assert (m.rate.fixed, m.x.fixed, m.x.value) == (True, False, None)


def test_only_what_is_active_counts():
    m = small()
    m.part = pyo.Block()
    m.part.limit = pyo.Constraint(expr=m.x + m.y <= 6)
    m.curve = pyo.Constraint(expr=m.x**2 <= 1)
    m.curve.deactivate()
    assert smsbench.solve(m).primal_bound == pytest.approx(11)
    m.part.deactivate()
    assert smsbench.solve(m).primal_bound == pytest.approx(14)


def test_a_piecewise_function_brings_its_set():
    m = small()
    m.f = pyo.Piecewise(m.y, m.x, pw_pts=[0, 2, 4], f_rule=[3, 0, 1], pw_constr_type="EQ")
    m.middle = pyo.Constraint(expr=m.x == 2)
    assert smsbench.solve(m, solver="scip").primal_bound == pytest.approx(2)


def test_a_variable_of_another_model_has_no_value():
    with pytest.raises(KeyError, match="x is no variable of the model"):
        smsbench.solve(small()).values[small().x]


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda m: pyo.Constraint([7], rule=lambda m, _: m.x * m.y <= 2), r"extra\[7\] is not"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 2), "constraint extra is not linear"),
        (lambda m: pyo.Constraint(expr=float("nan") * m.x <= 2), "constraint extra"),
        (lambda m: pyo.Objective(expr=m.x), r"several objectives are active \(gain, extra\)"),
        (
            lambda m: (mpec := pytest.importorskip("pyomo.mpec")).Complementarity(
                expr=mpec.complements(m.x >= 0, m.y >= 0)
            ),
            "Complementarity extra; apply .*mpec",
        ),
    ],
)
def test_what_is_not_linear_is_named(component, cause):
    m = small()
    m.extra = component(m)
    with pytest.raises(ModelError, match=cause):
        smsbench.solve(m)


def test_an_abstract_model_is_refused():
    with pytest.raises(ModelError, match="create_instance"):
        smsbench.solve(pyo.AbstractModel())
