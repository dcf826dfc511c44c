"""What the benchmark scripts share: reading a result folder, and printing Markdown."""

import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from smsbench.analysis.results import load_results
from smsbench.analysis.tables import Row, rows_of

ROOT = Path(__file__).parents[1]
Solve = Row


def sound_rows(name: str) -> list[Solve]:
    """The solves in results/NAME. A failed one ends the script, so that it is in no figure."""
    rows = rows_of(load_results(ROOT / "results" / name).solves)
    if faults := [f"{r.instance}, {r.variant}: {r.error}" for r in rows if not r.is_sound]:
        sys.exit("\n".join([f"{name}: no figures, as these runs failed:", *faults]))
    return rows


def grouped(rows: Iterable[Solve], key: Callable[[Solve], object]) -> dict[object, list[Solve]]:
    """Groups in the order of their first rows."""
    groups = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def table(header: Sequence[str], lines: Iterable[Sequence[object]]) -> None:
    for line in (header, ["---"] * len(header), *lines):
        print("| " + " | ".join(map(str, line)) + " |")
    print()


def exit_with(missed: Sequence[str]) -> None:
    """With status 1 if a target was missed."""
    sys.exit("\n".join(f"MISSED {line}" for line in missed) or None)
