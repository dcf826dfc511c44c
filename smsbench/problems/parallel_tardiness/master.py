"""The master LP: a mix of m paths that does each job once. HiGHS keeps its basis throughout."""

import copy
from itertools import compress

import highspy
import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Bools, Floats
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.grid import Goal
from smsbench.problems.parallel_tardiness.network import ArcNetwork, Arcs, Path
from smsbench.problems.parallel_tardiness.point import Point
from smsbench.solvers.highs import run

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_strategy": 0,  # primal after new columns, dual after new rows
    "simplex_scale_strategy": 0,
}
_LEAST_GAIN = 1e-6
_SPARE_COLUMNS = 60


class Master:
    """A row for each job, then one that counts the dummy and so the machines, then the cuts.

    Column 0 meets every row on its own, and costs more than the incumbent. So the LP is always
    feasible, and uses that column only while the paths have no mix that is cheaper.
    """

    def __init__(self, goal: Goal) -> None:
        grid = goal.grid
        self._goal = goal
        self._highs = _new_highs()
        self._paths: list[Path] = []
        self._is_barred = np.zeros(0, dtype=bool)
        self.cuts = Cuts.none(grid.n, grid.horizon)
        self.value = np.inf
        self.idle_solves = 0  # in a row, without a pivot
        self.duals = np.zeros(grid.n + 1)
        self._mix: tuple[list[Path], Floats] = ([], np.zeros(0))
        sides = np.append(np.ones(grid.n), grid.m)
        self._highs.addRows(len(sides), sides, sides, *_sparse(np.zeros((len(sides), 0))))
        self._add_columns(np.array([1.001 * goal.upper + 1]), sides[None, :])

    def copy(self) -> "Master":
        twin = copy.copy(self)
        twin._highs = _new_highs()
        twin._highs.passModel(self._highs.getLp())
        twin._highs.setBasis(self._highs.getBasis())
        return twin

    @property
    def bytes(self) -> int:
        """Roughly."""
        return 100 * self._highs.getNumNz() + sum(table.nbytes for table in self.cuts)

    def solve(self) -> bool:
        """False at the time limit, or if HiGHS fails even from scratch."""
        highs, search = self._highs, self._goal.search
        for _ in range(2):
            highs.setOptionValue("time_limit", highs.getRunTime() + search.seconds_left)
            run(highs)
            pivots = max(int(highs.getInfoValue("simplex_iteration_count")[1]), 0)
            search.lp_iterations += pivots
            self.idle_solves = 0 if pivots else self.idle_solves + 1
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                self._read_solution()
                return True
            highs.clearSolver()
        return False

    def point(self) -> Point | None:
        """The last solution; None if that is column 0."""
        paths, shares = self._mix
        return Point.of(self._goal.grid, paths, shares) if paths else None

    def add_paths(self, paths: list[Path], *, only_gainful: bool = True) -> bool:
        """Whether any was added. A gainful path has a negative reduced cost."""
        grid, count = self._goal.grid, len(paths)
        arcs, owner = Arcs.along(paths, grid.p)
        costs = np.bincount(owner, self._goal.costs[arcs.after, arcs.time + grid.p[arcs.after]])
        visits = np.bincount(owner * (grid.n + 1) + arcs.after, minlength=count * (grid.n + 1))
        columns = np.hstack([visits.reshape(-1, grid.n + 1), self.cuts.sums(arcs, owner, count).T])
        is_new = np.ones(count, dtype=bool)
        if only_gainful:
            is_new = costs - columns @ self.duals < -_LEAST_GAIN
        self._add_columns(costs[is_new].astype(np.float64), columns[is_new])
        self._paths = [*self._paths, *compress(paths, is_new)]
        self._is_barred = np.append(self._is_barred, np.zeros(is_new.sum(), dtype=bool))
        return bool(is_new.any())

    def add_cuts(self, cuts: Cuts) -> None:
        sums = cuts.sums(*Arcs.along(self._paths, self._goal.grid.p), len(self._paths))
        rows = _sparse(np.column_stack([cuts.sides, sums]))
        self._highs.addRows(cuts.size, cuts.sides, np.full(cuts.size, np.inf), *rows)
        self.cuts = self.cuts.joined(cuts)
        self.duals = np.append(self.duals, np.zeros(cuts.size))

    def drop_slack_cuts(self) -> Bools:
        """Call this after `solve`. Tells which rows remain."""
        keep = np.ones(len(self.duals), dtype=bool)
        first_cut = self._goal.grid.n + 1
        statuses = self._highs.getBasis().row_status[first_cut:]
        keep[first_cut:] = [status != highspy.HighsBasisStatus.kBasic for status in statuses]
        dropped = np.flatnonzero(~keep).astype(np.int32)
        self._highs.deleteRows(len(dropped), dropped)
        self.cuts, self.duals = self.cuts.only(keep[first_cut:]), self.duals[keep]
        return keep

    def bar_paths_outside(self, network: ArcNetwork) -> None:
        """They are held at 0 until deleting them does not spoil the basis."""
        arcs, owner = Arcs.along(self._paths, self._goal.grid.p)
        is_outside = np.bincount(owner[~network.holds(arcs)], minlength=len(self._paths)) > 0
        columns = np.flatnonzero(is_outside & ~self._is_barred).astype(np.int32) + 1
        zeros = np.zeros(len(columns))
        self._highs.changeColsBounds(len(columns), columns, zeros, zeros)
        self._is_barred = self._is_barred | is_outside

    def _read_solution(self) -> None:
        solution = self._highs.getSolution()
        self.value, self.duals = self._highs.getObjectiveValue(), np.array(solution.row_dual)
        shares = np.array(solution.col_value)[1:]
        is_used = (shares > 1e-7) & ~self._is_barred
        self._mix = list(compress(self._paths, is_used)), shares[is_used]
        room = len(self.duals) + _SPARE_COLUMNS
        if len(self._paths) > 2 * room or self._is_barred.sum() > _SPARE_COLUMNS / 2:
            self._drop_dear_paths(np.array(solution.col_dual)[1:], room)

    def _drop_dear_paths(self, reduced_costs: Floats, room: int) -> None:
        keep = np.zeros(len(self._paths), dtype=bool)
        keep[np.argsort(np.where(self._is_barred, np.inf, reduced_costs))[:room]] = True
        keep = (keep | (reduced_costs < _LEAST_GAIN)) & ~self._is_barred
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        keep[basic[basic > 0] - 1] = True
        dropped = np.flatnonzero(~keep).astype(np.int32) + 1
        self._highs.deleteCols(len(dropped), dropped)
        self._paths, self._is_barred = list(compress(self._paths, keep)), self._is_barred[keep]

    def _add_columns(self, costs: Floats, columns: Floats) -> None:
        if count := len(costs):
            lower, upper = np.zeros(count), np.full(count, np.inf)
            self._highs.addCols(count, costs, lower, upper, *_sparse(columns))


def _new_highs() -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    return highs


def _sparse(dense: Floats) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    """The rows of an array, as HiGHS takes new rows or columns."""
    line, index = np.nonzero(abs(dense) > 1e-9)
    starts = np.searchsorted(line, np.arange(len(dense)))
    return len(index), starts.astype(np.int32), index.astype(np.int32), dense[line, index]
