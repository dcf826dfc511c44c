"""What holds for the models of all six libraries."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

import smsbench
from tests.libraries import cases
from tests.support.library_models import LIBRARIES

every_library = pytest.mark.parametrize("build", LIBRARIES.values(), ids=LIBRARIES)


@every_library
@pytest.mark.parametrize(("case", "sign"), [(cases.minimising, 1), (cases.maximising, -1)])
def test_the_optimum_is_that_of_the_usual_solver(build, case, sign):
    model, variables, usual_solver = build(case())
    result = smsbench.solve(model, with_cuts=True)
    assert (result.status, result.verdict, result.machines) == ("optimal", "ok", 1)
    assert result.primal_bound == pytest.approx(sign * cases.OPTIMUM)
    assert np.ravel(result.values[variables[:4]]) == pytest.approx([*cases.STARTS, 2.5], abs=1e-5)
    assert [value for name, value in result.values.items() if "fee" in name] == [2.5]
    assert usual_solver() == pytest.approx(result.primal_bound)
    assert smsbench.solve(model).primal_bound == pytest.approx(result.primal_bound)


@every_library
@pytest.mark.parametrize("case", [cases.infeasible, cases.unbounded])
def test_a_model_without_an_optimum_says_why(build, case):
    model, _, usual_solver = build(case())
    assert smsbench.solve(model).status == case.__name__
    assert usual_solver() is None


@every_library
def test_a_time_limit_leaves_the_best_values(build):
    mip = cases.hard()
    model, variables, _ = build(mip)
    result = smsbench.solve(model, time_limit=0.15)
    assert result.status == "time_limit"
    if result.solution is not None:
        assert mip.matrix @ np.ravel(result.values[variables]) == pytest.approx(mip.row_lower)


@every_library
def test_recognize_and_strengthen_take_the_model(build):
    model = build(cases.minimising()).model
    assert [len(machine) for machine in smsbench.recognize(model).machines] == [3]
    stronger = smsbench.strengthen(model, cut_mode="static")
    assert stronger.row_names[-1].startswith("sms_")
    assert any("gap" in name for name in stronger.row_names)
    assert smsbench.solve(stronger).primal_bound == pytest.approx(cases.OPTIMUM)


def test_values_go_by_name_and_take_containers():
    values = smsbench.solve(cases.minimising()).values
    assert list(values) == list(cases.minimising().col_names)
    assert values[{"a": "fee", "b": ["x1"]}] == {"a": 2.5, "b": [pytest.approx(7)]}
    assert "x9" not in values
    assert repr(values).endswith("and 1 more)")


def test_without_a_solution_there_are_no_values():
    values = smsbench.solve(cases.infeasible()).values
    assert not values
    with pytest.raises(KeyError, match="no solution"):
        values["x1"]


def test_a_result_can_be_pickled_whatever_the_model():
    result = smsbench.solve(LIBRARIES["pyscipopt"](cases.minimising()).model)
    assert pickle.loads(pickle.dumps(result)).values == dict(result.values)


@pytest.mark.parametrize("call", [smsbench.solve, smsbench.recognize, smsbench.strengthen])
def test_what_is_no_model_is_refused_with_the_choices(call):
    with pytest.raises(smsbench.SmsbenchError, match=r"cannot take a dict; .* PuLP"):
        call({})


def test_no_library_is_imported_unless_its_model_arrives():
    check = (
        "import sys, smsbench.api; print({'pyomo', 'pulp', 'gurobipy', 'linopy'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"
