"""What recognition found."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from smsbench.recognition.arcs import Arcs, Disjunctions
from smsbench.recognition.domains import Domains
from smsbench.structure import Machine, Structure

PHASES = ("cg", "tc", "cb", "fc", "cm")


@dataclass(frozen=True)
class Network:
    """All that a model says of its times, on machines or not. Bounds include heads and tails."""

    domains: Domains
    precedences: Arcs
    disjunctions: Disjunctions


@dataclass
class Tally:
    """Filled as the phases go, so that a time-out keeps what was found."""

    machines: list[Machine] = field(default_factory=list)
    subproblems: int = 0
    max_jobs: int = 0
    filtered_subproblems: int = 0
    filtered_max_jobs: int = 0
    truncated: bool = False
    network: Network | None = None
    structure: Structure | None = None

    def count(self, jobs: int, *, passes_filter: bool) -> None:
        self.subproblems += 1
        self.max_jobs = max(self.max_jobs, jobs)
        if passes_filter:
            self.filtered_subproblems += 1
            self.filtered_max_jobs = max(self.filtered_max_jobs, jobs)


@dataclass(frozen=True, kw_only=True)
class Recognition:
    """`machines` holds the filtered subproblems, largest first.

    `truncated` says that a budget ran out: all machines are real, but there may be more or larger
    ones. After `timed_out` the counts cover what was found until then, and `seconds` lacks the
    phases that were not reached. `network` comes with the machines of the default profile.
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
    network: Network | None = field(default=None, repr=False)

    @property
    def total_s(self) -> float:
        return sum(self.seconds.values())
