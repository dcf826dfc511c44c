"""The optimum of a model file to each of six programs; None if the program finds none."""

import functools
import re
import shutil
import subprocess

import highspy
import pyscipopt
import pytest


@functools.cache
def gurobi_environment():
    """A quiet environment. Skips the test without the library or a licence."""
    gurobipy = pytest.importorskip("gurobipy")
    try:
        return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0})
    except gurobipy.GurobiError as error:
        pytest.skip(f"no Gurobi licence: {error}")


def quiet_cplex():
    model = pytest.importorskip("cplex").Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(model, f"set_{stream}_stream")(None)
    model.parameters.threads.set(1)
    model.parameters.mip.tolerances.mipgap.set(0)
    return model


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def gurobi(path):
    environment, gurobipy = gurobi_environment(), pytest.importorskip("gurobipy")
    try:
        model = gurobipy.read(str(path), environment)
    except gurobipy.GurobiError:
        return None
    model.optimize()
    return model.ObjVal if model.Status == gurobipy.GRB.OPTIMAL else None


def cplex(path):
    model, errors = quiet_cplex(), pytest.importorskip("cplex.exceptions")
    try:
        model.read(str(path))
        model.solve()
    except (errors.CplexError, UnicodeError):
        return None
    solved = "optimal" in model.solution.get_status_string()
    return model.solution.get_objective_value() if solved else None


def cbc(path):
    answer = path.with_suffix(".cbc")
    # Cbc's preprocessing has wrong answers of its own, which say nothing about the file.
    command = [program("cbc"), path, "preprocess", "off", "solve", "solution", answer]
    return _optimum(command, answer, r"\AOptimal - objective value (\S+)")


def glpk(path):
    answer, layout = path.with_suffix(".glpk"), "--lp" if path.suffix == ".lp" else "--freemps"
    command = [program("glpsol"), layout, path, "-w", answer]
    return _optimum(command, answer, r"\ns (?:mip \d+ \d+ o|bas \d+ \d+ f f) (\S+)")


def _optimum(command, answer, pattern):
    answer.unlink(missing_ok=True)
    subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=20, check=False)
    found = answer.exists() and re.search(pattern, answer.read_text(errors="replace"))
    return float(found[1]) if found else None


def highs(path):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    if model.readModel(str(path)) == highspy.HighsStatus.kError:
        return None
    model.run()
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() if solved else None


def scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    try:
        model.readProblem(str(path))
    except OSError:
        return None
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


READERS = {
    "Gurobi": gurobi,
    "CPLEX": cplex,
    "Cbc": cbc,
    "GLPK": glpk,
    "HiGHS": highs,
    "SCIP": scip,
}
