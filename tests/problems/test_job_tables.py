import re
from datetime import time, timedelta

import pytest

from smsbench.errors import FileError, OptionError
from smsbench.files.yaml_file import read_yaml
from smsbench.problems.job_table import MAX_JOBS
from smsbench.problems.weighted_completion.instance import read_jobs
from tests.support.model_files import saved

HEAD = "job,processing,weight\n"
BODY = "saw,5,2\ndrill,7,1\nmill,2,4\n"


def jobs(folder, text, columns=None):
    found = read_jobs(saved(folder, text, "jobs.csv"), columns)
    data = (found.processing, found.weights, found.releases)
    return (list(found.job_names), *(each.tolist() for each in data))


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (HEAD + BODY + "Sum of all,14,\n", 5),
        (HEAD + "TOTAL:,14,7\n" + BODY, 2),
        (HEAD + BODY + "Subtotal hall A,14,7\npress,1,1\nweld,3,3\n", 5),
        (HEAD + BODY + "Yhteensä,14,7\n", 5),
        (HEAD + BODY + "all,14,\n", 5),
        (HEAD + BODY + ",14,7\n", 5),
        (HEAD + BODY + "Average time,4.67,\n", 5),
        ("processing,job\n1:30,saw\n0:45,mill\n2:15,Total time\n", 4),
    ],
)
def test_a_row_of_totals_is_refused(text, line, tmp_path):
    with pytest.raises(FileError, match=f"line {line}: .* looks like a row of totals"):
        jobs(tmp_path, text)


@pytest.mark.parametrize(
    "body",
    [
        BODY + "Total Energies,3,1\n",
        BODY + "Summer order,3,1\n",
        "J1,1,1\nJ2,1,1\nJ3,1,1\nJ4,3,3\n",
        "saw,1,2\ndrill,2,1\nmill,4,4\nweld,7,1\n",
        "# 1,5,2\n# 2,7,1\n#3,2,4\nrush,1,1\n",
    ],
)
def test_jobs_that_only_resemble_totals_or_comments_are_kept(body, tmp_path, caplog):
    assert len(jobs(tmp_path, HEAD + body)[0]) == 4
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "count", "warning"),
    [
        ("job,processing\nsaw,5\ndrill,7\nmill,2\nkaikki,14\n", 4, "but is taken as a job"),
        (HEAD + "1,5,2\n# 2,7,1\n3,2,4\n", 2, "taken as comments: line 3"),
        (HEAD + "# saw,5,2\nmill,2,4\n", 1, "taken as comments: line 2"),
    ],
)
def test_a_doubtful_row_gets_a_warning(text, count, warning, tmp_path, caplog):
    assert len(jobs(tmp_path, text)[0]) == count
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "processing", "releases"),
    [
        ("Job,Duration [h],Release date (h)\na,2,0\nb,3,1", [2, 3], [0, 1]),
        ("job,duration_min,release in hours\na,20,0\nb,30,1.5", [20, 30], [0, 90]),
        ("job,processing,release\na,1:30,0\nb,0:20:30,8:00", [90, 20.5], [0, 480]),
        ("job,processing (h),release\na,1:30,2\nb,2,", [1.5, 2], [2, 0]),
        ("job,processing (mm:ss)\na,1:30\nb,2:00", [1.5, 2], [0, 0]),
        ("job;processing\na;1,5 h\nb;1h05", [90, 65], [0, 0]),
    ],
)
def test_times_come_in_one_unit(text, processing, releases, tmp_path):
    assert jobs(tmp_path, text) == (["a", "b"], processing, [1, 1], releases)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("job,processing\na,1:30\nb,2", "line 3, column processing: 2 has no unit"),
        ("job,processing (h),release (shifts)\na,1,2", "the times are in hours and shifts"),
        ("job,processing\na,1:75", "'1:75' is not a number"),
        ("order,minutes\na,1", "name yours with --columns"),
        (HEAD + "a,1,1\n" * (MAX_JOBS + 1), "more than 100,000 rows"),
    ],
    ids=range(5),
)
def test_a_doubtful_table_is_refused_with_the_cause(text, cause, tmp_path):
    with pytest.raises(FileError, match=re.escape(cause)):
        jobs(tmp_path, text)


@pytest.mark.parametrize(("second", "names"), [("mill", ["saw", "mill"]), ("saw", ["7", "8"])])
def test_of_an_id_and_a_name_the_name_counts_if_it_is_distinct(second, names, tmp_path):
    assert jobs(tmp_path, f"ID,Name,p\n7,saw,1\n8,{second},2")[0] == names


def test_the_users_headings_stand_for_ours(tmp_path):
    text = "Order;Run, net (min);Length;Weight;Value\nA;5;100;40;2\nB;7;200;60;3"
    chosen = "job=order, processing=Run, net,weight=Value"
    assert jobs(tmp_path, text, chosen) == (["A", "B"], [5, 7], [2, 3], [0, 0])
    with pytest.raises(OptionError, match="colour"):
        jobs(tmp_path, text, "colour=Order")
    with pytest.raises(FileError, match="no column Worth"):
        jobs(tmp_path, text, chosen.replace("Value", "Worth"))


def test_a_workbook_is_read_from_the_sheet_with_the_table(tmp_path, caplog):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Week 3")
    rows = [["Plan"], [], ["Job", "Duration", "Weight"], [17, time(1, 30), 1.234]]
    for row in [*rows, ["mill", timedelta(hours=25), "=1+1", "a note"]]:
        sheet.append(row)
    book.save(path := tmp_path / "jobs.xlsx")
    found = read_jobs(path)
    assert (found.job_names, found.processing.tolist()) == (("17", "mill"), [90, 1500])
    assert found.weights.tolist() == [1.234, 1]
    assert "C5 holds a formula with no value" in caplog.text
    sheet["XFD1000000"] = 1
    book.save(path)
    with pytest.raises(FileError, match="far from its table"):
        read_jobs(path)


@pytest.mark.parametrize("text", ["[" * 50_000, "- " * 50_000, "{a: " * 50_000], ids=range(3))
def test_deep_yaml_is_refused(text, tmp_path):
    with pytest.raises(FileError, match="nested more than 50 deep"):
        read_yaml(saved(tmp_path, text))
