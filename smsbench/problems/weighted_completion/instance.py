"""The data of 1 | r_j | sum w_j C_j, and its generator."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.errors import FileError
from smsbench.files import StrPath
from smsbench.problems.big_m import numbered
from smsbench.problems.job_table import read_job_table

# Up to here a float holds every whole number, with digits to spare for a bound's fraction.
LARGEST_COST = 1e15


@dataclass(frozen=True)
class Instance:
    processing: Floats
    weights: Floats
    releases: Floats
    names: tuple[str, ...] = ()

    @property
    def job_names(self) -> tuple[str, ...]:
        return self.names or tuple(numbered(len(self.processing)))

    @property
    def count(self) -> int:
        return len(self.processing)

    @property
    def horizon(self) -> float:
        """No schedule ends later, if every job starts as early as its order allows."""
        return float(self.releases.max() + self.processing.sum())

    @property
    def unavoidable(self) -> float:
        """The cost if each job had a machine of its own."""
        return float(self.weights @ (self.releases + self.processing))

    def only(self, jobs: Ints) -> "Instance":
        return Instance(self.processing[jobs], self.weights[jobs], self.releases[jobs])

    def order_of(self, starts: Floats) -> Ints:
        """By the middle of each job, which also places a job of length 0 correctly."""
        return np.argsort(starts + self.processing / 2, kind="stable")


def size_fault(instance: Instance) -> str | None:
    """Why the costs of this instance cannot be computed exactly, if that is so."""
    with np.errstate(over="ignore"):
        horizon, weight = instance.horizon, float(instance.weights.sum())
    if horizon * max(weight, 1.0) <= LARGEST_COST:
        return None
    return (
        f"with times up to {horizon:.3g} and weights that sum to {weight:.3g}, numbers beyond "
        f"{LARGEST_COST:g} can arise, which are not exact; use larger units, or count time from "
        "the first release"
    )


def read_jobs(path: StrPath, columns: str | None = None) -> Instance:
    table, names = read_job_table(path, ["processing"], ["weight", "release"], columns)
    instance = Instance(
        np.array(table.numbers("processing", minimum=0)),
        np.array(table.numbers("weight", default=1.0, minimum=0)),
        np.array(table.numbers("release", default=0.0, minimum=0)),
        names,
    )
    if fault := size_fault(instance):
        raise FileError(path, fault)
    return instance


def generate(jobs: int, seed: int, max_length: int = 20, release_spread: float = 0.5) -> Instance:
    """Uniform integers: weights to 10, and release dates to `release_spread` times the workload."""
    rng = np.random.default_rng(seed)
    processing = rng.integers(1, max_length, jobs, endpoint=True)
    weights = rng.integers(1, 10, jobs, endpoint=True)
    releases = rng.integers(0, int(release_spread * processing.sum()), jobs, endpoint=True)
    return Instance(processing.astype(float), weights.astype(float), releases.astype(float))
