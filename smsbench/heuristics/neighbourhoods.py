"""Improve a solution by letting a solver reorder a few jobs at a time, the rest being fixed.

Unlike the annealing, this sees the whole model: its other rows, and its exact costs.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats
from smsbench.mip import Mip
from smsbench.propagation.arcs import joined, order_arcs
from smsbench.search import Clock, Search, Status
from smsbench.solvers import Outcome, SolverOptions, capabilities
from smsbench.structure import Structure
from smsbench.structure.literals import column_of, is_constant

_FIRST_BINARIES = 100
_FEWEST_BINARIES = 10
_GROWTH = 1.4
_LARGEST_SHARE = 0.6
_SOLVES_AT_LEAST = 20
_LONGEST_SOLVE_SECONDS = 2.0
_IDLE_SOLVES = 10
_GAIN = 1e-6


@dataclass
class _Kind:
    """`rank` gives each disjunction a number; those with the lowest are set free."""

    rank: Callable[[Floats], Floats]
    size: float = _FIRST_BINARIES


class Neighbourhoods:
    def __init__(self, mip: Mip, structure: Structure, seed: int) -> None:
        self._mip, self._rng = mip, np.random.default_rng(seed)
        self._arcs = arcs = joined([order_arcs(structure, optional=True), structure.precedences])
        binary = np.where(is_constant(arcs.when[:, 0]), -1, column_of(arcs.when[:, 0]))
        binary[len(arcs) - len(structure.precedences) :] = -1
        binaries, first = np.unique(binary, return_index=True)
        self._binary, self._pairs = binaries[binaries >= 0], arcs[first[binaries >= 0]]
        self._jobs = np.union1d(self._pairs.tail, self._pairs.head)
        self._kinds = [_Kind(self._close_in_time), _Kind(self._held_together)]

    def run(self, search: Search, clock: Clock) -> None:
        """A kind of neighbourhood grows while it is solved without a gain, and shrinks if it is
        not solved in time. One that would free most orders is the main solve's job."""
        if search.best is None:
            solver = capabilities.FOR_TIGHT_WINDOWS
            options = SolverOptions.within(clock.within(_LONGEST_SOLVE_SECONDS))
            options = capabilities.for_any_point(solver, options)
            self._offer(capabilities.try_solving(solver, self._mip, options), search)
        for_one, idle = min(clock.limit / _SOLVES_AT_LEAST, _LONGEST_SOLVE_SECONDS), 0
        for kind in itertools.cycle(self._kinds if len(self._pairs) else ()):
            if search.best is None or search.is_proved or clock.is_out or idle >= _IDLE_SOLVES:
                break
            kind.size = min(kind.size, _LARGEST_SHARE * len(self._pairs))
            fixed = np.zeros(self._mip.cols, dtype=bool)
            fixed[self._binary[np.argsort(kind.rank(search.best))[int(kind.size) :]]] = True
            outcome = self._solve(search.best, fixed, clock.within(for_one))
            idle = 0 if self._offer(outcome, search) else idle + 1
            if outcome.status is not Status.OPTIMAL:
                kind.size = max(kind.size / _GROWTH, _FEWEST_BINARIES)
            elif idle:
                kind.size *= _GROWTH

    def _solve(self, point: Floats, fixed: Bools, clock: Clock) -> Outcome:
        mip, solver = self._mip, capabilities.solver_for(self._mip)
        lower, upper = (np.where(fixed, point, side) for side in (mip.col_lower, mip.col_upper))
        options = capabilities.for_small_model(solver, SolverOptions.within(clock, start=point))
        near = replace(mip, col_lower=lower, col_upper=upper)
        return capabilities.try_solving(solver, near, options)

    def _offer(self, outcome: Outcome, search: Search) -> bool:
        """Whether its point is better."""
        before = search.cost
        if outcome.point is not None:
            search.offer(np.where(self._mip.integer, outcome.point.round(), outcome.point))
        return search.cost < before - _GAIN

    def _close_in_time(self, point: Floats) -> Floats:
        distance = abs(point - point[self._rng.choice(self._jobs)])
        return np.asarray(np.maximum(distance[self._pairs.tail], distance[self._pairs.head]))

    def _held_together(self, point: Floats) -> Floats:
        """The pairs of the jobs that are linked to a random one by arcs with little slack."""
        arcs, cols = self._arcs, self._mip.cols
        slack = point[arcs.head] - point[arcs.tail] - arcs.lag
        arcs, slack = arcs[slack > -_GAIN], slack[slack > -_GAIN]
        length = slack + (abs(self._arcs.lag).mean() + _GAIN) * self._rng.random(len(slack))
        graph = sparse.csr_array((length + _GAIN, (arcs.tail, arcs.head)), (cols, cols))
        distance = csgraph.dijkstra(graph, directed=False, indices=self._rng.choice(self._jobs))
        return np.asarray(np.minimum(distance[self._pairs.tail], distance[self._pairs.head]))
