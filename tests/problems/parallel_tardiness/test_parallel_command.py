"""The problem's input, its checker and its commands."""

import pytest

from smsbench.errors import InvalidScheduleError
from smsbench.experiment.known_results import read_solu
from smsbench.problems.contract import Schedule
from smsbench.problems.parallel_tardiness import Instance, read_jobs, read_wt
from smsbench.problems.parallel_tardiness.problem import ParallelTardiness
from tests.problems.parallel_tardiness.parallel_cases import optimum
from tests.support.commands import csv_rows, rows_of, run
from tests.support.shared import ROOT

EXAMPLE = ROOT / "instances" / "problems" / "presses.csv"
SCHEDULE = ("schedule", "parallel-tardiness")


@pytest.fixture
def wt3(tmp_path):
    path = tmp_path / "wt3.txt"
    path.write_text("1 2 3  1 1 1  9 9 9\n4 5 6  3 2 1  7 9 11\n")
    return path


def test_a_table_gives_a_schedule_and_a_chart(tmp_path):
    table, chart = tmp_path / "plan.csv", tmp_path / "plan.svg"
    (row,) = csv_rows(
        *SCHEDULE, EXAMPLE, "--machines", 3, "--write-schedule", table, "--gantt", chart
    )
    best = optimum(read_jobs(EXAMPLE, 3))
    assert (row["instance"], row["status"]) == ("presses-3m", "optimal")
    assert float(row["primal_bound"]) == best
    assert sum(float(slot["cost"]) for slot in rows_of(table.read_text())) == best
    assert "machine 2" in chart.read_text()


def test_due_dates_of_a_wt_file_are_divided_and_rounded_down(wt3):
    assert read_wt(wt3, 2, machines=2).due.tolist() == [3, 4, 5]
    (row,) = csv_rows(*SCHEDULE, wt3, "--index", 2, "--machines", 2)
    assert (row["instance"], row["primal_bound"]) == ("wt3-2m-2", "10")


def test_an_index_out_of_range_is_named(wt3):
    assert "has 1 to 2" in run(*SCHEDULE, wt3, "--index", 3, status=1).output


def test_an_index_does_not_go_with_a_table():
    assert "index does not go" in run(*SCHEDULE, EXAMPLE, "--index", 2, status=2).output


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("job,processing,due\na,-1,4\n", "line 2, column processing"),
        ("job,processing,due\na,1,4\nb,1,1e300\n", "line 3, column due"),
        ("job,processing,weight,due\na,1,,4\n", "line 2, column weight"),
        ("job,processing,weight,release\na,1,1,4\n", "no column due"),
    ],
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, text, cause):
    (tmp_path / "jobs.csv").write_text(text)
    assert cause in run(*SCHEDULE, tmp_path / "jobs.csv", status=1).output


def test_a_written_table_and_model_keep_the_optimum(tmp_path):
    generate = ("generate", "parallel-tardiness", "--jobs", 6, "--max-length", 6)
    run(*generate, "--tardiness-factor", 0.9, "-o", tmp_path / "jobs.csv")
    run(*generate, "--tardiness-factor", 0.9, "--method", "rz", "-o", tmp_path / "model.lp")
    (row,) = csv_rows("solve", tmp_path / "model.lp")
    assert float(row["primal_bound"]) == pytest.approx(optimum(read_jobs(tmp_path / "jobs.csv", 2)))


@pytest.mark.parametrize(
    ("starts", "machines", "cause"),
    [([0, 1], [1, 1], "overlap"), ([0, 0], [0, 2], "machine outside"), ([-1, 5], [0, 0], "before")],
)
def test_the_checker_refuses_a_broken_schedule(starts, machines, cause):
    with pytest.raises(InvalidScheduleError, match=cause):
        ParallelTardiness().check(
            Instance.of([2, 2], [1, 1], [0, 0], 2), Schedule.of(starts, machines)
        )


def test_the_published_bounds_are_consistent():
    known = read_solu(ROOT / "instances" / "parallel-tardiness.solu").by_instance
    assert len(known) == 106
    assert all(each.bound <= each.attained for each in known.values())
