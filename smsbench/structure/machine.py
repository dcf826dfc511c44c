"""A single machine, in scheduling terms, with its link to the model's columns."""

from dataclasses import dataclass, field

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.structure.literals import TRUE, is_constant
from smsbench.structure.tasks import Tasks

# Solvers accept rows that miss by about this much, so they do not keep shorter jobs apart.
MIN_LENGTH = 1e-5


@dataclass(frozen=True, eq=False)
class Anchor:
    """A column that every job keeps a distance from; the lag is -inf for a job that does not."""

    column: int
    lags: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Machine:
    """Jobs whose intervals are disjoint at every feasible point of the model.

    Job j starts at `x[columns[j]] - offsets[j]` and runs for `lengths[j]`, inside the window from
    `releases[j]` to `deadlines[j]`; either may be infinite. `order[i, j]` is the literal (see
    `literals`) that holds exactly if i runs before j: a constant where the order is fixed, the
    negation of `order[j, i]`, and FALSE on the diagonal.

    If i runs before j, `setups[i, j]` or more lies between them. Jobs start at least their lag
    after each of `predecessors`, and end at least their lag before each of `successors`. Each line
    of `equal_literals` holds two literals that order the same pair, and so are equal.

    A job is present if its literal in `presence` holds. All of the above is promised for present
    jobs only. In `Recognition.machines` every job is always present. A machine `is_implied` if the
    other parts say all that it says: it repeats another's jobs with the narrower windows that a
    literal switches on, or merges machines that have the same columns, or has each job's
    shortest mode. A job with modes is one task for each, all on its column.

    The thesis profile also admits jobs without positive length, for which none of this is
    promised. `schedulable` leaves them out.
    """

    columns: Ints
    offsets: Floats
    lengths: Floats
    releases: Floats
    deadlines: Floats
    order: Ints
    setups: Floats
    predecessors: tuple[Anchor, ...] = ()
    successors: tuple[Anchor, ...] = ()
    equal_literals: Ints = field(default_factory=lambda: np.zeros((0, 2), dtype=np.int64))
    presence: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    is_implied: bool = False

    def __post_init__(self) -> None:
        if len(self.presence) == 0:
            object.__setattr__(self, "presence", np.full(len(self.columns), TRUE))

    def __len__(self) -> int:
        return len(self.columns)

    def __repr__(self) -> str:
        open_pairs = np.count_nonzero(~is_constant(self.order)) // 2
        return f"Machine(jobs={len(self)}, open_pairs={open_pairs})"

    @property
    def has_optional_tasks(self) -> bool:
        return bool((self.presence != TRUE).any())

    @property
    def tasks(self) -> Tasks:
        return Tasks(
            columns=self.columns,
            offsets=self.offsets,
            lengths=self.lengths,
            releases=self.releases,
            deadlines=self.deadlines,
            presence=self.presence,
        )

    def restricted_to(self, jobs: Bools) -> "Machine":
        return Machine(
            columns=self.columns[jobs],
            offsets=self.offsets[jobs],
            lengths=self.lengths[jobs],
            releases=self.releases[jobs],
            deadlines=self.deadlines[jobs],
            order=self.order[np.ix_(jobs, jobs)],
            setups=self.setups[np.ix_(jobs, jobs)],
            predecessors=tuple(Anchor(a.column, a.lags[jobs]) for a in self.predecessors),
            successors=tuple(Anchor(a.column, a.lags[jobs]) for a in self.successors),
            equal_literals=self.equal_literals,
            presence=self.presence[jobs],
            is_implied=self.is_implied,
        )

    def schedulable(self) -> "Machine":
        """The jobs of positive length: only their order is sure to be transitive."""
        positive = self.lengths >= MIN_LENGTH
        return self if positive.all() else self.restricted_to(positive)
