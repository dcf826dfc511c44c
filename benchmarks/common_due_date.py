"""Print the tables of docs/common-due-date.md.

`make bench-common-due-date` fills the folders in results/ and runs this. Exits 1 if a row failed or
a target is missed.
"""

import re
from statistics import mean

import numpy as np
from tables import Solve, exit_with, grouped, sound_rows, table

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
missed: list[str] = []


def rows_by_size_and_variant(name: str) -> dict[tuple[int, str], list[Solve]]:
    return grouped(sound_rows(name), lambda r: (int(re.findall(r"\d+", r.instance)[0]), r.variant))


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
        if not all(row.is_solved for row in proofs) or mean(row.total_s for row in proofs) >= 10:
            missed.append(f"{jobs} jobs: not all proved with a mean under 10 s")
        if jobs <= 50 and excess > 0.0005:
            missed.append(f"{jobs} jobs: local search is over 0.05 % from the optimum")
    columns = ["proved", "mean s", "mean nodes", "slowest s", "paper: proved", "paper: mean s"]
    table(["jobs", *columns], exact)
    table(["jobs", "worst excess, %", "mean gap of the bound, %", "slowest s"], heuristic)


def print_variants() -> None:
    header = ["variant", "proved", "mean s", "mean nodes"]
    rules = rows_by_size_and_variant("common-due-date-rules")
    table(header, [[variant, *effort(rows)] for (_, variant), rows in rules.items()])
    lines, nodes = [], {}
    for (_, variant), rows in rows_by_size_and_variant("common-due-date-mip").items():
        nodes[variant] = mean(row.nodes for row in rows)
        gap = f"{100 * mean(row.gap for row in rows):.0f}"
        lines.append([variant, *effort(rows), gap, PAPER_NODES.get(variant, "")])
    table([*header, "mean gap, %", "paper: nodes"], lines)
    if nodes["partition-plain"] < 10 * nodes["insert-swap-plain"]:
        missed.append("the dominance rows do not save nine nodes in ten")


if __name__ == "__main__":
    print_sizes()
    print_variants()
    exit_with(missed)
