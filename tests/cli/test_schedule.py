"""What `smsbench schedule` offers for every problem and every method."""

import os
import signal
import time
from functools import partial

import psutil
import pytest

import smsbench
from smsbench import registry
from smsbench.problems.contract import get_problem
from tests.support.batches import eventually, started
from tests.support.commands import csv_rows, rows_of, run

SMALL = {
    "weighted-completion": ["--jobs", 5, "--max-length", 5],
    "common-due-date": ["--jobs", 6],
    "parallel-tardiness": ["--jobs", 6, "--max-length", 6],
    "energy-job-shop": ["--jobs", 2, "--machines", 2],
}
PROBLEMS = pytest.mark.parametrize("problem", registry.PROBLEMS)


@PROBLEMS
def test_no_method_contradicts_the_default(problem):
    (default,) = csv_rows("schedule", problem, *SMALL[problem])
    optimum = float(default["primal_bound"])
    assert default["status"] == "optimal"
    for name, method in get_problem(problem).methods.items():
        (row,) = csv_rows("schedule", problem, *SMALL[problem], "--method", name)
        assert (row["variant"], row["verdict"]) == (name, "ok")
        assert float(row["dual_bound"] or "-inf") - 1e-6 <= optimum
        assert float(row["primal_bound"]) + 1e-6 >= optimum
        if method.relaxes:
            (row,) = csv_rows("schedule", problem, *SMALL[problem], "--method", name, "--relax")
            assert row["primal_bound"] == ""
            assert float(row["dual_bound"]) <= optimum + 1e-6


@PROBLEMS
def test_a_generated_file_gives_the_same_schedule_and_a_chart(problem, tmp_path):
    data, plan = tmp_path / f"data{get_problem(problem).data_endings[0]}", tmp_path / "plan.csv"
    run("generate", problem, *SMALL[problem], "-o", data)
    shown = run("schedule", problem, data, "--write-schedule", plan, "--gantt", tmp_path / "g.svg")
    assert "proved optimal" in shown.stdout
    assert "<svg" in (tmp_path / "g.svg").read_text()
    direct = run("schedule", problem, *SMALL[problem], "--write-schedule", "-")
    assert rows_of(plan.read_text()) == rows_of(direct.stdout)


@PROBLEMS
def test_no_time_at_all_still_gives_a_schedule_and_a_true_bound(problem):
    (full,) = csv_rows("schedule", problem, *SMALL[problem])
    (row,) = csv_rows("schedule", problem, *SMALL[problem], "--time-limit", 1e-6)
    assert float(row["dual_bound"]) <= float(full["primal_bound"]) <= float(row["primal_bound"])


def test_job_names_stay_text(tmp_path):
    jobs = tmp_path / "jobs.csv"
    jobs.write_text("job,processing\n=SUM(A1),1\n$\\frac{$,2\nred\x1b[31m,3\n")
    plan, chart = tmp_path / "plan.csv", tmp_path / "plan.png"
    shown = run("schedule", "weighted-completion", jobs, "--write-schedule", plan, "--gantt", chart)
    assert "red\\x1b[31m" in shown.stdout
    assert rows_of(plan.read_text())[0]["job"] == "'=SUM(A1)"
    assert chart.read_bytes().startswith(b"\x89PNG")


def test_a_misspelt_optional_column_gets_a_warning(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,processing,wieght\na,1,2\n")
    warning = run("schedule", "weighted-completion", tmp_path / "jobs.csv").stderr
    assert "the column wieght is not used; there is no column weight" in warning


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--relax", "--gantt", "g.png"], "no schedule to draw"),
        (["--gantt", "g.doc"], "must end in .png"),
        (["--solver", "highs"], "runs on scip, so it cannot take highs"),
        (["--method", "branch-and-bound", "--relax"], "has no relaxation; choose from"),
        (["--method", "big-m", "--branching", "gub"], "method big-m has no option branching"),
        (["--without", "luck"], "unknown part 'luck'"),
        (["--index", "1.5"], "index must be a whole number"),
    ],
)
def test_wrong_usage_names_its_cause(arguments, complaint):
    result = run("schedule", "weighted-completion", "--jobs", 3, *arguments, status=2)
    assert complaint in " ".join(result.stderr.split())


def test_the_input_is_never_overwritten(tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("job,processing\na,1\n")
    run("schedule", "weighted-completion", jobs, "--write-schedule", jobs, status=2)
    assert jobs.read_text() == "job,processing\na,1\n"


def test_printed_csv_is_utf_8_in_any_locale(tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("job,processing\nGröße,1\n", encoding="utf-8")
    command = ["smsbench", "schedule", "weighted-completion", jobs, "--write-schedule", "-"]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    with started(*command, env=ascii_only, encoding="utf-8") as process:
        printed, errors = process.communicate()
    assert process.returncode == 0, errors
    assert rows_of(printed)[0]["job"] == "Größe"


def test_ctrl_c_leaves_the_best_schedule(tmp_path):
    plan = tmp_path / "plan.csv"
    arguments = ["weighted-completion", "--jobs", 40, "--method", "big-m", "--write-schedule", plan]
    # A shell makes its background jobs ignore Ctrl-C, and their children inherit that.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with started("smsbench", "schedule", *arguments, preexec_fn=listen) as process:
        (worker,) = eventually(lambda: psutil.Process(process.pid).children(), seconds=200)
        eventually(lambda: worker.cpu_times().user > 0.5)
        time.sleep(0.2)  # for the parent to take in the worker's news
        process.send_signal(signal.SIGINT)
        shown, _ = process.communicate(timeout=30)
    assert process.returncode == 130
    assert "not proved optimal" in shown
    assert len(rows_of(plan.read_text())) == 40


def test_python_tells_the_options_of_problem_and_method_apart(tmp_path):
    chart = tmp_path / "plan.pdf"
    result = smsbench.schedule("weighted-completion", jobs=6, branching="positional", gantt=chart)
    assert (result.status, chart.exists()) == ("optimal", True)
    assert sum(slot.cost for slot in result.slots) == result.primal_bound
    with pytest.raises(smsbench.SmsbenchError, match="has no option speed"):
        smsbench.schedule("weighted-completion", jobs=6, speed=2)
