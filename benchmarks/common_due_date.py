"""Print the tables of docs/common-due-date.md.

python benchmarks/common_due_date.py

It reads the folders that `smsbench run` writes for configs/common-due-date*.yaml.
"""

import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean

import numpy as np
from structured import table

from smsbench.analysis.results import load_results
from smsbench.analysis.solves import Solve

RESULTS = Path(__file__).parents[1] / "results"
# Falq, Fouilhoux and Kedad-Sidhoum (2022): the better setting of the MIP with both kinds of rows.
PAPER = {20: ("10", "10"), 50: ("10", "13"), 100: ("10", "109"), 200: ("4", "2,524")}
PAPER_NODES = {
    "partition-plain": "53,596",
    "insert-plain": "2,101",
    "swap-plain": "56",
    "insert-swap-plain": "31",
    "partition": "24,725",
    "insert-swap": "0",
}


def rows_by_size_and_variant(name: str) -> dict[tuple[int, str], list[Solve]]:
    groups = defaultdict(list)
    for row in load_results(RESULTS / name).solves:
        if not row.is_sound:
            sys.exit(f"{name}: {row.instance}, {row.variant}: {row.error}")
        groups[int(re.findall(r"\d+", row.instance)[0]), row.variant].append(row)
    return groups


def effort(rows: list[Solve]) -> list[str]:
    """How many were proved, the mean seconds and the mean nodes; > if some run was stopped."""
    proved = sum(row.status == "optimal" for row in rows)
    more = "> " * (proved < len(rows))
    seconds, nodes = mean(row.total_s for row in rows), mean(row.nodes for row in rows)
    return [f"{proved} of {len(rows)}", f"{more}{seconds:.2g}", f"{more}{nodes:,.0f}"]


def percent(share: float) -> str:
    return np.format_float_positional(100 * share, precision=2, fractional=False, trim="-")


def print_sizes() -> None:
    groups, exact, heuristic = rows_by_size_and_variant("common-due-date"), [], []
    for jobs in sorted({jobs for jobs, _ in groups}):
        proofs, guesses = groups[jobs, "search"], groups[jobs, "local-search"]
        slowest = [f"{max(row.total_s for row in rows):.2g}" for rows in (proofs, guesses)]
        exact.append([f"{jobs:,}", *effort(proofs), slowest[0], *PAPER.get(jobs, ("", ""))])
        optimum = {row.instance: row.dual_bound for row in proofs}
        excess = max(row.primal_bound / optimum[row.instance] - 1 for row in guesses)
        gap = mean(1 - row.dual_bound / optimum[row.instance] for row in guesses)
        heuristic.append([f"{jobs:,}", percent(excess), percent(gap), slowest[1]])
    columns = ["proved", "mean s", "mean nodes", "slowest s", "paper: proved", "paper: mean s"]
    table(["jobs", *columns], exact)
    table(["jobs", "worst excess, %", "mean gap of the bound, %", "slowest s"], heuristic)


def print_variants() -> None:
    header = ["variant", "proved", "mean s", "mean nodes"]
    rules = rows_by_size_and_variant("common-due-date-rules")
    table(header, [[variant, *effort(rows)] for (_, variant), rows in rules.items()])
    lines = []
    for (_, variant), rows in rows_by_size_and_variant("common-due-date-mip").items():
        gap = f"{100 * mean(row.gap for row in rows):.0f}"
        lines.append([variant, *effort(rows), gap, PAPER_NODES.get(variant, "")])
    table([*header, "mean gap, %", "paper: nodes"], lines)


if __name__ == "__main__":
    print_sizes()
    print_variants()
