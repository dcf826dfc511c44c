"""Print the tables of docs/weighted-completion.md.

`make bench-weighted-completion` fills the folders in results/ and runs this. Exits 1 if a row
failed or a target is missed.
"""

import math
from statistics import mean, median

from tables import ROOT, Solve, exit_with, grouped, sound_rows, table

from smsbench.experiment.known_results import read_solu

LEVELS = ("LP", "R1", "all")
# van den Akker, van Hoesel and Savelsbergh (1999). By class and level: the mean gap in per cent,
# and how many of 20 needed no branching.
PAPER_GAPS = {
    "20, 5": [(0.379, 5), (0.157, 12), (0.058, 18)],
    "20, 10": [(0.64, 0), (0.233, 6), (0.054, 16)],
    "20, 20": [(0.507, 4), (0.126, 13), (0.047, 17)],
    "30, 5": [(0.390, 5), (0.179, 6), (0.121, 8)],
    "30, 10": [(0.478, 0), (0.121, 5), (0.096, 9)],
}
# Their mean nodes and seconds on class (30, 10): on 40 instances, and on 20 for the last.
PAPER_TREES = {
    "gub-R12T12": (29, 60),
    "gub-R12T1": (67, 70),
    "gub-R12": (108, 66),
    "gub-R1T1": (90, 60),
    "positional-R12T12": (133, 83),
    "positional-R1T1": (422, 64),
    "variable-R12T12": (169, 477),
}
missed: list[str] = []


def class_of(row: Solve) -> str:
    return ", ".join(row.instance.removeprefix("wc").split("-")[:2])


def figures(rows: list[Solve]) -> list[str]:
    seconds, gaps = [row.charged_s for row in rows], [row.gap for row in rows if not row.is_solved]
    return [
        f"{len(rows) - len(gaps)} of {len(rows)}",
        *(f"{figure(seconds):.3g}" for figure in (median, mean, max)),
        f"{mean(row.nodes or 0 for row in rows):.0f}",
        f"{100 * mean(gaps):.2g} %" if gaps else "",
    ]


def methods(header: list[str]) -> None:
    groups = grouped(sound_rows("weighted-completion"), lambda row: row.variant)
    lines = [
        [
            f"`{name}`",
            *figures(rows),
            "{}; {} s".format(*PAPER_TREES[name]) if name in PAPER_TREES else "",
        ]
        for name, rows in groups.items()
    ]
    table(["variant", *header, "paper: nodes; time"], lines)
    default = groups["default"]
    if not all(row.is_solved for row in default) or median(r.charged_s for r in default) >= 10:
        missed.append("the default does not prove all with a median under 10 s")


def bounds() -> None:
    optima = read_solu(ROOT / "instances" / "weighted-completion.solu")
    groups = grouped(sound_rows("weighted-completion-bounds"), lambda r: (class_of(r), r.variant))
    missed.extend(f"{r.instance}: no LP" for g in groups.values() for r in g if not r.is_finished)
    gaps, closed = {}, {}
    for key, rows in groups.items():
        pairs = [(row.dual_bound, optima.of(row.instance).attained) for row in rows]
        gaps[key] = mean(100 * (1 - bound / best) for bound, best in pairs)
        closed[key] = sum(math.ceil(bound - 1e-6) >= best for bound, best in pairs)
    lines = [
        [name]
        + [f"{gaps[name, level]:.3f} ({paper[k][0]:g})" for k, level in enumerate(LEVELS)]
        + [f"{closed[name, level]} ({paper[k][1]})" for k, level in enumerate(LEVELS)]
        for name, paper in PAPER_GAPS.items()
    ]
    table(["class", *(f"{what}, {each}" for what in ("gap %", "closed") for each in LEVELS)], lines)
    lp, r1, every = (gaps["20, 10", level] for level in LEVELS)
    if not (0.3 <= lp <= 1.0 and r1 < 0.4 and every < 0.2 and closed["20, 10", "all"] >= 10):
        missed.append("the gaps of class (20, 10) are outside their ranges")


def main() -> None:
    header = ["proved", "median s", "mean s", "most s", "mean nodes", "gap if open"]
    methods(header)
    bounds()
    large = grouped(sound_rows("weighted-completion-large"), lambda r: (class_of(r), r.variant))
    lines = [[name, f"`{variant}`", *figures(rows)] for (name, variant), rows in large.items()]
    table(["class", "variant", *header], lines)
    exit_with(missed)


if __name__ == "__main__":
    main()
