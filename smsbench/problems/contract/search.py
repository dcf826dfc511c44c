"""What a method is told, and where it reports: the clock, the best schedule and the bound."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from smsbench.problems.contract.options import Options
from smsbench.problems.contract.schedule import Schedule
from smsbench.solvers import Progress, SolverOptions

_CLOSED_GAP = 1e-6
_NOISE_AT_ZERO = 1e-10


@dataclass
class CutCount:
    generated: int = 0
    added: int = 0
    seconds: float = 0.0


@dataclass(kw_only=True)
class Search:
    """`asked` has the time limit, seed, threads and settings; `solver` is None if none is used.

    `options` holds every option of the method, defaults included. A method counts its own `nodes`
    and `lp_iterations`, and sets `root_bound`. With `relax`, bounds are not rounded.
    """

    check: Callable[[Schedule], float]
    whole_costs: bool = False
    asked: SolverOptions = field(default_factory=SolverOptions)
    solver: str | None = None
    relax: bool = False
    options: Options = field(default_factory=dict)
    without: frozenset[str] = frozenset()
    on_change: Callable[["Search"], None] | None = None

    best: Schedule | None = None
    cost: float = math.inf
    bound: float = -math.inf
    root_bound: float | None = None
    nodes: int = 0
    lp_iterations: int = 0
    stages: dict[str, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    cuts: dict[str, CutCount] = field(default_factory=dict)
    spent: dict[str, float] = field(default_factory=dict)
    progress: list[Progress] = field(default_factory=list)
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def seconds_left(self) -> float:
        return max(self.asked.time_limit - self.seconds, 0.0)

    @property
    def is_out_of_time(self) -> bool:
        return self.seconds >= self.asked.time_limit

    @property
    def is_proved(self) -> bool:
        if self.best is None:
            return False
        slack = 0.0 if self.whole_costs else _CLOSED_GAP * abs(self.cost) or _NOISE_AT_ZERO
        return self.rounded(self.bound) >= self.cost - slack

    def uses(self, part: str) -> bool:
        return part not in self.without

    def rounded(self, bound: float) -> float:
        """The least cost that a schedule can have, given a bound with an LP solver's noise."""
        if not self.whole_costs or not math.isfinite(bound):
            return bound
        return float(math.ceil(bound - min(1e-4 + 1e-7 * abs(bound), 0.4)))

    def offer(self, schedule: Schedule) -> float:
        """Check a schedule, keep it if it is the best so far, and return its cost."""
        cost = self.check(schedule)
        if cost < self.cost:
            self.best, self.cost = schedule, cost
            self._changed()
        return cost

    def raise_bound(self, bound: float) -> None:
        """No schedule at all costs less than `bound`.

        After fixing against the best schedule, that is the smaller of its cost and the LP value.
        """
        if bound > self.bound:
            self.bound = float(bound)
            self._changed()

    def reach_stage(self, stage: str, bound: float) -> None:
        """A bound with a name, such as the LP's before any cut. The command lists these."""
        self.stages[stage] = float(bound)
        self.raise_bound(bound)

    def count_cuts(self, family: str, generated: int, added: int, seconds: float) -> None:
        count = self.cuts.setdefault(family, CutCount())
        count.generated += int(generated)
        count.added += int(added)
        count.seconds += seconds

    @contextmanager
    def timed(self, step: Literal["recognition", "cut", "heuristic"]) -> Iterator[None]:
        """Book the block to the column STEP_s. Blocks do not nest; the rest is solve_s."""
        started = time.perf_counter()
        try:
            yield
        finally:
            self.spent[step] = self.spent.get(step, 0.0) + time.perf_counter() - started

    def _changed(self) -> None:
        primal, dual = (x if math.isfinite(x) else None for x in (self.cost, self.bound))
        self.progress.append(Progress(self.seconds, primal, dual))
        if self.on_change is not None:
            self.on_change(self)
