import numpy as np
import pytest

from smsbench.errors import OptionError
from tests.libraries import cases
from tests.libraries.test_pyomo_models import disjunctive
from tests.support.library_models import in_gurobipy, in_pulp, in_pyomo

pyo = pytest.importorskip("pyomo.environ")
pulp = pytest.importorskip("pulp")
pytest.importorskip("smsbench.plugins.pyomo")
SMSBENCH = pytest.importorskip("smsbench.plugins.pulp").SMSBENCH

both_senses = pytest.mark.parametrize(
    ("case", "optimum"), [(cases.minimising, cases.OPTIMUM), (cases.maximising, -cases.OPTIMUM)]
)
no_optimum = pytest.mark.parametrize("case", [cases.infeasible, cases.unbounded])


@both_senses
def test_pyomo_gets_the_values_and_the_bounds(case, optimum):
    model, x, usual_solver = in_pyomo(case())
    with pyo.SolverFactory("smsbench") as solver:
        results = solver.solve(model, keepfiles=False)
    pyo.assert_optimal_termination(results)
    assert [each.value for each in x[:3]] == pytest.approx(cases.STARTS)
    bounds = [results.problem.lower_bound, results.problem.upper_bound]
    assert [*bounds, pyo.value(model.cost), usual_solver()] == pytest.approx([optimum] * 4)
    assert solver.result.variant == "auto"


@no_optimum
def test_pyomo_is_told_why_there_is_no_optimum(case):
    model, x, _ = in_pyomo(case())
    results = pyo.SolverFactory("smsbench").solve(model)
    assert results.solver.termination_condition == case.__name__
    assert case is cases.unbounded or x[0].value is None


@pytest.mark.parametrize("limit", [{"timelimit": 0.3}, {"options": {"TimeLimit": "0.3"}}])
def test_pyomo_keeps_a_time_limit(limit):
    results = pyo.SolverFactory("smsbench").solve(in_pyomo(cases.hard()).model, **limit)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    assert results.problem.lower_bound < results.problem.upper_bound


def test_pyomo_may_load_the_solution_later():
    model = disjunctive()
    results = pyo.SolverFactory("smsbench").solve(model, load_solutions=False)
    assert model.start["a"].value is None
    model.solutions.load_from(results)
    assert model.start.extract_values() == pytest.approx({"a": 6, "b": 0, "c": 2})
    assert [d.indicator_var.value for d in model.apart["a", "b"].disjuncts] == [False, True]


def test_pyomos_options_reach_the_solve(capfd):
    model, solver = disjunctive(), pyo.SolverFactory("smsbench")
    solver.options["engine"] = "mip"
    solver.solve(model, tee=True, options={"solver": "scip"})
    assert (solver.result.variant, solver.result.solver) == ("baseline", "scip")
    assert "SCIP Status" in "".join(capfd.readouterr())
    assert [d.indicator_var.value for d in model.apart["a", "b"].disjuncts] == [False, True]
    with pytest.raises(OptionError, match="no option MIPFocus"):
        solver.solve(model, options={"MIPFocus": 1})


@both_senses
def test_pulp_gets_the_values_and_the_slacks(case, optimum):
    model, x, usual_solver = in_pulp(case())
    assert model.solve(SMSBENCH(msg=False)) == pulp.LpStatusOptimal
    assert model.sol_status == pulp.LpSolutionOptimal
    assert [each.value() for each in x[:3]] == pytest.approx(cases.STARTS)
    assert model.get_constraint_by_name("gap_too").slack == pytest.approx(44)
    assert [pulp.value(model.objective), usual_solver()] == pytest.approx([optimum] * 2)


@no_optimum
def test_pulp_is_told_why_there_is_no_optimum(case):
    status = in_pulp(case()).model.solve(SMSBENCH(msg=False))
    assert pulp.LpStatus[status].lower() == case.__name__


def test_pulp_tells_a_stopped_solve_from_a_proved_one():
    model, solver = in_pulp(cases.hard()).model, SMSBENCH(msg=False, timeLimit=0.3).copy()
    model.solve(solver)
    assert solver.result.status == "time_limit"
    assert model.sol_status in (pulp.LpSolutionIntegerFeasible, pulp.LpSolutionNoSolutionFound)


def test_pulp_may_ask_for_the_relaxation():
    model = in_pulp(cases.minimising()).model
    model.solve(pulp.HiGHS(mip=False, msg=False))
    bound = pulp.value(model.objective)
    model.solve(SMSBENCH(mip=False, msg=False))
    assert pulp.value(model.objective) == pytest.approx(bound)
    assert bound < cases.OPTIMUM - 1


@both_senses
def test_gurobi_keeps_its_optimum_and_gains_a_bound_and_a_start(case, optimum):
    model, x, usual_solver = in_gurobipy(case())
    from smsbench.plugins.gurobipy import strengthen

    def root_gap():
        model.update()
        relaxed = model.relax()
        relaxed.optimize()
        return abs(relaxed.ObjVal - optimum)

    before = root_gap()
    added = strengthen(model)
    assert root_gap() < before - 1
    assert all(row.ConstrName.startswith("sms_") for row in added.cuts)
    assert [each.Start for each in x[:3]] == pytest.approx(cases.STARTS)
    assert [added.start, usual_solver()] == pytest.approx([optimum] * 2)
    model.remove(added.cuts)
    assert root_gap() == pytest.approx(before)


def test_gurobis_model_stays_as_it_is_without_scheduling():
    model, x, _ = in_gurobipy(cases.hard())
    from smsbench.plugins.gurobipy import strengthen

    assert repr(strengthen(model)) == "added 0 cuts and no start"
    assert np.all([each.Start > 1e100 for each in x])
