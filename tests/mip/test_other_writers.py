"""Constructs of Gurobi, CPLEX, Xpress and PuLP, each with an optimum worked out by hand."""

import pytest

import smsbench
from smsbench.errors import FileError
from smsbench.mip import read
from tests.support.model_files import saved

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
PULP = "\\* plan *\\\n"


def optimum(folder, text):
    return smsbench.solve(saved(folder, text), solver="scip").primal_bound


@pytest.mark.parametrize("head", ["", GUROBI, PULP], ids=["typed", "Gurobi", "PuLP"])
@pytest.mark.parametrize("name", ["gen", "bin", "st", "end", "max", "bounds", "Int", "sos", "semi"])
def test_a_column_may_be_named_like_a_keyword(name, head, tmp_path):
    text = f"{head}Minimize\nobj: y + 3 {name}\nSubject To\nc: 2 {name} + y >= 9\n"
    mip = read(saved(tmp_path, f"{text}Bounds\n 0 <= y <= 4\nEnd\n"))
    assert (mip.col_names, mip.cost.tolist()) == (("y", name), [1, 3])
    assert (mip.matrix.toarray().tolist(), mip.integer.any()) == ([[1, 2]], False)


@pytest.mark.parametrize("name", ["t_op-2", "a+b", "7th", "x-1e3"])
def test_gurobi_writes_names_that_would_be_arithmetic(name, tmp_path):
    text = f"{GUROBI}Minimize\n  2 {name} + y\nSubject To\n r+1: {name} - y >= 4\nEnd\n"
    mip = read(saved(tmp_path, text))
    assert (mip.col_names, mip.row_names, mip.row_lower[0]) == ((name, "y"), ("r+1",), 4)


def test_typed_arithmetic_needs_no_spaces(tmp_path):
    assert optimum(tmp_path, "min\n 2x+y-1\nst\n c: x-y>=4\nend\n") == 7


@pytest.mark.parametrize(
    ("rows", "sections", "value"),
    [
        ("a: b = 1 <-> x >= 4\nd: b = 0\n", "Generals\n x\n", 3 + 6),
        ("a: b = 1 <-> x >= 4\nd: b = 0\n", "", 3.999 + 6),
        ("a: b = 1 <- x >= 4\nd: b = 0\n", "Generals\n x\n", 3 + 6),
        ("a: b = 1 <-> x <= 4\nd: b = 1\n", "", 4 + 6),
        ("s: x + 2 y = S1\n", "", 8),
        ("a: x <= 7\nDelayed rows\nd: y <= 1\n", "", 7 + 1),
        ("a: y <= 2\n", "Semi Continuous\ny > 3\n", 8 + 0),
        ("a: y <= 2\n/* x is free to grow */\n", "", 8 + 2),
    ],
)
def test_constructs_of_cplex_and_xpress(rows, sections, value, tmp_path):
    text = f"Maximize\n x + y\nSubject To\n{rows}Bounds\nx <= 8\ny <= 6\nBinaries\nb\n{sections}End"
    assert optimum(tmp_path, text) == pytest.approx(value)


MPS = """NAME m
ROWS
 N  cost
 L  cap
{rows}COLUMNS
    MARKER    'MARKER'                 'INTORG'
    b         cost      -10
    x         cost      -1
    x         cap       1
{entries}    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       cap       7
{sides}BOUNDS
{bounds} BV BND       b
 UP BND       x         9
{rest}ENDATA
"""
SECOND_ROW = {"entries": "    x         low       1\n", "sides": "    RHS       low       2\n"}


@pytest.mark.parametrize(
    ("parts", "value"),
    [
        ({"bounds": " FX BND       b         0\n"}, -7),
        ({"rows": "LAZYCONS 3\n L  low\n", **SECOND_ROW}, -12),
        ({"rows": " G  low\n", "rest": "INDICATORS\n FF low b 0\n", **SECOND_ROW}, -11),
    ],
    ids=["fixed binary", "lazy level", "two-way indicator"],
)
def test_constructs_of_gurobis_and_cplexs_mps(parts, value, tmp_path):
    empty = dict.fromkeys(["rows", "entries", "sides", "bounds", "rest"], "")
    assert optimum(tmp_path, MPS.format(**empty | parts)) == pytest.approx(value)


def test_only_a_product_of_columns_is_called_quadratic(tmp_path):
    with pytest.raises(FileError, match="quadratic"):
        read(saved(tmp_path, "min\n x + [ x * y ] / 2\nst\n c: x >= 1\nend\n"))
