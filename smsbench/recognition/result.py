"""What recognition found."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from smsbench.arrays import Bools
from smsbench.recognition.summary import summarize
from smsbench.structure import Machine, Paths, Rectangles, Structure

PHASES = ("cg", "tc", "cb", "fc", "cm")


@dataclass
class Tally:
    """Filled as the phases go, so that a time-out keeps what was found."""

    machines: list[Machine] = field(default_factory=list)
    subproblems: int = 0
    max_jobs: int = 0
    filtered_subproblems: int = 0
    filtered_max_jobs: int = 0
    truncated: bool = False
    structure: Structure | None = None

    def count(self, jobs: int, *, passes_filter: bool) -> None:
        self.subproblems += 1
        self.max_jobs = max(self.max_jobs, jobs)
        if passes_filter:
            self.filtered_subproblems += 1
            self.filtered_max_jobs = max(self.filtered_max_jobs, jobs)


@dataclass(frozen=True, kw_only=True)
class Recognition:
    """`structure` is the whole description. `machines` are those of three or more jobs that are
    always present, largest first: the thesis's filtered subproblems.

    `truncated` says that a budget ran out: all machines are real, but there may be more or larger
    ones. After `timed_out` the counts cover what was found until then, and `seconds` lacks the
    phases that were not reached. `is_paid` marks the columns with a cost.
    """

    machines: tuple[Machine, ...]
    subproblems: int
    max_jobs: int | None
    filtered_subproblems: int
    filtered_max_jobs: int | None
    truncated: bool
    timed_out: bool
    seconds: Mapping[str, float]
    structure: Structure = field(repr=False)
    is_paid: Bools = field(repr=False)

    def __str__(self) -> str:
        return self.summary

    @property
    def summary(self) -> str:
        """What the model is, in a sentence."""
        return summarize(self.structure, self.is_paid)

    @property
    def optional_machines(self) -> tuple[Machine, ...]:
        """The machines with a task that may be absent."""
        return tuple(each for each in self.structure.machines if each.has_optional_tasks)

    @property
    def paths(self) -> tuple[Paths, ...]:
        return self.structure.paths

    @property
    def rectangles(self) -> tuple[Rectangles, ...]:
        return self.structure.rectangles

    @property
    def complete(self) -> bool:
        """Whether the structure explains every row, column and cost."""
        return self.structure.complete

    @property
    def total_s(self) -> float:
        return sum(self.seconds.values())
