"""What a reader must see before any number: wrong verdicts, failures and other cautions."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from smsbench.analysis.document import Block, Cell, Notice, Section, Table
from smsbench.analysis.objective import tolerances
from smsbench.analysis.results import Results, recognition_label
from smsbench.analysis.solves import solve_label
from smsbench.analysis.tables import rows_of
from smsbench.analysis.trials import INEXACT
from smsbench.analysis.wording import counted

_EARLY_ENDS = {
    "interrupted": "was interrupted, and counts as unsolved at the time limit",
    "solver_limit": "ended at a solver's own limit, and counts as unsolved at the time limit",
    "gap_limit": "ended at the gap that was asked for, and counts as unsolved with its own time",
}


def wrong_verdicts(rows: pd.DataFrame) -> Section:
    lines: list[list[Cell | str]] = [
        [solve_label(row), Cell(row.verdict, "alarm"), row.error or ""]
        for row in rows_of(rows[rows.is_wrong])
    ]
    notice = Notice(
        f"Wrong results: {len(lines)} of {counted(len(rows), 'solve')}. They count as unsolved at "
        "the time limit, and their bounds are not used."
    )
    table = _causes("wrong-verdicts", "Solves with a wrong result", "verdict", lines)
    return Section("Wrong verdicts", [notice, table] if lines else [], alarming=True)


def cautions(results: Results) -> Section:
    blocks: list[Block] = [Notice(text) for text in _cautions(results)]
    solves, recognition = results.solves, results.recognition
    lines: list[list[Cell | str]] = [
        [label(row), row.status, row.error or ""]
        for label, failures in (
            (solve_label, solves[~solves.is_sound & ~solves.is_wrong]),
            (recognition_label, recognition[~recognition.status.isin(("ok", "time_limit"))]),
        )
        for row in rows_of(failures)
    ]
    if lines:
        failed = f"{counted(len(lines), 'job')} failed."
        blocks.append(Notice(f"{failed} A failed solve counts as unsolved at the time limit."))
        blocks.append(_causes("failures", "Failed jobs", "status", lines))
    return Section("Cautions", blocks)


def _causes(name: str, title: str, kind: str, lines: list[list[Cell | str]]) -> Table:
    header = ["job", kind, "cause"]
    return Table(name=name, title=title, header=header, rows=lines, text_columns=2, prose=True)


def _cautions(results: Results) -> Iterator[str]:
    rows = results.solves
    if results.is_empty:
        yield "The tables have no rows."
    if inexact := list(rows.variant[rows.is_inexact].unique()):
        yield (
            f"Inexact cuts ({INEXACT}) in: {', '.join(inexact)}. They may remove the optimum, so "
            "the dual bounds and the optimality of those solves are not proved."
        )
    if results.scopes_inferred:
        yield (
            "solves.csv has no scope column. LP relaxations and root-only solves were told from "
            "full solves by their statuses and bounds."
        )
    for status, meaning in _EARLY_ENDS.items():
        if count := (rows.status == status).sum():
            yield f"{counted(count, 'solve')} with the status {status}. Such a solve {meaning}."
    unsigned = rows[rows.is_sound & rows.sign.isna()].groupby("instance", sort=False)
    low, high = unsigned.dual_bound.min(), unsigned.dual_bound.max()
    if undecided := list(low.index[high - low > tolerances(high, unsigned.origin.first())]):
        yield (
            f"The tables do not tell the objective sense of: {', '.join(undecided)}. Their bounds "
            "differ, but are neither marked better or worse nor checked against each other."
        )
    if len(builds := _fingerprints(results.manifest)) > 1:
        yield f"The rows come from {len(builds)} states of smsbench's code: {', '.join(builds)}."
    for solver, own in rows.groupby("solver", sort=False).solver_version:
        if len(versions := sorted(own.dropna().unique())) > 1:
            yield f"The rows of {solver} mix its versions {', '.join(versions)}."


def _fingerprints(manifest: Mapping[str, Any]) -> list[str]:
    places = manifest.get("environments")
    if not isinstance(places, list):
        return []
    found = (place.get("fingerprint") for place in places if isinstance(place, dict))
    return sorted({str(fingerprint or "unrecorded") for fingerprint in found})
