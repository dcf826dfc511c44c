"""The data of J || C_max, its generator and its files."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.files import StrPath
from smsbench.problems.shop_file import read_routes


@dataclass(frozen=True)
class Instance:
    """One line per job and one entry per step. A job visits every machine once."""

    machines: Ints
    processing: Floats


def generate(jobs: int, machines: int, seed: int, max_length: int = 99) -> Instance:
    """Uniform integer lengths, and a random route for each job."""
    rng = np.random.default_rng(seed)
    processing = rng.integers(1, max_length, (jobs, machines), endpoint=True)
    routes = rng.permuted(np.tile(np.arange(machines), (jobs, 1)), axis=1)
    return Instance(routes, processing.astype(float))


def read_jsplib(path: StrPath, index: int | None = None) -> Instance:
    """A job shop in any layout of `shop_file`. `index`, from 1, chooses among several."""
    return Instance(*read_routes(path, index))
