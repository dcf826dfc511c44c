"""Run CP-SAT until its answer holds for the model itself, and claim no more than follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.mip.bounds import Box, find_box
from smsbench.search import Clock, Search, Status
from smsbench.solvers.cp_sat.grid import find_grid
from smsbench.solvers.cp_sat.lattice import Lattice, Rounding
from smsbench.solvers.cp_sat.restated import Restated
from smsbench.solvers.cp_sat.run import Ending, Listener
from smsbench.solvers.cp_sat.translation import Translation

_MOST_VALUES = 1e12  # of one column; sums of them must stay exact
_LEAST_REACH = 1e7  # of a column without a proved bound


class Formulation(Protocol):
    """What the solver and the engine do differently."""

    def search(self, translation: Translation, clock: Clock, listener: Listener) -> Ending:
        """Add constraints that every point of the model satisfies, or some optimum, and run."""
        ...

    def offer(self, values: Floats, is_rounded: bool, clock: Clock) -> None:
        """Make a point of CP-SAT's values and offer it."""
        ...


@dataclass(frozen=True)
class _Round:
    rounding: Rounding
    values: float = _MOST_VALUES
    share: float = 1.0


class Rounds:
    """The model is `restated.mip`, and the search is on its original."""

    def __init__(self, restated: Restated) -> None:
        self._mip = restated.mip
        self.grid = find_grid(self._mip)
        self.has_rounded = False

    def solve(self, formulation: Formulation, search: Search, clock: Clock) -> Status:
        """`feasible` or `no_schedule` if CP-SAT finished without a proof for the model."""
        for this in self._plan(search):
            if search.is_proved or clock.is_out:
                break
            status = self._solve(this, formulation, search, clock.share_of_rest(this.share))
            if status in (Status.INFEASIBLE, Status.MEMORY_LIMIT):
                return status
            if status is Status.TIME_LIMIT and this.share == 1 and not search.is_proved:
                return Status.INTERRUPTED if clock.is_stopped else status
        if search.is_proved:
            return Status.OPTIMAL
        if clock.is_out:
            return Status.INTERRUPTED if clock.is_stopped else Status.TIME_LIMIT
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE

    def _plan(self, search: Search) -> Iterator[_Round]:
        if self.grid.unit is not None:
            yield _Round(Rounding.NONE)
            if not self.has_rounded:
                return
        # On a fine grid, a cost on times can improve by one step at a time: first get near.
        if self._mip.cost[~self.grid.whole].any():
            yield _Round(Rounding.OUTWARDS, 1e4, share=0.1)
        yield _Round(Rounding.OUTWARDS, 1e9)
        yield _Round(Rounding.OUTWARDS, _MOST_VALUES)
        yield _Round(Rounding.INWARDS, 1e9)

    def _solve(
        self, this: _Round, formulation: Formulation, search: Search, clock: Clock
    ) -> Status:
        mip = self._mip
        needed = find_box(mip, search.cost)
        step = self.grid.unit if this.rounding is Rounding.NONE and self.grid.unit else math.inf
        box = needed if _fits(needed, self.grid.whole, step) else needed.cut_to(_reach(mip, step))
        if this.rounding is Rounding.NONE and not _fits(box, self.grid.whole, step):
            if self.grid.whole.all():
                raise SolverError(f"CP-SAT cannot take bounds beyond {_MOST_VALUES:g}")
            self.has_rounded = True
            return Status.NO_SCHEDULE
        if this.rounding is Rounding.NONE:
            lattice = Lattice.exact(mip, box, self.grid)
        else:
            lattice = Lattice.rounded(mip, box, self.grid, this.values, this.rounding)
            self.has_rounded = True
        translation = Translation(mip, lattice)
        is_relaxation = this.rounding is not Rounding.INWARDS
        bound = -math.inf

        def on_bound(new: float) -> None:
            nonlocal bound
            bound = max(bound, new)
            if is_relaxation and box is needed:
                search.raise_bound(min(bound, search.cost))

        def on_solution(solution: Ints) -> None:
            formulation.offer(translation.values(solution), bool(lattice.inexact.any()), clock)

        listener = Listener(
            on_solution=on_solution, on_bound=on_bound, is_satisfied=lambda: search.is_proved
        )
        on_bound(_least_cost(mip, box))
        ending = formulation.search(translation, clock, listener)
        search.nodes += ending.nodes
        search.lp_iterations += ending.lp_iterations
        is_empty = ending.status is Status.INFEASIBLE
        if is_empty and search.best is None:
            # Whether there is a point at all does not depend on the cost.
            aimless = replace(mip, cost=np.zeros(mip.cols))
            if is_relaxation and (box is needed or box.holds(find_box(aimless))):
                return Status.INFEASIBLE
        # The cost of a solution may bound what the rows alone do not.
        elif is_relaxation and (box is needed or box.holds(find_box(mip, search.cost))):
            search.raise_bound(search.cost if is_empty else min(bound, search.cost))
        return Status.NO_SCHEDULE if is_empty else ending.status


def _least_cost(mip: Mip, box: Box) -> float:
    return float(np.minimum(mip.cost * box.lower, mip.cost * box.upper).sum() + mip.offset)


def _fits(box: Box, whole: Bools, step: float) -> bool:
    size = np.maximum(abs(box.lower), abs(box.upper))
    return box.is_finite and bool((size <= _MOST_VALUES * np.where(whole, 1, min(step, 1))).all())


def _reach(mip: Mip, step: float) -> float:
    sides = abs(np.concatenate([mip.row_lower, mip.row_upper]))
    reach = max(_LEAST_REACH, 10 * sides[np.isfinite(sides)].max(initial=0.0))
    return float(min(reach, _MOST_VALUES * min(step, 1) / 10))
