"""How soon cuts and warm start come within 3 % of the best known value, on the frontier models.

python benchmarks/warm_start.py --data FOLDER

FOLDER holds frontier/. A solve stops there, or after 20 s. Exits 1 if one does not get there.
"""

import argparse
import math
from pathlib import Path

from tables import exit_with, table

import smsbench
from smsbench.experiment.instances import find_instances
from smsbench.experiment.known_results import read_solu

TIME_LIMIT = 20
MOST_LOSS = 0.03


def loss(value: float | None, best: float, maximize: bool) -> float:
    return math.inf if value is None else (value - best) / abs(best) * (-1 if maximize else 1)


def measure(path: Path, best: float) -> tuple[float, float]:
    """The last solution's loss, and the seconds taken."""
    mip = smsbench.read(path)
    row = smsbench.solve(
        mip,
        with_cuts=True,
        warm_start=True,
        time_limit=TIME_LIMIT,
        progress=lambda now: loss(now.primal_bound, best, mip.maximize) <= MOST_LOSS,
    )
    return loss(row.primal_bound if row.verdict == "ok" else None, best, mip.maximize), row.total_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    folder, lines, missed = parser.parse_args().data / "frontier", [], []
    known = read_solu(folder / "optima.solu").by_instance
    for instance in find_instances([folder / "frontier.test"]):
        worse, seconds = measure(instance.path, known[instance.name].attained)
        lines.append([instance.name, f"{100 * worse:.1f} %", f"{seconds:.1f}"])
        if worse > MOST_LOSS:
            missed.append(f"{instance.name}: {100 * worse:.1f} % worse than the best known")
    table(["model", "worse by", "seconds"], lines)
    exit_with(missed)


if __name__ == "__main__":
    main()
