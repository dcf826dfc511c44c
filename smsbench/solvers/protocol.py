"""What a solver is asked and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, Protocol, TypeAlias

from smsbench.arrays import Floats
from smsbench.mip.model import Matrix, Mip

# Both solvers stop at the same gap; their own defaults differ.
RELATIVE_GAP = 0.0
ABSOLUTE_GAP = 1e-6

Separator: TypeAlias = Callable[[Floats], tuple[Matrix, Floats]]


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    MEMORY_LIMIT = "memory_limit"
    ERROR = "error"
    # A scheduling method that ran to its end without a proof, as a heuristic does:
    FEASIBLE = "feasible"
    NO_SCHEDULE = "no_schedule"


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """`plain` turns off presolve, cuts and heuristics. The time limit includes model building.

    `native` holds options under the solver's own names; they are set last. With `log` the solver
    prints its own log to standard output. `start` is a feasible point. `separator` turns an LP
    point into rows `matrix @ x >= lower` that hold at every feasible point; only
    `registry.TREE_SOLVERS` call it.
    """

    time_limit: float = math.inf
    plain: bool = False
    root_only: bool = False
    seed: int = 0
    threads: int = 1
    native: Mapping[str, bool | int | float | str] = field(default_factory=dict)
    log: bool = False
    start: Floats | None = None
    separator: Separator | None = None
    absolute_gap: float = ABSOLUTE_GAP


class Progress(NamedTuple):
    """The bounds from `seconds` after the call on; None where there is none yet."""

    seconds: float
    primal: float | None
    dual: float | None


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Bounds are in the model's own sense and include its constant."""

    status: Status
    point: Floats | None = None
    dual_bound: float | None = None
    root_bound: float | None = None
    nodes: int = 0
    lp_iterations: int = 0
    progress: tuple[Progress, ...] = ()
    seconds: float = field(default=0.0, compare=False)


class Solver(Protocol):
    def version(self) -> str: ...

    def solve(self, mip: Mip, options: SolverOptions) -> Outcome:
        """Raises `SolverError` if the solver refuses the model or fails on it."""
        ...


def finite(bound: float) -> float | None:
    """None for the solvers' spellings of infinity."""
    return bound if abs(bound) < 1e20 else None
