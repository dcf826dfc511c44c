"""Print the tables of docs/energy-job-shop.md.

python benchmarks/energy_job_shop.py

It reads the folders that `smsbench run` writes for configs/energy-job-shop*.yaml.
"""

import sys
from pathlib import Path
from statistics import geometric_mean, mean, median

from structured import grouped, table

from smsbench.analysis.results import load_results
from smsbench.analysis.solves import Solve

RESULTS = Path(__file__).parents[1] / "results"


def sound_rows(name: str) -> list[Solve]:
    rows = list(load_results(RESULTS / name).solves)
    if faulty := [f"{row.instance}, {row.variant}" for row in rows if not row.is_sound]:
        sys.exit(f"{name}: no figures, as these runs failed: {'; '.join(faulty)}")
    return rows


def print_variants(name: str) -> None:
    """The speed-up is the geometric mean of the ratios to the first variant's times."""
    groups = grouped(sound_rows(name), "variant")
    first = {row.instance: row.total_s for row in next(iter(groups.values()))}
    lines = []
    for (variant,), rows in groups.items():
        seconds = [row.total_s for row in rows]
        speed_up = geometric_mean(first[row.instance] / row.total_s for row in rows)
        proved = sum(row.status == "optimal" for row in rows)
        times = [f"{mean(seconds):.1f}", f"{max(seconds):.1f}"]
        nodes = f"{median(row.nodes for row in rows):.0f}"
        lines.append([variant, f"{proved} of {len(rows)}", *times, nodes, f"{speed_up:.2f}"])
    table(["variant", "proved", "mean s", "slowest s", "median nodes", "speed-up"], lines)


def print_lawrence() -> None:
    def gap(row: Solve) -> str:
        return f"proved in {row.total_s:.0f} s" if row.status == "optimal" else f"{row.gap:.2%}"

    lines = []
    for (instance,), rows in grouped(sound_rows("energy-job-shop-lawrence"), "instance").items():
        short, long = sorted(rows, key=lambda row: row.time_limit_s)
        cells = [f"{short.primal_bound:,.0f}", gap(short), f"{long.primal_bound:,.0f}", gap(long)]
        lines.append([instance, *cells, f"{long.nodes:,}"])
    table(["instance", "cost, 10 s", "gap", "cost, 120 s", "gap", "nodes"], lines)


if __name__ == "__main__":
    print_variants("energy-job-shop")
    print_lawrence()
    print_variants("energy-job-shop-parts")
