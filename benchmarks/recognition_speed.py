"""Time recognition against its targets. Exits 1 if one is missed.

python benchmarks/recognition_speed.py [MIPLIB_FOLDER...]
"""

import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np

import smsbench
from smsbench.mip import Mip, MipBuilder, write
from smsbench.problems import job_shop, weighted_completion
from smsbench.problems.big_m import Style
from smsbench.problems.sequencing import random_sequencing
from smsbench.recognition import load_kernels

REPEATS = 5
LINEAR_GROWTH = 1.5  # the most by which the cost of a row may rise at ten times the rows
missed: list[str] = []


def report(figure: str, value: float, most: float) -> None:
    print(f"{figure:<62}{value:8.3f}   target {most:g}{'' if value <= most else '   MISSED'}")
    if value > most:
        missed.append(figure)


def seconds(call: Callable[..., object], *arguments: object) -> float:
    started = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - started


def median_seconds(call: Callable[..., object], *arguments: object) -> float:
    return statistics.median(seconds(call, *arguments) for _ in range(REPEATS))


def bare_read(path: Path) -> bool:
    highs = highspy.Highs()
    highs.silent()
    return highs.readModel(str(path)) != highspy.HighsStatus.kError


def against_bare_reading(files: list[Path]) -> None:
    paths = [path for path in files if bare_read(path)]
    # The two take turns file by file, so that a busy spell of the machine slows both.
    pairs = [
        [(seconds(bare_read, path), seconds(smsbench.recognize, path)) for path in paths]
        for _ in range(REPEATS)
    ]
    bare, ours = np.median(pairs, axis=0).sum(axis=0)
    print(f"{len(paths)} files: highspy reads them in {bare:.2f} s; with recognition {ours:.2f} s")
    report("reading and recognition / bare highspy read", ours / bare, 1.5)
    for path in paths:
        if (name := path.name.removesuffix(".mps.gz")) in ("CMS750_4", "neos-1122047"):
            report(f"{name}, reading included, s", median_seconds(smsbench.recognize, path), 2)


def one_machine(jobs: int, setups: int = 0) -> Mip:
    sequencing = random_sequencing(jobs, 0, setups, seed=0)
    return weighted_completion.big_m(weighted_completion.generate(jobs, 0), Style(), sequencing)


def optional_jobs(jobs: int) -> Mip:
    """Jobs that may be left out, with a "both are chosen" binary for each pair."""
    rng, builder = np.random.default_rng(0), MipBuilder("optional jobs")
    i, j = np.triu_indices(jobs, 1)

    def binaries(stem: str, count: int, cost: float = 0) -> np.ndarray:
        names = [f"{stem}{k}" for k in range(count)]
        return builder.add_columns(names, upper=1, integer=True, cost=cost)

    s = builder.add_columns([f"s{k}" for k in range(jobs)], upper=rng.uniform(0.3, 0.9, jobs))
    a, both, y = binaries("a", jobs, -1), binaries("both", len(i)), binaries("y", len(i))
    p = rng.uniform(0.01, 0.1, jobs)
    for k, (terms, lower) in enumerate(
        [
            ([(1, a[i]), (-1, both)], 0),
            ([(1, a[j]), (-1, both)], 0),
            ([(1, both), (-1, a[i]), (-1, a[j])], -1),
            ([(1, s[j]), (-1, s[i]), (-2, both), (-2, y)], p[i] - 4),
            ([(1, s[i]), (-1, s[j]), (-2, both), (2, y)], p[j] - 2),
        ]
    ):
        builder.add_rows([f"r{k}_{pair}" for pair in range(len(i))], terms, lower=lower)
    return builder.build()


def peak_megabytes(mip: Mip) -> float:
    tracemalloc.start()
    smsbench.recognize(mip)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def growth(shape: str, small: Mip, large: Mip) -> None:
    turns = [
        (median_seconds(smsbench.recognize, small), seconds(smsbench.recognize, large))
        for _ in range(REPEATS)
    ]
    time_s = np.median(turns, axis=0)
    memory = [peak_megabytes(mip) for mip in (small, large)]
    rows = large.rows / small.rows
    report(f"{shape}, {small.rows:,} rows, {memory[0]:.0f} MB: s", time_s[0], 1)
    print(f"  {large.rows:,} rows take {time_s[1]:.2f} s and {memory[1]:.0f} MB")
    report("  growth of the time per row", time_s[1] / time_s[0] / rows, LINEAR_GROWTH)
    report("  growth of the memory per row", memory[1] / memory[0] / rows, LINEAR_GROWTH)


def show_help() -> None:
    subprocess.run([sys.executable, "-m", "smsbench", "--help"], check=True, capture_output=True)


def against_imports() -> None:
    """A small model's time is that of starting Python."""

    def run(*arguments: str) -> None:
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)

    with tempfile.TemporaryDirectory() as folder:
        write(job_shop.big_m(job_shop.generate(6, 6, 0)), path := Path(folder) / "six.mps")
        command = ("-m", "smsbench", "recognize", str(path))
        imports = ("-c", "import numpy, scipy.sparse, highspy")
        turns = [(seconds(run, *imports), seconds(run, *command)) for _ in range(2 * REPEATS)]
    bare, ours = np.median(turns, axis=0)
    print(f"importing numpy, scipy.sparse and highspy takes {bare:.2f} s; six jobs {ours:.2f} s")
    report("smsbench recognize on six jobs / those imports", ours / bare, 2.5)


def main() -> int:
    load_kernels()
    folders = sys.argv[1:] or ["instances/miplib"]
    if files := sorted(path for folder in folders for path in Path(folder).glob("*.mps.gz")):
        against_bare_reading(files)
    else:
        print(f"no .mps.gz file is in {' or '.join(folders)}, so reading is not timed")
    against_imports()
    growth("200 optional jobs", optional_jobs(200), optional_jobs(632))
    growth("400 jobs", one_machine(400), one_machine(1265))
    growth("400 jobs with setups", one_machine(400, 10), one_machine(1265, 10))
    growth("job shop", *(job_shop.big_m(job_shop.generate(n, 16, 0)) for n in (100, 316)))
    report("smsbench --help, s", median_seconds(show_help), 0.3)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
