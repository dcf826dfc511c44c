"""Improve a solution by letting a solver reorder a few jobs at a time, the rest being fixed.

Unlike the annealing, this sees the whole model: its other rows, and its exact costs.
"""

import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats
from smsbench.errors import SolverError
from smsbench.heuristics.from_orders import solver_for
from smsbench.mip import Mip, worst_violation
from smsbench.recognition.result import Network
from smsbench.solvers import Outcome, SolverOptions, Status, get_solver
from smsbench.solvers.capabilities import for_any_point
from smsbench.structure.literals import column_of

_FIRST_BINARIES = 100
_FEWEST_BINARIES = 10
_GROWTH = 1.4
_LARGEST_SHARE = 0.6
_SOLVES_AT_LEAST = 20
_LONGEST_SOLVE_SECONDS = 2.0
_IDLE_SOLVES = 10
_GAIN = 1e-6
# A small model with a start needs a quick proof more than the solver's own sub-MIPs.
_QUICK = {
    "highs": {
        "mip_heuristic_run_feasibility_jump": False,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_allow_restart": False,
        "mip_detect_symmetry": False,
        "mip_pscost_minreliable": 0,
    }
}


@dataclass
class _Kind:
    """`rank` gives each disjunction a number; those with the lowest are set free."""

    rank: Callable[[Floats], Floats]
    size: float = _FIRST_BINARIES


class Neighbourhoods:
    def __init__(self, mip: Mip, network: Network, seed: int) -> None:
        self._mip, self._rng = mip, np.random.default_rng(seed)
        self._pairs = pairs = network.disjunctions.forward
        self._binary = column_of(pairs.literal)
        self._jobs = network.disjunctions.columns()
        self._arcs = network.precedences + network.disjunctions.both_ways()
        self._kinds = [_Kind(self._close_in_time), _Kind(self._held_together)]

    def first_point(self, seconds: float) -> Floats | None:
        """Any solution, from a short search in SCIP, whose propagation suits tight windows."""
        options = SolverOptions(time_limit=min(max(seconds, 0.0), _LONGEST_SOLVE_SECONDS))
        return self._checked(_solved("scip", self._mip, for_any_point("scip", options)).point)

    def improved(self, point: Floats, seconds: float) -> Floats:
        """A kind of neighbourhood grows while it is solved without a gain, and shrinks if it is
        not solved in time. One that would free most orders is the main solve's job."""
        deadline, idle = time.perf_counter() + seconds, 0
        for_one = min(seconds / _SOLVES_AT_LEAST, _LONGEST_SOLVE_SECONDS)
        sign, most = -1 if self._mip.maximize else 1, _LARGEST_SHARE * len(self._pairs)
        for kind in itertools.cycle(self._kinds):
            if (left := deadline - time.perf_counter()) <= 0 or idle >= _IDLE_SOLVES:
                break
            kind.size = min(kind.size, most)
            free = np.zeros(self._mip.cols, dtype=bool)
            free[self._binary[np.argsort(kind.rank(point))[: int(kind.size)]]] = True
            outcome = self._solve(point, free, min(left, for_one))
            found, idle = self._checked(outcome.point), idle + 1
            if found is not None and sign * self._mip.cost @ (point - found) > _GAIN:
                point, idle = found, 0
            elif outcome.status is Status.OPTIMAL:
                kind.size *= _GROWTH
            if outcome.status is not Status.OPTIMAL:
                kind.size = max(kind.size / _GROWTH, _FEWEST_BINARIES)
        return point

    def _solve(self, point: Floats, free: Bools, seconds: float) -> Outcome:
        mip, fixed = self._mip, np.zeros(self._mip.cols, dtype=bool)
        fixed[self._binary] = ~free[self._binary]
        lower, upper = (np.where(fixed, point, side) for side in (mip.col_lower, mip.col_upper))
        solver = solver_for(mip)
        options = SolverOptions(time_limit=seconds, start=point, native=_QUICK.get(solver, {}))
        return _solved(solver, replace(mip, col_lower=lower, col_upper=upper), options)

    def _checked(self, point: Floats | None) -> Floats | None:
        if point is None or worst_violation(self._mip, point) is not None:
            return None
        return np.where(self._mip.integer, np.round(point), point)

    def _close_in_time(self, point: Floats) -> Floats:
        distance = abs(point - point[self._rng.choice(self._jobs)])
        return np.asarray(np.maximum(distance[self._pairs.tail], distance[self._pairs.head]))

    def _held_together(self, point: Floats) -> Floats:
        """The pairs of the jobs that are linked to a random one by arcs with little slack."""
        arcs, cols = self._arcs, self._mip.cols
        slack = point[arcs.head] - point[arcs.tail] - arcs.gap
        arcs, slack = arcs[slack > -_GAIN], slack[slack > -_GAIN]
        length = slack + (abs(arcs.gap).mean() + _GAIN) * self._rng.random(len(slack))
        graph = sparse.csr_array((length + _GAIN, (arcs.tail, arcs.head)), (cols, cols))
        distance = csgraph.dijkstra(graph, directed=False, indices=self._rng.choice(self._jobs))
        return np.asarray(np.minimum(distance[self._pairs.tail], distance[self._pairs.head]))


def _solved(solver: str, mip: Mip, options: SolverOptions) -> Outcome:
    try:
        return get_solver(solver).solve(mip, options)
    except SolverError:
        return Outcome(status=Status.ERROR)
