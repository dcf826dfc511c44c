"""How a search stands, and why it ended."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    ERROR = "error"
    # A method that ran to its end without a proof, as a heuristic does:
    FEASIBLE = "feasible"
    NO_SCHEDULE = "no_schedule"
    # Stopped at the gap that was asked for; at a limit among the solver's options; on request:
    GAP_LIMIT = "gap_limit"
    SOLVER_LIMIT = "solver_limit"
    INTERRUPTED = "interrupted"


class Progress(NamedTuple):
    """The bounds from `seconds` on; None where there is none yet."""

    seconds: float
    primal: float | None
    dual: float | None


@dataclass(frozen=True)
class Snapshot:
    """How a search stands, for a progress callback. The figures are those of solves.csv.

    A solver's figures are shown as it reports them, before any check. While `paused`, the clock
    stands still, because code is being loaded or a result is being checked.
    """

    phase: str
    seconds: float
    primal_bound: float | None
    dual_bound: float | None
    gap: float | None
    paused: bool = False
