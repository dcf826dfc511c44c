"""The data of a flexible job shop, its generators and .fjs files."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.files import StrPath
from smsbench.problems.shop_file import read_alternatives


@dataclass(frozen=True)
class Instance:
    """`jobs` gives each operation's job; a job's operations stand together, in their order.

    `processing[operation, machine]` is infinite where the operation cannot run. `releases`,
    `weights` and `due` are per job. The cost is the makespan if there are no weights, else the
    weighted time by which jobs end after `due`, or after time 0 if there are no due dates.
    """

    jobs: Ints
    processing: Floats
    releases: Floats
    weights: Floats | None = None
    due: Floats | None = None


def generate(
    jobs: int, machines: int, seed: int, max_length: int = 99, alternatives: int = 3
) -> Instance:
    """As many operations a job as machines; each can run on 1 to `alternatives` of them."""
    rng = np.random.default_rng(seed)
    shape = (jobs * machines, machines)
    lengths = rng.integers(1, max_length, shape, endpoint=True)
    count = rng.integers(1, min(alternatives, machines), (shape[0], 1), endpoint=True)
    is_able = rng.random(shape).argsort(axis=1) < count
    owners = np.repeat(np.arange(jobs), machines)
    return Instance(owners, np.where(is_able, lengths, np.inf), np.zeros(jobs))


def generate_parallel(
    jobs: int,
    machines: int,
    seed: int,
    max_length: int = 99,
    objective: str = "makespan",
    release_spread: float = 0.0,
    identical: bool = False,
) -> Instance:
    """One operation a job, which can run anywhere. The objectives share the other data."""
    rng = np.random.default_rng(seed)
    lengths = rng.integers(1, max_length, (jobs, machines), endpoint=True).astype(float)
    if identical:
        lengths[:] = lengths[:, :1]
    shortest = lengths.min(axis=1)
    load = shortest.sum() / machines
    weights = rng.integers(1, 10, jobs, endpoint=True).astype(float)
    releases = np.floor(rng.random(jobs) * release_spread * load)
    due = releases + shortest + np.floor(rng.random(jobs) * load / 2)
    costs = {"makespan": (), "completion": (weights,), "tardiness": (weights, due)}[objective]
    return Instance(np.arange(jobs), lengths, releases, *costs)


def read_fjs(path: StrPath) -> Instance:
    owners, lengths = read_alternatives(path)
    return Instance(owners, lengths, np.zeros(owners[-1] + 1))
