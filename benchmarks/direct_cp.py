"""`--engine auto` on a shop's big-M model, beside a CP-SAT model built from the same data.

python benchmarks/direct_cp.py --data FOLDER

The direct model runs with CP-SAT's LP, which is the default, and without; the faster run counts.
FOLDER holds classic/jobshop/. Exits 1 if the optima differ or a kind of shop misses the target.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model
from tables import exit_with, table

import smsbench
from smsbench.analysis.statistics import shifted_geometric_mean
from smsbench.mip import Mip
from smsbench.problems import flexible_shop, job_shop, open_shop
from smsbench.search import Clock

SEED = 2022
SOLVER_SEEDS = range(2)
TIME_LIMIT = 30
MOST_RATIO = 1.5
Shop = tuple[str, Mip, np.ndarray, np.ndarray]


def shops(classic: Path) -> Iterator[tuple[str, Shop]]:
    """By kind: a name, the MIP, each operation's job, and its length on each machine or inf."""
    for name in ("ft10", "ft20", "la16", "la17", "la18", "la19", "la20"):
        shop = job_shop.read_jsplib(classic / "jobshop" / name)
        yield "job", (name, job_shop.big_m(shop), *operations(shop.machines, shop.processing))
    for size in (7, 10, 15):
        square = open_shop.generate(size, size, SEED)
        machines = np.tile(np.arange(size), (size, 1))
        data = operations(machines, square.processing)
        yield "open", (f"{size} x {size}", open_shop.big_m(square), *data)
    for jobs, count in ((8, 5), (10, 5), (10, 6), (12, 6)):
        flexible = flexible_shop.generate(jobs, count, SEED)
        mip = flexible_shop.big_m(flexible)
        yield "flexible", (f"{jobs} x {count}", mip, flexible.jobs, flexible.processing)


def operations(machines: np.ndarray, processing: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    lengths = np.full((machines.size, machines.shape[1]), np.inf)
    lengths[np.arange(machines.size), machines.ravel()] = processing.ravel()
    return np.repeat(np.arange(len(machines)), machines.shape[1]), lengths


def direct(
    jobs: np.ndarray, lengths: np.ndarray, is_open: bool, seed: int, uses_lp: bool
) -> float | None:
    """The proved makespan, from the model that CP-SAT's own examples teach."""
    model, able = cp_model.CpModel(), np.isfinite(lengths)
    horizon = int(np.where(able, lengths, 0).max(axis=1).sum())
    makespan = model.new_int_var(0, horizon, "")
    on_machine, of_job = [[] for _ in lengths.T], [[] for _ in range(jobs[-1] + 1)]
    for job, row, can in zip(jobs, lengths, able, strict=True):
        sizes = row[can].astype(int).tolist()
        start = model.new_int_var(0, horizon, "")
        if len(sizes) == 1:
            whole = model.new_fixed_size_interval_var(start, sizes[0], "")
            on_machine[can.argmax()].append(whole)
        else:
            size = model.new_int_var_from_domain(cp_model.Domain.from_values(sizes), "")
            whole = model.new_interval_var(start, size, model.new_int_var(0, horizon, ""), "")
            chosen = [model.new_bool_var("") for _ in sizes]
            model.add_exactly_one(chosen)
            for machine, length, here in zip(np.flatnonzero(can), sizes, chosen, strict=True):
                model.add(size == length).only_enforce_if(here)
                task = model.new_optional_fixed_size_interval_var(start, length, here, "")
                on_machine[machine].append(task)
        if of_job[job] and not is_open:
            model.add(start >= of_job[job][-1].end_expr())
        of_job[job].append(whole)
    for tasks in on_machine + of_job * is_open:
        model.add_no_overlap(tasks)
    for tasks in of_job:
        for task in tasks if is_open else tasks[-1:]:
            model.add(makespan >= task.end_expr())
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.parameters.linearization_level = int(uses_lp)
    solver.parameters.max_time_in_seconds = TIME_LIMIT
    return solver.objective_value if solver.solve(model) == cp_model.OPTIMAL else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    seconds, lines, missed = {}, [], []
    for kind, (name, mip, jobs, lengths) in shops(parser.parse_args().data / "classic"):
        pairs = []
        for seed in SOLVER_SEEDS:
            runs = []
            for uses_lp in (True, False):
                clock = Clock()
                optimum = direct(jobs, lengths, kind == "open", seed, uses_lp)
                runs.append((clock.seconds, optimum))
            direct_s, optimum = min(runs, key=lambda run: run[0])
            row = smsbench.solve(mip, engine="auto", time_limit=TIME_LIMIT, seed=seed)
            pairs.append((direct_s, row.total_s))
            if optimum is not None and not row.dual_bound <= optimum <= row.primal_bound:
                missed.append(f"{name}: the optimum {optimum} contradicts {row}")
        seconds.setdefault(kind, []).extend(pairs)
        lines.append([f"{kind} shop", name, *means(pairs)])
    for kind, pairs in seconds.items():
        lines.append([f"{kind} shop", "all", *means(pairs)])
        if float(lines[-1][-1]) > MOST_RATIO:
            missed.append(f"{kind} shops: {lines[-1][-1]} times the direct model's time")
    table(["kind", "model", "direct CP-SAT s", "auto s", "ratio"], lines)
    exit_with(missed)


def means(pairs: list[tuple[float, float]]) -> list[str]:
    theirs, ours = (shifted_geometric_mean(each, shift=1) for each in zip(*pairs, strict=True))
    return [f"{theirs:.2f}", f"{ours:.2f}", f"{ours / theirs:.2f}"]


if __name__ == "__main__":
    main()
