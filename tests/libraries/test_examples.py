"""The scripts in examples/ give the optima that their libraries' usual solvers find."""

import runpy
import sys
from pathlib import Path

import pytest

from tests.support.other_readers import gurobi_environment

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("library", "line"),
    [
        ("pyomo", "makespan 144.0"),
        ("pulp", "Optimal Solution Found 482.0"),
        ("gurobipy", "optimum 1909 after"),
    ],
)
def test_an_example_prints_its_optimum(library, line, capsys, monkeypatch):
    pytest.importorskip(library)
    if library == "gurobipy":
        gurobi_environment()
    monkeypatch.setattr(sys, "argv", ["example"])
    runpy.run_path(str(EXAMPLES / f"with_{library}.py"))
    assert line in capsys.readouterr().out
