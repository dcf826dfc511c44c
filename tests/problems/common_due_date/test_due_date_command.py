import numpy as np
import pytest

from smsbench.errors import InvalidScheduleError
from smsbench.mip import read
from smsbench.problems.common_due_date import Instance, generate
from smsbench.problems.contract import Schedule, get_problem
from tests.problems.common_due_date.due_date_cases import PROBLEM, all_costs
from tests.support.commands import csv_rows, rows_of, run
from tests.support.shared import DATA, ROOT, needs_data

EXAMPLE = ROOT / "instances" / "problems" / "deliveries.csv"
HEADER = "job,processing,earliness,tardiness"
TWO_INSTANCES = "2\n1\n4 1 1\n2\n3 2 5\n4 1 6\n"
problem = get_problem(PROBLEM)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="jobs.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@needs_data
@pytest.mark.parametrize("jobs", [10, 20, 50, 100, 200])
def test_the_generator_gives_the_instances_of_or_library(jobs):
    for index in range(1, 11):
        path = DATA / "classic" / "common_due_date" / f"sch{jobs}.txt"
        stored, made = problem.load(path, {"index": index}), generate(jobs, index)
        for column in ("processing", "earliness", "tardiness"):
            assert getattr(stored, column).tolist() == getattr(made, column).tolist()


def test_the_example_is_solved_written_and_drawn(tmp_path):
    table, chart = tmp_path / "plan.csv", tmp_path / "plan.png"
    shown = run("schedule", PROBLEM, EXAMPLE, "--write-schedule", table, "--gantt", chart).stdout
    optimum = all_costs(problem.load(EXAMPLE, {})).min()
    assert f"deliveries: cost {optimum:g}, proved optimal" in shown
    rows = rows_of(table.read_text())
    assert sum(float(row["cost"]) for row in rows) == optimum
    assert [row["end"] for row in rows[:-1]] == [row["start"] for row in rows[1:]]
    assert chart.read_bytes().startswith(b"\x89PNG")


def test_an_index_chooses_an_instance_of_an_sch_file(saved):
    (row,) = csv_rows("schedule", PROBLEM, saved(TWO_INSTANCES, "two.txt"), "--index", 2)
    assert (row["instance"], float(row["primal_bound"])) == ("two-2", 3)


@pytest.mark.parametrize("due_date", [116, 200.1, 1.8e9, 1.8e12])
def test_a_later_due_date_shifts_the_schedule_at_the_same_cost(due_date):
    arguments = ("--jobs", 10, "--due-date", due_date, "--write-schedule", "-")
    rows = rows_of(run("schedule", PROBLEM, *arguments).stdout)
    assert sum(float(row["cost"]) for row in rows) == pytest.approx(818, rel=1e-12)
    assert due_date in [float(row["end"]) for row in rows]


def test_a_due_date_equal_to_the_decimal_workload_is_not_restrictive(saved):
    path = saved(f"{HEADER},due\nA,0.1,1,9,0.3\nB,0.2,1,9,0.3\n")
    (row,) = csv_rows("schedule", PROBLEM, path)
    assert (row["status"], float(row["primal_bound"])) == ("optimal", pytest.approx(0.1))


def test_costs_beyond_int64_are_right(saved):
    path = saved(f"{HEADER}\nA,3e12,2e12,5e12\nB,4e12,1e12,6e12\n")
    (row,) = csv_rows("schedule", PROBLEM, path)
    assert (row["status"], float(row["primal_bound"])) == ("optimal", pytest.approx(3e24))


def test_a_written_table_reads_back_with_its_due_date(tmp_path):
    path = tmp_path / "made.csv"
    run("generate", PROBLEM, "--jobs", 20, "--index", 3, "--first", 5, "--due-date", 99, "-o", path)
    instance = problem.load(path, {})
    assert instance.due_date == 99
    assert instance.tardiness.tolist() == generate(20, 3).tardiness[:5].tolist()


@pytest.mark.parametrize(
    ("method", "ending", "families"),
    [
        ("partition", "lp", set()),
        ("insert", "mps", {"insert"}),
        ("swap", "lp", {"swap"}),
        ("insert-swap", "mps", {"insert", "swap"}),
    ],
)
def test_a_written_model_has_its_rows_and_the_optimum(tmp_path, method, ending, families):
    path = tmp_path / f"model.{ending}"
    run("generate", PROBLEM, "--jobs", 10, "--method", method, "-o", path)
    assert {name.split("_")[0] for name in read(path).row_names} & {"insert", "swap"} == families
    assert float(csv_rows("solve", path)[0]["primal_bound"]) == pytest.approx(818)


@pytest.mark.parametrize(
    ("text", "arguments", "status", "cause"),
    [
        (
            f"{HEADER}\nA,2,1,1\nB,3,1,1\n",
            ["--due-date", 4],
            2,
            "restrictive: it is earlier than 5",
        ),
        (f"{HEADER}\nA,0.1,1,1\n", ["--due-date", 1.8e12], 2, "too large to place a job"),
        (f"{HEADER}\nA,2,1,1\nB,3,-1,1\n", [], 1, "line 3, column earliness"),
        (f"{HEADER}\nA,2,1,1e200\n", [], 1, "line 2, column tardiness"),
        (f"{HEADER},due\nA,2,1,1,9\nB,3,1,1,8\n", [], 1, "line 3, column due"),
        (f"{HEADER}\nA,2,1,1\n", ["--index", 2], 2, "holds one instance"),
        (f"{HEADER}\nA,2,1,1\n", ["--first", 2], 2, "only 1 jobs"),
        (f"{HEADER}\nA,2,1,1\n", ["--jobs", 2], 2, "jobs is for the generator"),
        ("job,processing,weight\nA,2,1\n", [], 1, "no column earliness or tardiness"),
        (TWO_INSTANCES, ["--index", 3], 1, "no instance 3; the file holds 2"),
        (TWO_INSTANCES[:-3], [], 1, "take 12 numbers, but there are 11"),
        ("3" + TWO_INSTANCES[1:], [], 1, "ends before instance 3"),
        ("1\n0\n", [], 1, "must start with its number of jobs"),
    ],
)
def test_bad_input_is_refused_with_its_cause(saved, text, arguments, status, cause):
    result = run("schedule", PROBLEM, saved(text), *arguments, status=status)
    assert cause in " ".join(result.stderr.split())


def test_the_checker_prices_any_schedule_and_refuses_a_broken_one():
    instance = Instance.of(np.array([[3, 4], [2, 1], [5, 6]]), due_date=8)
    assert problem.check(instance, Schedule.of([1, 6])) == 2 * 4 + 6 * 2
    for starts, cause in (([0, 2], "overlap"), ([-1, 4], "before 0"), ([0], "not 2")):
        with pytest.raises(InvalidScheduleError, match=cause):
            problem.check(instance, Schedule.of(starts))


def test_the_mips_refuse_costs_below_a_solvers_tolerance(saved):
    path = saved(f"{HEADER}\nA,2,1e-9,2e-9\nB,3,3e-9,1e-9\n")
    refusal = run("schedule", PROBLEM, path, "--method", "partition", status=1).stderr
    assert "use the method search" in refusal


def test_a_restrictive_date_in_a_table_is_the_fault_of_that_file(saved):
    path = saved(f"{HEADER},due\nA,2,1,1,3\nB,3,1,1,3\n")
    assert (
        f"{path}: the due date 3 is restrictive" in run("schedule", PROBLEM, path, status=1).stderr
    )
