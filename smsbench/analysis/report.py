"""Put the report together, and write it in all its formats."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from smsbench.analysis.comparison import compare
from smsbench.analysis.document import Block, Document, Figure, Notice, Section, Table
from smsbench.analysis.render import formats
from smsbench.analysis.results import Results
from smsbench.analysis.sections import alerts
from smsbench.analysis.sections.cuts import cuts_section
from smsbench.analysis.sections.recognition import recognition_section
from smsbench.analysis.sections.setup import setup_section
from smsbench.analysis.sections.solving import overview_section, trial_section
from smsbench.analysis.trials import trials_of
from smsbench.errors import FileError
from smsbench.files import os_cause, read_text, replacing, require_writable

PAGE = "report.html"
FOLDER = "report"
_INDEX = ".files"
_OWN_FILE = re.compile(r"(tables|figures)/[a-z0-9-]+\.(tex|md|svg|pdf)")


def build_report(results: Results, shift: float, made_by: str) -> Document:
    """`shift` is that of the geometric means of times, in seconds."""
    trials = trials_of(results.solves, results.variants)
    comparisons = [compare(trial, shift) for trial in trials]
    by_profile = results.recognition.groupby("profile", sort=False)
    sections = [
        alerts.wrong_verdicts(results.solves),
        alerts.cautions(results),
        overview_section(comparisons),
        *(recognition_section(str(profile), rows) for profile, rows in by_profile),
        *map(trial_section, comparisons),
        cuts_section(results.cuts, results.solves),
        setup_section(results, made_by),
    ]
    return Document(results.name, _with_file_names(s for s in sections if s.blocks))


def write_report(document: Document, results_folder: Path) -> None:
    """Everything is rendered first, so that a failure there leaves the last report as it was."""
    texts = {"report.md": formats.markdown(document), "report.tex": formats.latex(document)}
    files = {name: _encoded(text) for name, text in texts.items()}
    for section in document.sections:
        for block in section.blocks:
            if isinstance(block, Table):
                files[f"tables/{block.name}.md"] = _encoded(formats.markdown_table(block))
                files[f"tables/{block.name}.tex"] = _encoded(formats.latex_table(block, section))
            elif isinstance(block, Figure):
                files[f"figures/{block.name}.svg"] = block.svg
                files[f"figures/{block.name}.pdf"] = block.pdf
    page = _encoded(formats.html(document))

    folder = results_folder / FOLDER
    require_writable(results_folder / PAGE)
    for name, content in files.items():
        _write(folder / name, content)
    _remove_outdated(folder, files)
    _write(results_folder / PAGE, page)


def _with_file_names(sections: Iterable[Section]) -> list[Section]:
    """Names hold text from the tables. Make them safe in a path and in LaTeX, and distinct."""
    taken: set[str] = set()

    def renamed(block: Block) -> Block:
        if isinstance(block, Notice):
            return block
        name = stem = re.sub(r"[^a-z0-9]+", "-", block.name.lower())[:120].strip("-")
        while name in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}-2"
        taken.add(name)
        return replace(block, name=name)

    return [replace(s, blocks=[renamed(block) for block in s.blocks]) for s in sections]


def _remove_outdated(folder: Path, current: Iterable[str]) -> None:
    """An old table must not end up in a paper. Only files that a report listed as its own go."""
    index, names = folder / _INDEX, sorted(current)
    earlier = read_text(index).split() if index.exists() else []
    for name in set(earlier).difference(names):
        if _OWN_FILE.fullmatch(name):
            (folder / name).unlink(missing_ok=True)
    _write(index, _encoded("\n".join(names) + "\n"))


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(path.parent, f"cannot make the folder: {os_cause(error)}") from error
    with replacing(path) as stream:
        stream.buffer.write(content)
