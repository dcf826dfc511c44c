"""Each engine gives the optimum of enumeration, or declines."""

import pytest

import smsbench
from smsbench.errors import UnfitMethodError
from smsbench.problems import flexible_shop, job_shop
from smsbench.problems.sequencing import random_sequencing
from tests.support import shared
from tests.support.engines import check_seeds
from tests.support.forms import FORMS
from tests.support.models import from_lp


@pytest.mark.parametrize("form", FORMS)
def test_cp_in_every_form(form):
    assert check_seeds("cp", range(10), form)["optimal"] >= 5


@pytest.mark.parametrize("cost", ["makespan", "none"])
@pytest.mark.parametrize("form", ["assignment_in_the_row", "switched_window", "length_by_mode"])
def test_assignment_where_tasks_are_optional(form, cost):
    assert check_seeds("assignment", range(10), form, cost=cost)["optimal"] >= 4


@pytest.mark.parametrize("seed", range(4))
def test_assignment_learns_from_choices_that_do_not_fit(seed):
    jobs = flexible_shop.generate_parallel(9, 3, seed, release_spread=0.8)
    mip = flexible_shop.big_m(jobs, sequencing=random_sequencing(9, 0.0, 25, seed))
    ours, theirs = (smsbench.solve(mip, engine=engine) for engine in ("assignment", "cp"))
    assert (ours.status, ours.primal_bound) == ("optimal", theirs.primal_bound)


def test_an_engine_that_does_not_fit_says_why():
    with pytest.raises(UnfitMethodError, match="cp does not fit: the model has no machine"):
        smsbench.solve(from_lp("x + y >= 1.5", objective="x + 2 y", binaries="y"), engine="cp")
    with pytest.raises(UnfitMethodError, match="no machine has tasks that may be absent"):
        smsbench.solve(job_shop.big_m(job_shop.generate(4, 2, 0)), engine="assignment")


@shared.needs_data
@pytest.mark.parametrize(
    ("name", "engine", "optimum"),
    [("jssp_la01", "cp", 666), ("fhnw-schedule-paira100", "assignment", -15.1131165)],
)
def test_published_optima(name, engine, optimum):
    row = smsbench.solve(shared.model(name), engine=engine, time_limit=60)
    assert (row.status, row.verdict, row.engine) == ("optimal", "ok", engine)
    assert row.primal_bound == pytest.approx(optimum, abs=1e-6)
