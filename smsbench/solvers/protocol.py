"""What a solver is asked and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Protocol, TypeAlias

from smsbench.arrays import Floats
from smsbench.mip.model import Matrix, Mip
from smsbench.search import Clock, Progress, Settings, Status
from smsbench.search.gaps import ABSOLUTE_GAP

__all__ = ["ABSOLUTE_GAP", "Outcome", "Progress", "Separator", "Solver", "SolverOptions", "Status"]

Separator: TypeAlias = Callable[[Floats], tuple[Matrix, Floats]]


@dataclass(frozen=True, kw_only=True)
class SolverOptions(Settings):
    """The time limit includes model building. All solvers stop at the same gaps.

    `start` is a feasible point. `separator` turns an LP point into rows `matrix @ x >= lower` that
    hold at every feasible point; only `registry.TREE_SOLVERS` call it. The solver hands each better
    point to `on_point` and each change of its bounds to `on_progress`; neither may start a solver.
    Once `should_stop` says so, it ends with the status `interrupted` and what it has.
    """

    start: Floats | None = None
    separator: Separator | None = None
    absolute_gap: float = ABSOLUTE_GAP
    cutoff: float | None = None  # if no point beats it, the solver may answer `infeasible`
    on_point: Callable[[Floats], object] | None = None
    on_progress: Callable[[Progress], object] | None = None
    should_stop: Callable[[], bool] = lambda: False

    @staticmethod
    def within(clock: Clock, asked: Settings | None = None, **changes: Any) -> "SolverOptions":
        """The time left on a clock and its stop request, on top of what the user `asked`."""
        given = {each.name: getattr(asked or Settings(), each.name) for each in fields(Settings)}
        given["time_limit"] = clock.seconds_left
        return replace(SolverOptions(**given, should_stop=lambda: clock.is_stopped), **changes)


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
