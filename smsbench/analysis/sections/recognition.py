"""What recognition found under one profile, and how long its phases took."""

from functools import partial

import pandas as pd

from smsbench.analysis import figures
from smsbench.analysis.document import Block, Cell, Figure, Notice, Section, Table
from smsbench.analysis.results import COUNTS
from smsbench.analysis.tables import Row, rows_of
from smsbench.analysis.wording import amount, counted, rounded

_PHASES = {
    "cg_s": "CG: construct graphs",
    "tc_s": "TC: transitive closure",
    "cb_s": "CB: check binaries",
    "fc_s": "FC: find cliques",
    "cm_s": "CM: create machines",
    "total_s": "all five phases",
    "read_s": "reading the file",
}


def recognition_section(profile: str, rows: pd.DataFrame) -> Section:
    done = rows[rows.status == "ok"]
    blocks: list[Block] = []
    if len(done) < len(rows):
        blocks.append(
            Notice(
                f"Recognition did not finish on {len(rows) - len(done)} of "
                f"{counted(len(rows), 'instance')}. Counts and times cover only the others."
            )
        )
    blocks.append(_counts(profile, rows, done))
    if len(done):
        blocks.append(_phases(profile, done))
    if (done.subproblems * done.max_jobs > 0).any():
        blocks.append(_sizes(profile, done))
    blocks.append(_instances(profile, rows))
    return Section(f"Recognition: {profile} profile", blocks)


def _counts(profile: str, rows: pd.DataFrame, done: pd.DataFrame) -> Table:
    counts = {
        "instances": len(rows),
        "finished": len(done),
        "with a subproblem": (done.subproblems > 0).sum(),
        "with one after filtering": (done.filtered_subproblems > 0).sum(),
        "truncated by a budget": done.truncated.sum(),
    }
    return Table(
        name=f"recognition-{profile}-counts",
        title="Instances with scheduling structure",
        header=list(counts),
        rows=[[str(count) for count in counts.values()]],
        text_columns=0,
    )


def _phases(profile: str, done: pd.DataFrame) -> Table:
    times = done[list(_PHASES)].rename(columns=_PHASES).dropna(axis=1, how="all")
    lines = [
        [phase, *map(rounded, times[phase].agg(["mean", "std", "median", "max"]))]
        for phase in times.columns
    ]
    return Table(
        name=f"recognition-{profile}-phases",
        title="Time per phase",
        header=["phase", "mean (s)", "deviation (s)", "median (s)", "longest (s)"],
        rows=lines,
        note=f"Mean and sample standard deviation over {counted(len(done), 'instance')}.",
    )


def _sizes(profile: str, done: pd.DataFrame) -> Figure:
    panels = {}
    for kind, columns in (("unfiltered", COUNTS[:2]), ("filtered", COUNTS[2:])):
        points = [(count, jobs) for count, jobs in rows_of(done[list(columns)]) if count and jobs]
        panels[f"{kind}: {counted(len(points), 'instance')}"] = points
    return figures.figure(
        f"recognition-{profile}-sizes",
        "Number of subproblems against the largest size",
        "One point per instance with a subproblem. A number counts the instances on one point.",
        partial(figures.draw_sizes, panels),
    )


def _instances(profile: str, rows: pd.DataFrame) -> Table:
    def line(row: Row) -> list[Cell | str]:
        aside = "(truncated)" if row.truncated and row.status == "ok" else ""
        status = Cell(row.status, None if row.status == "ok" else "alarm", aside)
        counts = [row.rows, row.cols, row.nonzeros, *(getattr(row, name) for name in COUNTS)]
        return [row.instance, status, *map(amount, counts), rounded(row.total_s)]

    return Table(
        name=f"recognition-{profile}-instances",
        title="Per instance",
        header=[
            *("instance", "status", "rows", "columns", "nonzeros", "subproblems", "largest"),
            *("filtered", "largest filtered", "time (s)"),
        ],
        rows=[line(row) for row in rows_of(rows)],
        text_columns=2,
        note="The filtered subproblems are those that count as machines. Sizes are in jobs.",
    )
