"""How a search stands, and why it ended."""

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
