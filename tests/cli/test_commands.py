import json
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest

import smsbench
from smsbench.mip import read_solution, worst_violation
from tests.support.commands import csv_rows, rows_of, run
from tests.support.models import assert_same_model, three_jobs
from tests.support.shared import ROOT, SAMPLE_OPTIMA, SAMPLES

SHOP = SAMPLES / "flow_shop_6x3.mps.gz"
RECOGNITION_COLUMNS = """instance profile status rows cols nonzeros subproblems max_jobs
    filtered_subproblems filtered_max_jobs truncated read_s cg_s tc_s cb_s fc_s cm_s total_s
    error optional_machines paths rectangles complete"""
SOLVE_COLUMNS = """instance variant solver solver_version settings seed threads time_limit_s status
    primal_bound dual_bound gap root_bound nodes lp_iterations primal_dual_integral cuts cuts_exact
    read_s recognition_s cut_s heuristic_s solve_s total_s peak_memory_mb verdict error"""
CUT_COLUMNS = "instance variant solver settings seed family generated added time_s"


def test_help_loads_no_heavy_library():
    code = "import sys, smsbench.cli; sys.exit(bool({'numpy', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_recognize_takes_a_folder_and_sums_the_phases():
    rows = csv_rows("recognize", SAMPLES)
    assert list(rows[0]) == RECOGNITION_COLUMNS.split()
    assert [row["max_jobs"] for row in rows] == ["10", "6", "6", "10", "12", "9"]
    for row in rows:
        phases = sum(float(row[f"{phase}_s"]) for phase in ("cg", "tc", "cb", "fc", "cm"))
        assert float(row["total_s"]) == pytest.approx(phases, abs=1e-5)


def test_recognize_at_its_time_limit_gives_a_row_without_counts():
    (row,) = csv_rows("recognize", SHOP, "--time-limit", 1e-4)
    assert (row["status"], row["subproblems"], row["cm_s"]) == ("time_limit", "", "")


def test_json_names_columns_windows_and_orders(tmp_path):
    smsbench.write(three_jobs("x1 - x3 >= 4", bounds="x2 <= 20"), tmp_path / "m.lp")
    run("recognize", tmp_path / "m.lp", "absent.lp", "--json", tmp_path / "m.json", status=1)
    found, absent = json.loads((tmp_path / "m.json").read_text())["instances"]
    assert (absent["status"], absent["machines"]) == ("error", [])
    (machine,) = found["machines"]
    assert machine["jobs"][:2] == [
        {"column": "x1", "offset": 0, "length": 3, "release": 4, "deadline": None},
        {"column": "x2", "offset": 0, "length": 2, "release": 0, "deadline": 22},
    ]
    assert machine["orders"][:2] == [
        {"before": "x1", "after": "x2", "binary": "y12", "value": 1},
        {"before": "x3", "after": "x1", "binary": None, "value": None},
    ]


def test_a_test_list_finds_files_with_or_without_folder_and_endings(tmp_path):
    (tmp_path / "miplib").mkdir()
    for name in ("a.mps.gz", "b.mps.gz", "miplib/c.mps.gz"):
        shutil.copy(SHOP, tmp_path / name)
    (tmp_path / "set.test").write_text("# note\nfar/away/a.mps.gz\r\n\nb\nc\nd\n")
    rows = csv_rows("recognize", tmp_path / "set.test", status=1)
    assert [row["instance"] + row["status"] for row in rows] == ["aok", "bok", "cok", "derror"]


@pytest.mark.parametrize("command", ["recognize", "solve"])
def test_a_bad_file_costs_one_line_and_one_row(command, tmp_path):
    (tmp_path / "empty.lp").touch()
    (tmp_path / "broken.mps").write_text("NAME x\nROWS\n")
    bad = [tmp_path / name for name in ("absent.mps", "empty.lp", "broken.mps")]
    result = run(command, *bad, SHOP, "-o", tmp_path / "out.csv", status=1)
    rows = rows_of((tmp_path / "out.csv").read_text())
    assert [row["status"] == "error" for row in rows] == [True, True, True, False]
    assert result.stderr.splitlines() == [f"error: {row['error']}" for row in rows[:3]]
    assert all(str(path) in row["error"] for path, row in zip(bad, rows, strict=False))


def test_only_verbose_shows_a_traceback():
    assert "Traceback" not in run("strengthen", "absent.lp", "out.lp", status=1).output
    assert "Traceback" in run("-v", "strengthen", "absent.lp", "out.lp", status=1).stderr
    assert "Traceback" in run("recognize", "absent.lp", "--verbose", status=1).stderr


def test_a_name_stays_text_in_csv_and_on_the_terminal(tmp_path):
    path = shutil.copy(SHOP, tmp_path / "=1+1\x1b[2J.mps.gz")
    assert csv_rows("recognize", path)[0]["instance"].startswith("'=1+1")
    assert "=1+1\\x1b[2J" in run("recognize", path).stdout


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_compare_solves_twice_and_checks_both(solver, tmp_path):
    extras = ["--write-solution", tmp_path / "s.sol", "--cuts-csv", tmp_path / "cuts.csv"]
    rows = csv_rows(
        "solve", SHOP, "--compare", "--solver", solver, "--solu", SAMPLE_OPTIMA, *extras
    )
    assert list(rows[0])[:27] == SOLVE_COLUMNS.split()
    assert [(row["variant"], row["status"], row["verdict"], row["gap"]) for row in rows] == [
        ("baseline", "optimal", "ok", "0"),
        ("cuts", "optimal", "ok", "0"),
    ]
    parts = sum(
        float(rows[1][f"{part}_s"]) for part in ("recognition", "cut", "heuristic", "solve")
    )
    assert float(rows[1]["total_s"]) == pytest.approx(parts, abs=1e-5)
    cuts = rows_of((tmp_path / "cuts.csv").read_text())
    assert list(cuts[0]) == CUT_COLUMNS.split()
    assert int(rows[0]["cuts"]) == 0 < int(rows[1]["cuts"]) == sum(int(c["added"]) for c in cuts)
    mip = smsbench.read(SHOP)
    point = read_solution(mip, tmp_path / "s.sol")
    assert (worst_violation(mip, point), mip.objective(point)) == (None, pytest.approx(439))


def test_the_samples_have_their_stated_optima():
    rows = csv_rows("solve", SAMPLES, "--with-cuts", "--solu", SAMPLE_OPTIMA)
    assert [(row["status"], row["verdict"]) for row in rows] == [("optimal", "ok")] * 6


def test_relax_reports_only_a_dual_bound_and_the_solvers_agree():
    model = SAMPLES / "weighted_completion_12.mps.gz"
    highs, scip = (
        csv_rows("solve", model, "--compare", "--relax", "--solver", solver)
        for solver in ("highs", "scip")
    )
    bounds = [float(row["dual_bound"]) for row in highs + scip]
    assert bounds[0] < bounds[1] < 3432
    assert bounds[:2] == pytest.approx(bounds[2:])
    assert {(row["primal_bound"], row["scope"]) for row in highs + scip} == {("", "relax")}


def test_a_contradicted_optimum_fails(tmp_path):
    (tmp_path / "k.solu").write_text("=opt= flow_shop_6x3 400\n")
    (row,) = csv_rows("solve", SHOP, "--solu", tmp_path / "k.solu", status=1)
    assert row["verdict"] == "wrong_bound"


def test_dominance_is_flagged_in_the_table_and_on_standard_error():
    result = run("solve", SHOP, "--cuts", "dominance", "--relax")
    assert "dominance (inexact)" in result.stdout
    assert "can remove the optimum" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", SHOP, "--cuts", "gomory"],
        ["solve", SHOP, "--cuts", ""],
        ["solve", SHOP, "--relax", "--root-only"],
        ["solve", SHOP, "--with-cuts", "--compare"],
        ["solve", SHOP, "--time-limit", "nan"],
        ["solve", SHOP, "--seed", "-1"],
        ["solve", SAMPLES, "--write-solution", "s.sol"],
        ["recognize", SHOP, "-o", "-", "--json", "-"],
        ["recognize", "m.mps", "-o", "m.mps"],
        ["generate", "job-shop", "--from", "ft06", "--jobs", "3", "-o", "m.lp"],
        ["generate", "weighted-tardiness", "--index", "3", "-o", "m.lp"],
    ],
)
def test_wrong_usage_exits_2_and_writes_nothing(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(*arguments, status=2)
    assert list(tmp_path.iterdir()) == []


def test_an_unwritable_output_is_refused_before_the_solve(tmp_path):
    result = run("solve", SHOP, "-o", tmp_path / "no" / "out.csv", status=1)
    assert (result.stdout, "there is no folder" in result.stderr) == ("", True)


@pytest.mark.parametrize("ending", ["mps", "lp.gz"])
def test_strengthen_writes_the_model_with_named_cuts_below(ending, tmp_path):
    run("strengthen", SHOP, tmp_path / f"out.{ending}")
    original, written = smsbench.read(SHOP), smsbench.read(tmp_path / f"out.{ending}")
    assert_same_model(written, smsbench.strengthen(original))
    assert written.row_names[: original.rows] == original.row_names
    assert np.array_equal(written.matrix[: original.rows].toarray(), original.matrix.toarray())
    assert written.row_names[original.rows] == "sms_release_1"


@pytest.mark.parametrize(
    "family",
    ["weighted-completion", "weighted-tardiness", "job-shop", "flow-shop", "aircraft-landing"],
)
def test_generate_repeats_by_seed_and_hides_a_machine(family, tmp_path):
    style = ["--jobs", 5, "--variables", "completion", "--binaries", 2, "--precedences", 0.1]
    texts = []
    for seed in (1, 1, 2):
        run("generate", family, *style, "--seed", seed, "-o", tmp_path / "m.mps.gz")
        texts.append((tmp_path / "m.mps.gz").read_bytes())
    assert texts[0] == texts[1] != texts[2]
    assert smsbench.recognize(tmp_path / "m.mps.gz").max_jobs >= 5


def test_the_example_runs(capsys):
    runpy.run_path(ROOT / "examples" / "quickstart.py")
    assert "optimal: 3432" in capsys.readouterr().out
