"""The data of P || sum w_j T_j: from a job table, an OR-Library file or the generator."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smsbench.arrays import Floats
from smsbench.errors import FileError
from smsbench.files import StrPath
from smsbench.problems import weighted_tardiness
from smsbench.problems.job_table import read_job_table

# Above this, a float no longer holds every whole number.
_LARGEST = 2.0**53


@dataclass(frozen=True)
class Instance:
    processing: Floats
    weights: Floats
    due: Floats
    machines: int
    names: tuple[str, ...]

    @staticmethod
    def of(processing: ArrayLike, weights: ArrayLike, due: ArrayLike, machines: int) -> "Instance":
        """With jobs that are numbered from 1."""
        p, w, d = (np.array(values, dtype=np.float64) for values in (processing, weights, due))
        return Instance(p, w, d, machines, tuple(str(j + 1) for j in range(len(p))))

    @property
    def unavoidable(self) -> float:
        """The cost if each job had a machine of its own."""
        return float(self.weights @ np.maximum(self.processing - self.due, 0))

    @property
    def has_whole_costs(self) -> bool:
        data = np.array([self.processing, self.weights, self.due])
        worst = self.weights @ np.maximum(self.processing.sum() - self.due, 0)
        return bool(not (data % 1).any() and max(worst, self.processing.sum()) < _LARGEST)


def read_jobs(path: StrPath, machines: int, headings: str | None = None) -> Instance:
    """A job that is overdue at time 0 has a negative due date."""
    table, names = read_job_table(path, ["processing", "due"], ["weight"], headings)
    columns = {
        "processing": table.numbers("processing", minimum=0),
        "weight": table.numbers("weight", default=None if "weight" in table else 1, minimum=0),
        "due": table.numbers("due"),
    }
    for column, values in columns.items():
        for row in np.flatnonzero(np.abs(values) > _LARGEST).tolist():
            raise table.error(row, column, _too_large(values[row]))
    processing, weights, due = map(np.array, columns.values())
    return Instance(processing, weights, due, machines, names)


def read_wt(path: StrPath, index: int, machines: int, jobs: int | None = None) -> Instance:
    """An instance of OR-Library, with its due dates divided by `machines` and rounded down."""
    single = weighted_tardiness.read_orlib(path, index, jobs)
    if (largest := np.max([single.processing, single.weights, single.due])) > _LARGEST:
        raise FileError(path, f"instance {index}: {_too_large(largest)}")
    return _shared_among(machines, single)


def generate(
    jobs: int,
    machines: int,
    seed: int,
    max_length: int = 100,
    tardiness: float = 0.6,
    due_range: float = 0.6,
) -> Instance:
    """OR-Library's scheme, with due dates scaled as in `read_wt`."""
    single = weighted_tardiness.generate(jobs, seed, max_length, tardiness, due_range)
    return _shared_among(machines, single)


def _shared_among(machines: int, single: weighted_tardiness.Instance) -> Instance:
    return Instance.of(single.processing, single.weights, single.due // machines, machines)


def _too_large(value: float) -> str:
    return f"{value:g} is too large to compute with; use a larger unit"
