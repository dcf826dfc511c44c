"""Schedules from a node's relaxation: round it or dive in it, then improve what comes out.

The effort is a share of the work on bounds and not of the time, so that a run can be repeated.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT

from smsbench.arrays import Floats, Ints
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.propagation import narrowed
from smsbench.problems.energy_job_shop.tree.view import View

_WHOLE = 1e-6
_DEEPEST_DIVE = 10
_DIVE_SHARE = 0.1
_MOVES_PER_ITERATION_AND_ROW = 0.1
_MOVES_PER_STATE = 0.012


def largest_share(x: Floats) -> tuple[int, int]:
    """The task and the start with the largest fractional value."""
    task, start = np.unravel_index(np.where(x < 1 - _WHOLE, x, 0).argmax(), x.shape)
    return int(task), int(start)


def narrowest_task(x: Floats) -> tuple[int, int]:
    """The fractional task whose starts lie closest together, at its median start."""
    is_used = x > _WHOLE
    spread = x.shape[1] - 1 - is_used[:, ::-1].argmax(axis=1) - is_used.argmax(axis=1)
    task = int(np.where(spread > 0, spread, x.shape[1]).argmin())
    return task, int(medians(x)[task])


def medians(x: Floats) -> Ints:
    starts: Ints = (np.cumsum(x, axis=1) > 0.5).argmax(axis=1)
    return starts


class Primal:
    """SCIP is told only the cost to beat, so a schedule may use breaks that its model lacks."""

    def __init__(self, view: View, improver: Improver, tighten_limit: Callable[[], None]) -> None:
        self._view, self._improver, self._tighten_limit = view, improver, tighten_limit
        self._dives = self._dive_iterations = self._runs = self._moves = 0

    def run(self) -> Any:
        with self._view.search.timed("heuristic"):
            self._run()
        return SCIP_RESULT.DIDNOTFIND

    def _run(self) -> None:
        view, model, search = self._view, self._view.model, self._view.search
        iterations, ascent = model.getNLPIterations(), view.decomposed()
        has_lp = ascent is None and model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL
        earned = _MOVES_PER_ITERATION_AND_ROW * iterations * view.flow.mip.rows
        if self._moves <= earned + _MOVES_PER_STATE * view.states_visited:
            if has_lp:
                self._improve(self._rounded(view.x_values()))
            elif ascent is not None:
                self._improve(ascent.starts)
        can_dive = has_lp and self._dive_iterations <= _DIVE_SHARE * iterations
        if can_dive and search.uses("diving") and model.getDepth() <= _DEEPEST_DIVE:
            self._dives += 1
            x = self._dive(largest_share if self._dives % 2 else narrowest_task)
            self._dive_iterations += model.getNLPIterations() - iterations
            if (starts := self._rounded(x)) is not None:
                self._improver.retime(starts)
        self._tighten_limit()

    def _rounded(self, x: Floats) -> Ints | None:
        if x.max(axis=1).min() > 1 - _WHOLE or self._view.search.uses("list-scheduling"):
            return self._improver.near(medians(x))
        return None

    def _improve(self, starts: Ints | None) -> None:
        """Anneal from these starts, and every third time from the best schedule."""
        improver = self._improver
        self._runs += 1
        self._moves += improver.moves_per_run
        if improver.best is not None and (starts is None or self._runs % 3 == 0):
            starts = improver.best
        if starts is not None:
            improver.anneal(starts)

    def _dive(self, choose: Callable[[Floats], tuple[int, int]]) -> Floats:
        """Fix one start after another. Returns the last LP point, whole or not."""
        view, model, shop = self._view, self._view.model, self._view.shop
        x, allowed = view.x_values(), view.allowed_starts()
        most_iterations = max(model.getNNodeLPIterations() // 4, 1000) + model.getNLPIterations()
        model.startDive()
        while x.max(axis=1).min() < 1 - _WHOLE and not view.search.is_out_of_time:
            task, start = choose(x)
            variable = view.x[view.flow.x.between(task, start, start)[1][0]]
            fixed = allowed.copy()
            fixed[task] &= np.arange(shop.horizon + 1) == start
            if narrowed(shop, fixed) is not None:
                allowed = fixed
                model.chgVarLbDive(variable, 1.0)
            else:
                model.chgVarUbDive(variable, 0.0)
            left = most_iterations - model.getNLPIterations()
            if left <= 0 or any(model.solveDiveLP(left)):
                break
            if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
                break
            x, last = view.x_values(), x
            if np.array_equal(x, last):
                break
        model.endDive()
        return x
