"""The clock, the best checked solution and the bound of one solve."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from smsbench.search.clock import Clock
from smsbench.search.gaps import relative_gap
from smsbench.search.scale import Scale
from smsbench.search.settings import Settings
from smsbench.search.status import Progress, Snapshot
from smsbench.search.tolerance import tolerance

_NOISE_AT_ZERO = 1e-10
_ROUNDING_AT_ZERO = 1e-14


@dataclass
class CutCount:
    generated: int = 0
    added: int = 0
    seconds: float = 0.0


@dataclass(kw_only=True)
class Search:
    """Every step reports here. The cost is minimised.

    A solution is a problem's `Schedule` or a model's point; `check` gives its cost. `origin` is the
    part of the cost that no solution can change (see `tolerance`), and `noise` the least difference
    in cost that counts. `solver` is None if none is used. `options` holds every option of a method,
    defaults included. A step counts its own `nodes` and `lp_iterations`, and sets `root_bound`.
    With `relax`, bounds are not rounded. `fault` says which answer failed the check. `exact` turns
    false with a cut that may remove the optimum, and `same_model` true if a solver got the model
    as it came.
    """

    check: Callable[[Any], float]
    whole_costs: bool = False
    origin: float = 0.0
    noise: float = 0.0
    closed_gap: float = 1e-6
    scale: Scale = field(default_factory=Scale)
    asked: Settings = field(default_factory=Settings)
    clock: Clock = field(default_factory=Clock)
    solver: str | None = None
    relax: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    without: frozenset[str] = frozenset()
    on_change: Callable[["Search"], None] | None = None

    best: Any = None
    cost: float = math.inf
    bound: float = -math.inf
    root_bound: float | None = None
    nodes: int = 0
    lp_iterations: int = 0
    phase: str = "search"
    engine: str | None = None
    fault: str | None = None
    exact: bool = True
    same_model: bool = False
    ceilings: int | None = None
    stages: dict[str, float] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    cuts: dict[str, CutCount] = field(default_factory=dict)
    spent: dict[str, float] = field(default_factory=dict)
    progress: list[Progress] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.clock = self.clock.within(self.asked.time_limit)
        self._glimpsed = (math.inf, -math.inf)

    @property
    def seconds(self) -> float:
        return self.clock.seconds

    @property
    def seconds_left(self) -> float:
        return self.clock.seconds_left

    @property
    def is_out_of_time(self) -> bool:
        return self.clock.is_out

    @property
    def is_proved(self) -> bool:
        if self.best is None:
            return False
        slack = tolerance(self.cost, self.origin, self.closed_gap, self.noise)
        slack = slack if abs(self.cost) > _ROUNDING_AT_ZERO else max(slack, _NOISE_AT_ZERO)
        return self.rounded(self.bound) >= self.cost - (self.noise if self.whole_costs else slack)

    @property
    def glimpsed(self) -> tuple[float, float]:
        """The cost and the bound, or a running solver's if those are better."""
        cost, bound = min(self.cost, self._glimpsed[0]), max(self.bound, self._glimpsed[1])
        return cost, min(bound if self.relax else self.rounded(bound), cost)

    @property
    def next_better(self) -> float:
        """No optimum that beats the best solution costs more than this."""
        is_stepped = self.whole_costs and self.best is not None
        return math.ceil(self.cost - 1e-4) - 1.0 if is_stepped else self.cost

    def snapshot(self) -> Snapshot:
        primal, dual = map(self.scale.shown, self.glimpsed)
        gap = relative_gap(primal, dual, self.scale.unit)
        return Snapshot(self.phase, self.seconds, primal, dual, gap, self.clock.is_paused)

    def inner(self) -> "Search":
        """For a part of the solutions: what it finds counts here too, but its bound does not."""
        return Search(
            check=self.offer,
            whole_costs=self.whole_costs,
            origin=self.origin,
            noise=self.noise,
            closed_gap=self.closed_gap,
            asked=self.asked,
            best=self.best,
            cost=self.cost,
            bound=self.bound,
        )

    def uses(self, part: str) -> bool:
        return part not in self.without

    def rounded(self, bound: float) -> float:
        """The least cost that a solution can have, given a bound with an LP solver's noise."""
        if not self.whole_costs or not math.isfinite(bound):
            return bound
        return float(math.ceil(bound - min(1e-3 + 1e-7 * abs(bound), 0.4)))

    def offer(self, solution: Any, credit: float = 0.0) -> float:
        """Check a solution, keep it if it is the best so far, and return its cost.

        A model's point that fails the check costs infinity; a problem's checker raises.
        An exact solution gets `credit` against one that may have leant on the tolerances.
        """
        cost = self.check(solution)
        if cost < self.cost + credit:
            self.best, self.cost = solution, cost
            self._changed()
        return cost

    def raise_bound(self, bound: float) -> None:
        """No solution at all costs less than `bound`.

        After fixing against the best solution, that is the smaller of its cost and the LP value.
        """
        if bound > self.bound:
            self.bound = float(bound)
            self._changed()

    def glimpse(self, cost: float | None = None, bound: float | None = None) -> None:
        """A running solver's figures, which count for progress only. Without any, forget them."""
        self._glimpsed = (math.inf if cost is None else cost, -math.inf if bound is None else bound)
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
        started = self.seconds
        try:
            yield
        finally:
            self.spent[step] = self.spent.get(step, 0.0) + self.seconds - started

    @contextmanager
    def untimed(self, phase: str) -> Iterator[None]:
        """Stop the clock to load code or to check a result, and let a watcher know."""
        before, self.phase = self.phase, phase
        try:
            with self.clock.paused():
                self._notify()
                yield
        finally:
            self.phase = before
            self._notify()

    def _changed(self) -> None:
        primal, dual = (x if math.isfinite(x) else None for x in self.glimpsed)
        self.progress.append(Progress(self.seconds, primal, dual))
        self._notify()

    def _notify(self) -> None:
        if self.on_change is not None:
            self.on_change(self)
