import csv
from dataclasses import fields, replace

import pytest

from smsbench.analysis.results import load_results
from smsbench.analysis.tables import rows_of as lines_of
from smsbench.errors import FileError
from smsbench.experiment.records import CutRow, RecognitionRow, SolveRow
from smsbench.solvers import Status
from tests.analysis.folders import cut, failure, recognition, relaxation, solve, write_folder
from tests.support.commands import rows_of


def records(table, kind=SolveRow):
    columns = [field.name for field in fields(kind)]
    return [kind(**line._asdict()) for line in lines_of(table[columns])]


@pytest.mark.parametrize("name", ["NA", "001", "1e5", "=1+1", "-x", "'q", "''", 'a,"b"\nc', " é "])
def test_rows_come_back_as_they_were_written(tmp_path, name):
    rows = [solve(name, name), failure(name, seed=1), recognition(name), cut(name)]
    results = load_results(write_folder(tmp_path, rows))
    assert records(results.solves) == rows[:2]
    assert records(results.recognition, RecognitionRow) + records(results.cuts, CutRow) == rows[2:]


def test_scopes_are_inferred_where_the_column_is_absent(tmp_path):
    rows = [
        solve(),
        relaxation(5.0),
        replace(relaxation(None, status=Status.INFEASIBLE), instance="b"),
        solve(variant="root", scope="root", status=Status.NODE_LIMIT, nodes=1),
        solve("b", "root", scope="root", nodes=1, primal_bound=None, dual_bound=None),
    ]
    table = write_folder(tmp_path, rows) / "solves.csv"
    lines = rows_of(table.read_text())
    columns = list(lines[0])
    with table.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, columns[: columns.index("scope")], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(lines)
    assert records(load_results(tmp_path).solves) == [replace(row, sense=None) for row in rows]


def test_the_config_names_the_baseline(tmp_path):
    manifest = {"format": 1, "config": {"solve": {"variants": {"z": {}, "a": {}}}}}
    write_folder(tmp_path, [solve(variant="a"), solve(variant="z")], manifest)
    assert list(load_results(tmp_path).solves.variant) == ["z", "a"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_saved_by_a_spreadsheet_reads_the_same(tmp_path, encoding):
    table = write_folder(tmp_path, [solve()]) / "solves.csv"
    text = table.read_text().replace("true", "TRUE") + ",,,\n"
    table.write_text(text, encoding=encoding, newline="\r\n")
    assert records(load_results(tmp_path).solves) == [solve()]


def test_spaces_after_all_commas_are_no_part_of_the_names(tmp_path):
    table = write_folder(tmp_path, [solve()]) / "solves.csv"
    table.write_text(table.read_text().replace(",", ", ").replace("variant", "Variant"))
    assert records(load_results(tmp_path).solves) == [solve()]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",optimal,", ",solved,", "line 2: status is 'solved', not one of optimal"),
        (",0.5,", ',"0,5",', "line 2: primal_dual_integral is '0,5', not a plain number"),
        (",0.5,", ",nan,", "not a plain number"),
        (",400,", ",-400,", "cannot be negative"),
        (",400,", ",4.5,", "not a whole number"),
        (",highs,", ",,", "line 2: solver is empty"),
        (",full,", ",", "cells, the header"),
        (",full,", ',"full,', "is not CSV"),
        (",verdict,", ",other,", "lacks the columns verdict"),
        (",gap,", ",nodes,", "nodes is there twice"),
        (",", ";", "not separated by commas"),
    ],
)
def test_a_damaged_table_is_refused_with_the_cause(tmp_path, old, new, cause):
    table = write_folder(tmp_path, [solve()]) / "solves.csv"
    table.write_text(table.read_text().replace(old, new))
    with pytest.raises(FileError, match=cause):
        load_results(tmp_path)


@pytest.mark.parametrize(
    ("rows", "manifest", "cause"),
    [
        ([solve(), solve()], None, "has 2 rows for a"),
        ([recognition(), recognition()], None, "has 2 rows for a"),
        ([solve()], {"format": 2}, "has format 2.*upgrade smsbench"),
        ([solve()], [], "no smsbench manifest"),
        ([], None, "holds no recognition.csv"),
    ],
)
def test_a_folder_that_would_mislead_is_refused(tmp_path, rows, manifest, cause):
    with pytest.raises(FileError, match=cause):
        load_results(write_folder(tmp_path, rows, manifest))
