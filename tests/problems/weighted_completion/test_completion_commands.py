import pytest

from smsbench.mip import read
from smsbench.problems.contract import get_problem
from smsbench.problems.weighted_completion.instance import read_jobs
from smsbench.solvers import SolverOptions, get_solver
from tests.problems.weighted_completion.orders import optimum
from tests.support.commands import csv_rows, rows_of, run
from tests.support.shared import ROOT

NAME = "weighted-completion"
EXAMPLE = ROOT / "instances" / "problems" / "print-shop.csv"
MODELS = [name for name, method in get_problem(NAME).methods.items() if method.model]


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("job,processing,weight,release\na,1.5,1,10\nb,0.5,5,10.5\nc,2,0,10\nd,1,2,11\n")
    return path


def test_the_example_is_solved_written_and_drawn(tmp_path):
    plan, chart = tmp_path / "plan.csv", tmp_path / "plan.svg"
    shown = run("schedule", NAME, EXAMPLE, "--write-schedule", plan, "--gantt", chart).stdout
    value = optimum(read_jobs(EXAMPLE))
    assert f"cost {value:.0f}, proved optimal" in shown
    assert sum(float(row["cost"]) for row in rows_of(plan.read_text())) == value
    assert "released and waiting" in chart.read_text()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("job,processing\na,3\nb,-1\n", "line 3, column processing"),
        ("job,processing,release\na,3,soon\n", "line 2, column release"),
        ("job,weight\na,3\n", "no column processing"),
        ("job,processing,weight\na,1e12,1e9\n", "not exact"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(text, cause, table):
    table.write_text(text)
    assert cause in run("schedule", NAME, table, status=1).output


@pytest.mark.parametrize("method", MODELS)
def test_each_model_file_has_the_optimum_of_its_table(method, table, tmp_path):
    for target in (tmp_path / "m.mps", tmp_path / "m.lp"):
        run("generate", NAME, "--from", table, "--method", method, "-o", target)
        outcome = get_solver("highs").solve(read(target), SolverOptions())
        assert outcome.dual_bound == pytest.approx(optimum(read_jobs(table)))


def test_the_cuts_are_rows_of_a_styled_big_m_model(tmp_path):
    style = ["--variables", "completion", "--setups", 2]
    run("generate", NAME, "--method", "big-m-cuts", *style, "-o", tmp_path / "m.mps")
    mip = read(tmp_path / "m.mps")
    assert mip.col_names[0] == "C_1"
    assert any(name.startswith("sms_") for name in mip.row_names)


@pytest.mark.parametrize("number", [None, 7])
def test_seed_and_index_mean_the_same_jobs(number, table):
    size = ["--jobs", 6, "--max-length", 9, "--release-spread", 0.8]
    seed, index = ([flag, number] if number else [] for flag in ("--seed", "--index"))
    run("generate", NAME, *size, *seed, "-o", table)
    (row,) = csv_rows("schedule", NAME, *size, *index)
    assert row["instance"] == f"wc6-9-r0.8-{number or 0}"
    assert float(row["primal_bound"]) == optimum(read_jobs(table))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--method", "positional", "--binaries", 2, "-o", "m.lp"], "--binaries is for big-M"),
        (["--setups", 3, "-o", "m.csv"], "does not go with a job table"),
        (["--method", "big-m", "-o", "m.csv"], "must be .mps or .lp"),
        (["--from", EXAMPLE, "--jobs", 3, "-o", "m.lp"], "--jobs is for random data"),
    ],
)
def test_generate_refuses_flags_that_would_have_no_effect(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cause in run("generate", NAME, *arguments, status=2).output
    assert not list(tmp_path.iterdir())
