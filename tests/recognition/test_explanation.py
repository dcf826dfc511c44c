import json

import pytest

from smsbench.mip import write
from smsbench.recognition import explain, recognize
from tests.recognition.test_descriptions import plain
from tests.support.commands import csv_rows, run
from tests.support.models import from_lp, three_jobs

AHEAD = "a: x2 - x1 - 99 y >= -96;"


@pytest.mark.parametrize(
    ("rows", "row", "words"),
    [
        (AHEAD + "y + z >= 1", "a", "No row orders these two times the other way"),
        (AHEAD + "x1 - x2 - 99 z >= -97; y + z <= 1", "a", "both can be off at once"),
        ("a: x2 - 2 x1 - 99 y >= -96", "a", "exact opposites"),
        ("a: x2 - x1 - x3 - 99 y >= -99; x3 + x1 >= 4", "a", "more than two columns"),
        ("a: x2 - x1 - 99 y >= -99; x1 - x2 + 99 y >= 0", "a", "no length"),
        (AHEAD + "x1 - x2 + 99 y >= 2; x1 + x2 >= 9", "a", "no three jobs"),
        ("a: x2 - x1 >= 3", "a", "plain precedence"),
        ("a: y + z = 1", "a", "only binaries"),
    ],
)
def test_without_structure_the_nearest_row_is_named(rows, row, words):
    mip = from_lp(rows, objective="x1 + y + z", binaries="y z")
    structure = recognize(mip).structure
    first = explain(mip, structure)[0]
    assert structure.is_empty
    assert first.row == row
    assert words in first.reason


@pytest.mark.parametrize(
    ("options", "words", "count"),
    [
        ({"objective": "x1 + y12"}, "has a cost", 2),
        ({"extra_rows": "x1 + 2 x2 <= 30"}, "sum of times", 1),
        ({"extra_rows": "x5 - x4 - 9 y12 >= -8; x4 - x5 + 9 y12 >= 1"}, "also orders other", 4),
    ],
)
def test_each_row_of_the_rest_gets_a_reason(options, words, count):
    mip = three_jobs(**options)
    (remark,) = explain(mip, recognize(mip).structure)
    assert words in remark.reason
    assert remark.count == count


def test_a_complete_model_needs_no_remark():
    mip = three_jobs()
    assert explain(mip, recognize(mip).structure) == []


def test_the_command_prints_the_sentence_and_the_remarks(tmp_path):
    write(three_jobs("side: x1 + 2 x2 <= 30"), path := tmp_path / "three.lp")
    shown = run("recognize", path, "--explain").stdout
    assert "single machine: 3 jobs, weighted completion times; 1 of 7 rows not explained" in shown
    assert "row side:  x1 + 2 x2 <= 30" in shown


@pytest.mark.parametrize(
    ("form", "column", "count"),
    [
        ("orders_per_machine", "optional_machines", 3),
        ("vehicles", "paths", 1),
        ("rectangles", "rectangles", 1),
    ],
)
def test_the_table_and_the_json_have_the_new_parts(tmp_path, form, column, count):
    write(plain(form, "makespan"), path := tmp_path / "model.mps")
    (row,) = csv_rows("recognize", path)
    assert (row[column], row["complete"], row["subproblems"]) == (str(count), "true", "0")
    document = json.loads(run("recognize", path, "--json", "-").stdout)
    (found,) = document["instances"]
    assert (document["format"], found["machines"], len(found[column])) == (1, [], count)
    assert found["rest"] == {"rows": [], "columns": []}
    assert len(found["costs"]["maxima"]) == 1
