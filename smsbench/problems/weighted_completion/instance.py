"""The data of 1 | r_j | sum w_j C_j, and its generator."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats
from smsbench.files import StrPath
from smsbench.problems.big_m import numbered
from smsbench.problems.job_table import read_job_table


@dataclass(frozen=True)
class Instance:
    processing: Floats
    weights: Floats
    releases: Floats
    names: tuple[str, ...] = ()

    @property
    def job_names(self) -> tuple[str, ...]:
        return self.names or tuple(numbered(len(self.processing)))


def read_jobs(path: StrPath) -> Instance:
    table, names = read_job_table(path, ["processing"], ["weight", "release"])
    return Instance(
        np.array(table.numbers("processing", minimum=0)),
        np.array(table.numbers("weight", default=1.0, minimum=0)),
        np.array(table.numbers("release", default=0.0, minimum=0)),
        names,
    )


def generate(jobs: int, seed: int, max_length: int = 20, release_spread: float = 0.5) -> Instance:
    """Uniform integers: weights to 10, and release dates to `release_spread` times the workload."""
    rng = np.random.default_rng(seed)
    processing = rng.integers(1, max_length, jobs, endpoint=True)
    weights = rng.integers(1, 10, jobs, endpoint=True)
    releases = rng.integers(0, int(release_spread * processing.sum()), jobs, endpoint=True)
    return Instance(processing.astype(float), weights.astype(float), releases.astype(float))
