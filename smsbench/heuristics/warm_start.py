"""Find a good solution before the solver starts, and use its value to tighten the model."""

import functools
import math
import time
from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats
from smsbench.heuristics.from_orders import complete
from smsbench.heuristics.local_search import LocalSearch
from smsbench.heuristics.neighbourhoods import Neighbourhoods
from smsbench.mip import Mip, MipBuilder
from smsbench.propagation.integrality import has_integral_optimum, has_integral_value
from smsbench.propagation.windows import WindowTightener
from smsbench.recognition import Machine, recognize
from smsbench.recognition.result import Network
from smsbench.solvers.linear_program import LpSolution
from smsbench.solvers.protocol import ABSOLUTE_GAP

_SEARCH_SHARE = 0.7
_FIRST_POINT_SHARE = 0.15
_NEIGHBOURHOOD_SHARE = 0.95
_IDLE_ROUNDS = 6
# Far from the bound the solver will take long, so a longer search costs little.
_IDLE_ROUNDS_FAR = 10
_FAR = 0.1


@dataclass(frozen=True)
class WarmStart:
    """`point` has passed the check. `model` has tighter bounds and the same optimal value."""

    point: Floats
    model: Mip
    is_optimal: bool


def find_warm_start(
    mip: Mip,
    machines: tuple[Machine, ...],
    network: Network,
    lp: LpSolution | None,
    seconds: float,
    seed: int,
) -> WarmStart | None:
    """None if no feasible point turns up. `lp` gives the first order and a bound to stop at."""
    started = time.perf_counter()

    def left(share: float = 1.0) -> float:
        return share * seconds - (time.perf_counter() - started)

    search = LocalSearch(mip, machines, network, lp.point if lp else None, seed)
    prover = _Prover(mip, machines, network, lp)
    best: Floats | None = None
    idle = rounds = 0
    while idle < (_IDLE_ROUNDS_FAR if prover.is_far(best) else _IDLE_ROUNDS):
        # Where no schedule turns out feasible, the model's difficulty lies elsewhere.
        allowed = left(_SEARCH_SHARE if best is not None else _FIRST_POINT_SHARE)
        if rounds and allowed <= 0:
            break
        improved = search.improve(allowed)
        point = complete(mip, search.best(), left()) if improved or rounds == 0 else None
        rounds += 1
        if point is None or (best is not None and _cost(mip, point) >= _cost(mip, best)):
            idle += 1
            continue
        best, idle = point, 0
        # A proof may take as long as the search so far, so that neither starves the other.
        if prover.is_optimal(best, min(time.perf_counter() - started, left() / 4)):
            return WarmStart(best, mip, is_optimal=True)
    if best is None:
        around = Neighbourhoods(mip, network, seed)
        if (best := around.first_point(left(_SEARCH_SHARE))) is None:
            return None
        best = around.improved(best, left(_NEIGHBOURHOOD_SHARE))
    if prover.is_optimal(best, left() / 2):
        return WarmStart(best, mip, is_optimal=True)
    return WarmStart(best, prover.tightened(best, left()), is_optimal=False)


@functools.cache
def load_search() -> None:
    """Compile or load the search by running it on three jobs."""
    LocalSearch(*_three_jobs(), None, seed=0).improve(math.inf)
    load_windows()


@functools.cache
def load_windows() -> None:
    WindowTightener(*_three_jobs(), integral=True).tightened(9, math.inf)


def _three_jobs() -> tuple[Mip, tuple[Machine, ...], Network]:
    builder = MipBuilder("three jobs")
    x = builder.add_columns(["x0", "x1", "x2"], upper=9, cost=1)
    y = builder.add_columns(["y0", "y1", "y2"], upper=1, integer=True)
    builder.add_rows(["a0", "a1", "a2"], [(1, x[[1, 2, 0]]), (-1, x), (-10, y)], lower=-9)
    builder.add_rows(["b0", "b1", "b2"], [(1, x), (-1, x[[1, 2, 0]]), (10, y)], lower=1)
    mip = builder.build()
    found = recognize(mip)
    assert found.network is not None
    return mip, found.machines, found.network


def _cost(mip: Mip, point: Floats) -> float:
    """The objective as a minimum, without its constant."""
    return float(mip.cost @ point) * (-1 if mip.maximize else 1)


class _Prover:
    def __init__(
        self, mip: Mip, machines: tuple[Machine, ...], network: Network, lp: LpSolution | None
    ) -> None:
        self._mip = mip
        self._bound = -math.inf if lp is None else _cost(mip, lp.point) - lp.excess
        integral = has_integral_optimum(mip)
        self._whole_value = has_integral_value(mip, integral)
        self._tightener = WindowTightener(mip, machines, network, integral)

    def is_far(self, point: Floats | None) -> bool:
        if point is None:
            return False
        cost = _cost(self._mip, point)
        return cost - self._bound > _FAR * abs(cost)

    def is_optimal(self, point: Floats, seconds: float) -> bool:
        """Whether the LP bound, or else the windows, leave no room for a better value."""
        mip, cost = self._mip, _cost(self._mip, point)
        if cost <= self._bound + ABSOLUTE_GAP:
            return True
        if not self._whole_value:
            return False
        next_better = math.ceil(cost - 1e-4) - 1
        if self._bound > next_better + 1e-3 + 1e-7 * abs(cost):  # clear of the LP's own error
            return True
        value = mip.offset + (-next_better if mip.maximize else next_better)
        return self._tightener.tightened(value, seconds) is None

    def tightened(self, point: Floats, seconds: float) -> Mip:
        mip = self._tightener.tightened(self._mip.objective(point), seconds) or self._mip
        # The start must stay feasible to the last digit, or a solver discards it.
        keep = ~mip.semicontinuous
        mip = replace(
            mip,
            col_lower=np.where(keep, np.minimum(mip.col_lower, point), mip.col_lower),
            col_upper=np.where(keep, np.maximum(mip.col_upper, point), mip.col_upper),
        )
        paid = mip.cost != 0
        if self._whole_value and paid.sum() == 1 and abs(point - point.round())[paid] < 1e-9:
            return replace(mip, integer=mip.integer | paid)  # lets the solver round its bound
        return mip
