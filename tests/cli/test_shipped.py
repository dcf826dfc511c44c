"""Away from a clone, as after installing a wheel."""

from pathlib import Path

import pytest

from smsbench import __version__, registry
from tests.support.commands import csv_rows, run


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["miplib", "configs/miplib.yaml"])
def test_a_standard_config_looks_for_instances_where_fetch_puts_them(name):
    errors = run("run", name, "--dry-run").stderr
    assert "to download from MIPLIB: smsbench fetch benchmark\n" in errors


def test_samples_go_by_name_unless_the_user_has_that_file():
    rows = csv_rows("recognize", "job_shop_6x4", "instances/samples/flow_shop_6x3.mps.gz")
    assert [row["max_jobs"] for row in rows] == ["6", "6"]
    Path("job_shop_6x4").write_text("min\n x\nst\n c: x >= 1\nend\n")
    assert csv_rows("recognize", "job_shop_6x4")[0]["cols"] == "1"
    run("recognize", "flow_shop_6x3.mps.gz", status=1)


def test_init_copies_a_start_and_overwrites_nothing():
    before = run("run", "demo", "--dry-run").stdout
    run("init", "start")
    assert run("run", "start/configs/demo.yaml", "--dry-run").stdout == before
    Path("start/configs/demo.yaml").write_text("mine")
    assert "demo.yaml (already there)" in run("init", "start").stdout
    assert Path("start/configs/demo.yaml").read_text() == "mine"


def test_the_version_lists_the_solvers():
    first, *others = run("--version").stdout.splitlines()
    assert first == f"smsbench, version {__version__}"
    assert [line.split()[0] for line in others if line[-1].isdigit()] == list(registry.SOLVERS)
