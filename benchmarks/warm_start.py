"""How far the solution with cuts and warm start lies from the best known, on the frontier models.

python benchmarks/warm_start.py --data FOLDER

FOLDER holds frontier/. Each model gets 20 s. Exits 1 if a solution is over 3 % worse.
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    folder, lines, missed = parser.parse_args().data / "frontier", [], []
    known = read_solu(folder / "optima.solu").by_instance
    for instance in find_instances([folder / "frontier.test"]):
        mip, best = smsbench.read(instance.path), known[instance.name].attained
        row = smsbench.solve(mip, with_cuts=True, warm_start=True, time_limit=TIME_LIMIT)
        loss = math.inf
        if row.verdict == "ok" and row.primal_bound is not None:
            loss = (row.primal_bound - best) / abs(best) * (-1 if mip.maximize else 1)
        lines.append([instance.name, best, row.primal_bound, f"{100 * loss:.1f} %", row.status])
        if loss > MOST_LOSS:
            missed.append(f"{instance.name}: {row.primal_bound}, where {best} is known")
    table(["model", "best known", "solution", "worse by", "status"], lines)
    exit_with(missed)


if __name__ == "__main__":
    main()
