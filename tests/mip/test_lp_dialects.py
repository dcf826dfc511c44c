import re

import pytest

from smsbench.errors import FileError
from smsbench.mip import read, write
from tests.support.model_files import assert_same_with_conditions, read_content


def lp(rows="r: 2 x - y >= 5", tail="", objective="x + 3 y"):
    return f"Minimize\n cost: {objective}\nSubject To\n {rows}\n{tail}End\n"


@pytest.mark.parametrize(
    "text",
    [
        lp("r: 2 x + 3 - y - 1 >= 7"),
        lp("r: 5 <= 2 x - y"),
        lp("r: x - y + x => 5"),
        lp("r:2x-y>5"),
        lp("r : 2 * x + - 1 y\n >=\n 5 \\ a comment"),
        lp("r: 0.2D1 x - y >= .5e1"),
        lp("r: 2\u00a0x \u2212 y \u2265 5"),
        lp("", "Lazy Constraints\n r: 2 x - y >= 5\n"),
        lp("", "User Cuts\n r: 2 x - y >= 5\n"),
        "min: x + 3 y s.t. r: 2 x - y >= 5 end",
    ],
)
def test_a_spelling_does_not_change_the_model(text, tmp_path):
    assert_same_with_conditions(read_content(tmp_path, text), read_content(tmp_path, lp()))


@pytest.mark.parametrize(
    "name", ["z[1,a]", "z[-1]", "z[1:2][3]", "z(a-b)", "inflow", "end", "st", "max"]
)
def test_a_name_is_read_whole(name, tmp_path):
    mip = read_content(tmp_path, lp(f"{name} - x >= 1", f"Bounds\n {name} <= 4\n"))
    assert (mip.col_names, mip.col_upper[2]) == (("x", "y", name), 4)


def test_bracketed_names_are_written_back_with_a_warning(tmp_path, caplog):
    mip = read_content(tmp_path, lp("r[1]: z[a,-1] + x >= 1"))
    write(mip, tmp_path / "m.lp")
    assert_same_with_conditions(read(tmp_path / "m.lp"), mip)
    assert "HiGHS and SCIP will refuse" in caplog.text


def test_a_column_named_like_an_exponent_is_a_column(tmp_path):
    mip = read_content(tmp_path, lp("r: 3d1 + 2e + 1 >= 1.5D+01"))
    assert (mip.col_names[2:], list(mip.matrix.data)) == (("d1", "e"), [3, 2])
    assert mip.row_lower[0] == 14


def test_a_range_and_the_constants_of_the_objective(tmp_path):
    mip = read_content(tmp_path, lp("r: -1 <= x + 1 <= 4", objective="2 + x - 5"))
    assert (mip.row_lower[0], mip.row_upper[0], mip.offset) == (-2, 3, -3)


def test_a_binary_stays_within_0_and_1(tmp_path):
    mip = read_content(tmp_path, lp(tail="Bounds\n -3 <= x <= 5\n y = 1\nBinaries\n x y\n"))
    assert (list(mip.col_lower), list(mip.col_upper)) == ([0, 1], [1, 1])


def test_rows_get_distinct_names(tmp_path, caplog):
    mip = read_content(tmp_path, lp("r: x >= 1\n y >= 1\n r: x + y >= 3"))
    assert mip.row_names == ("r", "R2", "r_3")
    assert "r becomes r_3" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (lp("x >= 2 y\n + x <= 3"), "line 4: expected the row to end"),
        (lp("r: x >= y"), "line 4: expected a number (columns go on the left side)"),
        (lp("r: 1,5 x >= 2"), "line 4: '1,5' is not a number"),
        (lp("r: x y >= 2"), "line 4: expected +, -"),
        (lp("r: 1 <= x >= 2"), "a range needs"),
        (lp("r: x + [ x * y ] >= 2"), "line 4: quadratic terms"),
        (lp(objective="x + [ y ^ 2 ] / 2"), "line 2: quadratic terms"),
        (lp(tail="General Constraints\n g: x = MAX ( y )\n"), "line 5: general constraints"),
        (lp(tail="SOS\n s: S2:: x:1 y:1\n"), "line 6: the SOS2 set s repeats a weight"),
        (lp() + "Binaries\n x\n", "line 6: the model goes on after End"),
        ("max: 3x + 2y;\nc1: x + y <= 4;\n", "lp_solve"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_fault_is_refused_with_its_line(text, cause, tmp_path):
    with pytest.raises(FileError, match=re.escape(cause)):
        read_content(tmp_path, text)
