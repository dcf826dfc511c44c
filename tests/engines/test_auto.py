"""`auto` gives the optimum of enumeration, and picks engines by structure alone."""

import math
import subprocess
import sys
from dataclasses import replace

import pytest

import smsbench
from smsbench.experiment.permutation import permuted
from smsbench.problems import flexible_shop, job_shop, weighted_completion, weighted_tardiness
from tests.support.commands import csv_rows, run
from tests.support.engines import check_auto
from tests.support.forms import FORMS, random_model
from tests.support.models import from_lp


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_solved(form):
    outcomes = {check_auto(random_model(seed, form)) for seed in range(100, 106)}
    assert outcomes <= {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize(
    ("mip", "engine"),
    [
        # Time windows cannot prove this shop, so the warm start never does, on any machine.
        (job_shop.big_m(job_shop.generate(10, 10, seed=1)), "cp"),
        (weighted_tardiness.big_m(weighted_tardiness.generate(18, seed=1)), "sequence"),
        (weighted_completion.big_m(weighted_completion.generate(61, 1, 3, 0.0)), "dedicated"),
        (flexible_shop.big_m(flexible_shop.generate_parallel(30, 3, seed=1)), "assignment"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_choice_survives_new_names_and_a_new_order(mip, engine):
    nameless = replace(mip, name="m", col_names=tuple(f"v{j}" for j in range(mip.cols)))
    row = smsbench.solve(permuted(nameless, seed=1), engine="auto", time_limit=math.inf)
    assert (row.status, row.verdict, row.engine) == ("optimal", "ok", engine)
    assert row.remarks[-1].startswith(f"engine {engine}, because ")


def test_without_structure_the_solver_gets_the_identical_model():
    mip = from_lp("3 x + 2 y + z >= 3.5", objective="x + 2 y + z", binaries="y z")
    ours, baseline = smsbench.solve(mip, engine="auto"), smsbench.solve(mip)
    assert (ours.same_model, ours.engine) == (True, "mip")
    assert (ours.primal_bound, ours.nodes) == (baseline.primal_bound, baseline.nodes)


def test_a_time_limit_leaves_a_schedule_and_a_bound():
    row = smsbench.solve(job_shop.big_m(job_shop.generate(20, 20, 1)), engine="auto", time_limit=2)
    assert (row.status, row.verdict) == ("time_limit", "ok")
    assert 0 < row.dual_bound < row.primal_bound


def test_compare_sets_the_engine_beside_the_baseline():
    arguments = ("solve", "instances/samples/job_shop_6x4.mps.gz", "--engine", "auto", "--compare")
    rows = csv_rows(*arguments)
    assert [(row["variant"], row["primal_bound"]) for row in rows] == [
        ("baseline", rows[1]["dual_bound"]),
        ("auto", rows[0]["dual_bound"]),
    ]
    assert "job shop" in run(*arguments).stdout.splitlines()[-2]


def test_or_tools_is_loaded_only_when_needed():
    script = (
        "import smsbench, sys;"
        "smsbench.solve('instances/samples/weighted_completion_12.mps.gz', engine='auto');"
        "sys.exit('ortools' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
