import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from smsbench.cli.report import report
from smsbench.experiment.records import Verdict
from tests.analysis.folders import cut, failure, invoke, recognition, solve, write_folder
from tests.support.commands import run
from tests.support.shared import SAMPLES

NAMES = ["<b>x</b>", "=1+1", "NA", "001", "[a]*|`", "a_b%#&{}~^\\input", "é中"]
VARIANT = "_cuts $x^$ <i>"


class Page(HTMLParser):
    def __init__(self, folder):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data.strip())


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    rows = [solve(name, total_s=7) for name in NAMES]
    rows += [solve(name, VARIANT, 3, cuts=4, cuts_exact=False) for name in NAMES]
    rows += [row for name in NAMES for row in (recognition(name), cut(name, variant=VARIANT))]
    rows += [solve(solver="../x", verdict=Verdict.WRONG_BOUND, error="<u>1700</u> is too high")]
    rows += [failure(solver="x")]
    manifest = {"format": 1, "name": "<script>", "cpu": "Z80", "versions": {"highspy": "1.16"}}
    folder = write_folder(tmp_path_factory.mktemp("results"), rows, manifest)
    return folder, invoke(report, folder)


def test_the_page_is_self_contained_and_names_stay_text(reported):
    page = Page(reported[0])
    assert {*NAMES, "<script>", "<u>1700</u> is too high", "Z80", "1.16"} <= set(page.texts)
    assert not page.tags & {"b", "i", "u", "script", "link"}
    assert all(link.startswith(("#", "data:")) for link in page.links)
    assert sum(link.startswith("data:") for link in page.links) == 3


def test_wrong_verdicts_come_first_and_the_limits_are_said(reported):
    folder, result = reported
    text = (folder / "report" / "report.md").read_text(encoding="utf-8")
    assert re.findall("^## (.*)", text, re.MULTILINE)[:2] == ["Wrong verdicts", "Cautions"]
    assert "Too few instances for a claim: 7" in text
    for warning in ("Wrong results: 1 of 16", "Inexact cuts", "1 job failed"):
        assert warning in text
        assert f"warning: {warning}" in result.stderr


def test_all_formats_hold_the_same_numbers(reported):
    folder, result = reported
    tables = folder / "report" / "tables"
    markdown, latex = ((tables / f"overview.{e}").read_text("utf-8") for e in ("md", "tex"))
    assert r"| \_cuts \$x^\$ \<i\> † | 7 of 7 | 3.00 | 2.3 times faster \[2.3, 2.3\] |" in markdown
    assert r"\dag{} & 7 of 7 & 3.00 & 2.3 times faster {[}2.3, 2.3{]} &" in latex
    assert {"2.3 times faster", "[2.3, 2.3]"} <= set(Page(folder).texts)
    assert "2.3 times faster [2.3, 2.3]" in result.stdout


def test_trials_with_like_names_get_files_of_their_own(reported):
    assert len(list((reported[0] / "report" / "tables").glob("x-*-summary*.tex"))) == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is absent")
def test_the_latex_compiles(reported):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report"]
    done = subprocess.run(command, cwd=reported[0] / "report", capture_output=True, check=False)
    assert done.returncode == 0, done.stdout[-2000:]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is absent")
@pytest.mark.parametrize("count", [3, 6])
def test_the_papers_table_fits_an_upright_article(tmp_path, count):
    variants = ["baseline", "cuts+warm-start", "cp-sat", "auto", "release", "dominance"][:count]
    names = ["pyomo_weighted_tardiness_with_setups_40_jobs", "a" * 40]
    rows = [solve(n, v, 3.0**k, cuts=k) for n in names for k, v in enumerate(variants)]
    invoke(report, write_folder(tmp_path, rows))
    (table,) = tmp_path.glob("report/tables/*paper.tex")
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + table.read_text("utf-8") + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert b"Overfull" not in done.stdout


def test_a_real_comparison_is_reported_the_same_twice(tmp_path):
    model = SAMPLES / "weighted_completion_12.mps.gz"
    run("solve", model, "--compare", "--relax", "-o", tmp_path / "solves.csv")
    run("recognize", model, "-o", tmp_path / "recognition.csv")
    contents = []
    for _ in range(2):
        assert "LP relaxation" in invoke(report, tmp_path).stdout
        contents.append({path: path.read_bytes() for path in tmp_path.rglob("*.*")})
    assert contents[0] == contents[1]
    (table,) = (tmp_path / "report" / "tables").glob("*relax*instances.md")
    assert re.search(r"\| cuts \| optimal \| \*\*\d", table.read_text(encoding="utf-8"))


def test_a_new_report_removes_its_outdated_tables_and_nothing_else(tmp_path):
    invoke(report, write_folder(tmp_path, [solve(solver="old")]))
    tables = tmp_path / "report" / "tables"
    (tables / "old-mine.tex").write_text("mine")
    invoke(report, write_folder(tmp_path, [solve()]))
    assert [path.name for path in tables.glob("old*")] == ["old-mine.tex"]


def test_a_damaged_table_leaves_the_last_report(tmp_path):
    invoke(report, write_folder(tmp_path, [solve()]))
    page = (tmp_path / "report.html").read_bytes()
    (tmp_path / "solves.csv").write_text("")
    assert "solves.csv: is empty" in invoke(report, tmp_path, status=1).stderr
    assert (tmp_path / "report.html").read_bytes() == page


def test_tables_without_rows_give_a_page_that_says_so(tmp_path):
    table = write_folder(tmp_path, [solve()]) / "solves.csv"
    table.write_text(table.read_text().splitlines()[0])
    invoke(report, tmp_path)
    assert "The tables have no rows." in Page(tmp_path).texts


def test_the_shift_can_be_chosen(tmp_path):
    write_folder(tmp_path, [solve(total_s=0), solve("b", total_s=30)])
    assert "10.0" in invoke(report, tmp_path, "--shift", 10).stdout.split()
    assert "--shift" in invoke(report, tmp_path, "--shift", 0, status=2).stderr


def test_the_commands_load_no_heavy_library_until_they_run():
    code = "import sys, smsbench.cli.report, smsbench.cli.check; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
