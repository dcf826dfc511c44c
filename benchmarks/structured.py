"""Measure what the cuts and the warm start gain, and print the tables of docs/performance.md.

python benchmarks/structured.py --data FOLDER

FOLDER holds miplib/, models/ and classic/. Runs resume; after a change of the code, pass
--fresh, which keeps the baselines. Exits 1 if a verdict is wrong or a target is missed.
"""

import statistics
from collections import defaultdict
from operator import attrgetter

import structured_set
from runs import mean_seconds, parse_options, run
from tables import ROOT, Solve, exit_with, grouped, table

SPEED_UPS = {"cuts": 5, "cuts+warm": 10}
MOST_SLOWDOWN = 1.5
missed: list[str] = []


def speed_ups(rows: list[Solve]) -> None:
    groups, lines = grouped(rows, attrgetter("solver", "variant")), []
    for (solver, variant), group in groups.items():
        ratio = mean_seconds(groups[solver, "baseline"]) / mean_seconds(group)
        solved = f"{sum(row.is_solved for row in group)} of {len(group)}"
        lines.append([solver, variant, solved, f"{mean_seconds(group):.2f}", f"{ratio:.1f}"])
        if ratio < SPEED_UPS.get(variant, 0):
            missed.append(f"{solver}, {variant}: {ratio:.1f} times, not {SPEED_UPS[variant]}")
    table(["solver", "variant", "solved", "mean s", "speed-up"], lines)


def slowdowns(rows: list[Solve]) -> None:
    groups, lines = grouped(rows, attrgetter("instance", "solver", "variant")), []
    for (instance, solver, variant), group in groups.items():
        before, after = mean_seconds(groups[instance, solver, "baseline"]), mean_seconds(group)
        if variant in SPEED_UPS and after > before / 1.1:
            lines.append([instance, solver, variant, len(group), f"{before:.1f}", f"{after:.1f}"])
            if after > max(MOST_SLOWDOWN * before, 1):
                missed.append(f"{instance}, {solver}, {variant}: {after / before:.1f} times slower")
    table(["gains under 10 %", "solver", "variant", "seeds", "baseline s", "its s"], lines)


def gaps(rows: list[Solve]) -> None:
    def cells(row: Solve) -> list[str]:
        figures = ((row.primal_bound, ".6g"), (row.dual_bound, ".6g"), (row.gap, ".1%"))
        return ["none" if value is None else format(value, form) for value, form in figures]

    groups, lines = grouped(rows, attrgetter("instance", "solver")), []
    for (instance, solver), (before, after) in groups.items():
        lines.append([instance, solver, *cells(before), *cells(after)])
        if after.gap is None or (before.gap is not None and after.gap >= before.gap):
            missed.append(f"{instance}, {solver}: the gap is no smaller")
    header = ["primal", "dual", "gap"]
    table(["instance", "solver", *(f"baseline {word}" for word in header), *header], lines)


def family_shares(rows: list[Solve]) -> None:
    """Of the gain in the LP bound that all families give together, on the models that gain."""
    shares = defaultdict(list)
    for group in grouped(rows, attrgetter("instance")).values():
        gain = {row.variant: row.dual_bound - group[0].dual_bound for row in group}
        for variant in gain if gain["all"] > 1e-6 else ():
            shares[variant].append(gain[variant] / gain["all"])
    lines = [
        [name, *(f"{statistics.mean(shares[key]):.0%}" for key in (name, f"no-{name}"))]
        for name in shares
        if f"no-{name}" in shares
    ]
    table([f"family, on {len(shares['all'])} models", "alone", "all but this one"], lines)


def main() -> None:
    options = parse_options(__doc__)
    structured_set.prepare(options.data, ROOT / "instances")

    rows = run("structured", options)
    baselines = [row for row in rows if row.variant == "baseline"]
    quick = {row.instance for row in baselines if MOST_SLOWDOWN * row.charged_s < row.time_limit_s}
    (ROOT / "instances" / "structured" / "quick.test").write_text("\n".join(sorted(quick)))
    speed_ups(rows)
    slowdowns(rows + run("structured-seeds", options))
    gaps(run("hard", options))
    family_shares(run("structured-families", options))
    exit_with(missed)


if __name__ == "__main__":
    main()
