"""Measure `--engine auto` against HiGHS and CP-SAT, and print the tables of docs/performance.md.

python benchmarks/engines.py --data FOLDER

FOLDER holds miplib/, models/, classic/ and frontier/. Runs resume; after a change of the code,
pass --fresh. Exits 1 if a verdict is wrong or a target is missed.
"""

import re
from operator import attrgetter

import structured_set
from runs import mean_seconds, parse_options, run
from tables import ROOT, Solve, exit_with, grouped, table

SPEED_UPS = {"baseline": 30, "cp-sat": 10}
MOST_SLOWDOWN = 1.5
FRONTIER_SECONDS, FRONTIER_PROOFS = 20, 31
# The first pattern that occurs in a model's name gives its kind.
KINDS = {
    "MIPLIB": "neos|supportcase|fhnw",
    "successors and routes": "successor|tsptw|cranes|unrelated-setups",
    "parallel machines and flexible shops": "unrelated|parallel|theatre|flexible|fjsp|18x2|berth",
    "job, flow and open shops": r"shop|jssp|^la\d|flow|trains|zerowait",
    "one machine": "",
}
missed: list[str] = []


def kind_of(row: Solve) -> str:
    return next(kind for kind, pattern in KINDS.items() if re.search(pattern, row.instance))


def by_kind(rows: list[Solve]) -> None:
    variants, lines = list(grouped(rows, attrgetter("variant"))), []
    for kind, group in [*sorted(grouped(rows, kind_of).items()), ("all", rows)]:
        of = grouped(group, attrgetter("variant"))
        means = {variant: mean_seconds(of[variant]) for variant in variants}
        cells = [f"{sum(r.is_solved for r in of[v])}, {means[v]:.2f} s" for v in variants]
        ratios = {peer: means[peer] / means["auto"] for peer in SPEED_UPS}
        lines.append([kind, len(of["auto"]), *cells, *(f"{x:.1f}" for x in ratios.values())])
    table(["kind", "models", *variants, *(f"auto against {peer}" for peer in SPEED_UPS)], lines)
    for peer, target in SPEED_UPS.items():
        if ratios[peer] < target:
            missed.append(f"{ratios[peer]:.1f} times faster than {peer}, not {target}")


def hardest(rows: list[Solve]) -> None:
    """Every model on which auto takes over 5 s, or longer than the baseline."""
    lines = []
    for instance, group in grouped(rows, attrgetter("instance")).items():
        row = {each.variant: each for each in group}
        auto, before = row["auto"], row["baseline"].charged_s
        if auto.charged_s > min(5, before):
            gaps = [f"{each.gap:.1%}" if each.gap is not None else "none" for each in row.values()]
            lines.append([instance, auto.engine, f"{auto.total_s:.1f}", f"{before:.1f}", *gaps])
        if auto.charged_s > max(MOST_SLOWDOWN * before, 1):
            missed.append(f"{instance}: {auto.charged_s / before:.1f} times slower")
    table(["model", "engine", "auto s", "baseline s", *(f"gap, {name}" for name in row)], lines)


def frontier(rows: list[Solve], entries: list[str]) -> None:
    names = {entry.rpartition("/")[2].removesuffix(".gz").rpartition(".")[0] for entry in entries}
    proofs = {
        variant: sum(r.instance in names and r.charged_s <= FRONTIER_SECONDS for r in group)
        for variant, group in grouped(rows, attrgetter("variant")).items()
    }
    table([f"of {len(names)}", *proofs], [[f"proved in {FRONTIER_SECONDS} s", *proofs.values()]])
    if proofs["auto"] < FRONTIER_PROOFS:
        missed.append(f"{proofs['auto']} frontier models proved, not {FRONTIER_PROOFS}")


def main() -> None:
    options = parse_options(__doc__)
    structured_set.prepare(options.data, ROOT / "instances")
    structured_set.prepare_frontier(options.data, ROOT / "instances")
    rows = run("engines", options)
    by_kind(rows)
    hardest(rows)
    frontier(rows, (options.data / "frontier" / "frontier.test").read_text().split())
    exit_with(missed)


if __name__ == "__main__":
    main()
