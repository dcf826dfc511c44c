"""On job shops that stay open, the schedule with cuts beside the baseline's.

python benchmarks/unproved_shops.py [--solver scip]

Ten generated shops, 15 s a solve. Exits 1 if cuts leave a schedule over 3 % worse on any of them.
"""

import argparse
import math

from tables import exit_with, table

import smsbench
from smsbench.problems import job_shop

SHOPS = [(15, machines, seed) for machines in (10, 12) for seed in range(101, 106)]
TIME_LIMIT = 15
MOST_LOSS = 0.03


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="highs")
    solver, lines, missed = parser.parse_args().solver, [], []
    for jobs, machines, seed in SHOPS:
        name = f"{jobs} x {machines}, seed {seed}"
        mip = job_shop.big_m(job_shop.generate(jobs, machines, seed))
        plain, cut = (
            smsbench.solve(mip, solver=solver, with_cuts=with_cuts, time_limit=TIME_LIMIT)
            for with_cuts in (False, True)
        )
        before, after = (row.primal_bound or math.inf for row in (plain, cut))
        change = after / before - 1
        lines.append([name, f"{before:g}", f"{after:g}", f"{100 * change:+.1f} %", cut.status])
        if cut.verdict != "ok" or change > MOST_LOSS:
            missed.append(f"{name}: {after:g} with cuts ({cut.verdict}), {before:g} without")
    table(["shop", "baseline", "with cuts", "change", "status with cuts"], lines)
    exit_with(missed)


if __name__ == "__main__":
    main()
