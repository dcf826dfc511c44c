"""Result folders that earlier releases wrote open whole."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.commands import rows_of, run
from tests.support.shared import SAMPLES

RELEASED = sorted((Path(__file__).parent / "released").iterdir())


@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.name)
def test_a_released_folder_resumes_with_every_cell_as_it_was(released, tmp_path):
    folder = shutil.copytree(released, tmp_path / "folder")
    shutil.copy(SAMPLES / "job_shop_6x4.mps.gz", folder)
    with closing(sqlite3.connect(folder / "store.sqlite")) as store:
        store.executescript((folder / "store.sql").read_text())

    assert "cuts" in run("report", folder).stdout
    assert (
        "0 run now, 5 from the store" in run("run", folder / "config.yaml", "--out", folder).stdout
    )

    for table in ("recognition.csv", "solves.csv", "cuts.csv"):
        before, after = (rows_of((each / table).read_text()) for each in (released, folder))
        assert before
        for old, new in zip(before, after, strict=True):
            assert list(new.items())[: len(old)] == list(old.items())
    run("check", folder, "--against", released)
