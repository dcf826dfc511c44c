"""Print the tables of docs/energy-job-shop.md.

`make bench-energy-job-shop` fills the folders in results/ and runs this. Exits 1 if a row failed or
a target is missed.
"""

from statistics import geometric_mean, mean, median

from tables import Solve, exit_with, grouped, sound_rows, table

SPEED_UPS = {"decomposition": 3, "branch-and-cut": 3}
LARGEST_GAP = 0.02
missed: list[str] = []


def print_variants(name: str) -> None:
    """The speed-up is the geometric mean of the ratios to the first variant's times."""
    groups = grouped(sound_rows(name), lambda row: row.variant)
    first = {row.instance: row.total_s for row in next(iter(groups.values()))}
    lines = []
    for variant, rows in groups.items():
        seconds = [row.total_s for row in rows]
        speed_up = geometric_mean(first[row.instance] / row.total_s for row in rows)
        proved = sum(row.status == "optimal" for row in rows)
        times = [f"{mean(seconds):.1f}", f"{max(seconds):.1f}"]
        nodes = f"{median(row.nodes for row in rows):.0f}"
        lines.append([variant, f"{proved} of {len(rows)}", *times, nodes, f"{speed_up:.2f}"])
        if speed_up < SPEED_UPS.get(variant, 0):
            missed.append(f"{variant}: {speed_up:.1f} times, not {SPEED_UPS[variant]}")
    table(["variant", "proved", "mean s", "slowest s", "median nodes", "speed-up"], lines)


def print_lawrence() -> None:
    def gap(row: Solve) -> str:
        return f"proved in {row.total_s:.0f} s" if row.status == "optimal" else f"{row.gap:.2%}"

    groups, lines = grouped(sound_rows("energy-job-shop-lawrence"), lambda row: row.instance), []
    for instance, rows in groups.items():
        short, long = sorted(rows, key=lambda row: row.time_limit_s)
        cells = [f"{short.primal_bound:,.0f}", gap(short), f"{long.primal_bound:,.0f}", gap(long)]
        lines.append([instance, *cells, f"{long.nodes:,}"])
        if long.gap >= LARGEST_GAP:
            missed.append(f"{instance}: the gap is {long.gap:.2%}")
    table(["instance", "cost, 10 s", "gap", "cost, 120 s", "gap", "nodes"], lines)


if __name__ == "__main__":
    print_variants("energy-job-shop")
    print_lawrence()
    print_variants("energy-job-shop-parts")
    exit_with(missed)
