"""Print the tables of docs/parallel-tardiness.md.

`make bench-parallel-tardiness` fills the folders in results/ and runs this. Exits 1 if a row failed
or a target is missed.
"""

import math
from statistics import mean, median

from tables import Solve, exit_with, grouped, sound_rows, table

PAPER_SECONDS = 48
# Oliveira and Pessoa average root gaps over the instances that their root leaves open.
PAPER_OPEN = {2: (61, 66), 4: (31, 36, 41, 56, 61, 81, 91, 111, 116, 121)}
PAPER_GAPS = {"paper, all cuts": (0.235, 0.448), "paper, capacity cuts only": (0.525, 0.456)}


def print_solves(rows: list[Solve]) -> None:
    lines = []
    for variant, own in grouped(rows, lambda row: row.variant).items():
        seconds = [row.charged_s for row in own]
        times = (f"{figure(seconds):.1f}" for figure in (mean, median, max))
        lines.append([f"`{variant}`", f"{sum(row.is_solved for row in own)} of {len(own)}", *times])
    table(["variant", "proved", "mean s", "median s", "longest s"], lines)


def print_roots(rows: list[Solve]) -> None:
    """Bounds are rounded up, as in the paper, and compared with the proved optima."""
    optimum = {r.instance: r.primal_bound for r in rows if r.variant == "default" and r.is_solved}
    lines: list[list[object]] = []
    for variant, own in grouped(rows, lambda row: row.variant).items():
        gaps = {
            row.instance: 100 * (1 - math.ceil(row.root_bound - 1e-4) / best) if best else 0.0
            for row in own
            if (best := optimum.get(row.instance)) is not None
        }
        opened = [mean(gaps[f"wt40-{m}m-{k}"] for k in PAPER_OPEN[m]) for m in PAPER_OPEN]
        means = (f"{gap:.3f}" for gap in (*opened, mean(gaps.values())))
        seconds = f"{mean(row.charged_s for row in own):.1f}" if own[0].scope == "root" else ""
        lines.append([f"`{variant}`", *means, sum(gap == 0 for gap in gaps.values()), seconds])
    lines += [[name, *gaps, "", "", ""] for name, gaps in PAPER_GAPS.items()]
    table(["variant", "m = 2", "m = 4", "all 50", "no gap", "mean s"], lines)


def print_each(rows: list[Solve]) -> None:
    figures = ("primal_bound", "dual_bound", "nodes", "total_s", "peak_memory_mb")
    lines = [[row.instance, *(round(getattr(row, name)) for name in figures)] for row in rows]
    table(["instance", "cost", "lower bound", "nodes", "seconds", "MB"], lines)


def main() -> None:
    forty, sample, large = (
        sound_rows(f"parallel-tardiness{ending}") for ending in ("", "-mip", "-large")
    )
    print_solves([row for row in forty if row.scope == "full"])
    print_roots(forty)
    print_solves(sample)
    print_each(large)
    default = [row for row in forty if row.variant == "default"]
    missed = [f"{row.instance} is not proved" for row in default if not row.is_solved]
    if mean(row.charged_s for row in default) >= PAPER_SECONDS:
        missed.append(f"the mean time is not under {PAPER_SECONDS} s")
    exit_with(missed)


if __name__ == "__main__":
    main()
