"""SCIP's tree and LP solver, with our cuts, branching and heuristics as plugins."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_LPSOLSTAT, SCIP_RESULT, Branchrule, Heur, Sepa

from smsbench.arrays import Floats, Ints, best_per_key
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.branch_and_cut.branching import RULES, Node
from smsbench.problems.weighted_completion.branch_and_cut.separation import FRACTIONAL, separate
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.solvers import SolverOptions, Status
from smsbench.solvers.scip import ScipSolver
from smsbench.solvers.scip_guard import Guard
from smsbench.solvers.scip_rows import cut_row

# Below the root, branch once this many rounds together gain less than this share of the LP value.
_TAIL_ROUNDS, _TAIL_SHARE = 3, 0.005
_FIRST = 10_000_000  # a priority above all of SCIP's own
_SETTINGS = {
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "conflict/enable": False,
    "separating/maxstallroundsroot": -1,  # the bound often stalls, then jumps
    "separating/maxstallrounds": -1,
    "lp/rowagelimit": 50,
}
_BEST_BOUND = {"nodeselection/bfs/stdpriority": _FIRST, "nodeselection/bfs/maxplungedepth": 0}
_DEPTH_FIRST = {"nodeselection/dfs/stdpriority": _FIRST}


class Tree:
    """Looks among `columns` for a schedule that beats the block's best, which they may lack.

    `sides` are the largest right-hand sides that are separated at the root and below it.
    """

    def __init__(self, block: Block, columns: Columns, rule: str, sides: tuple[int, int]) -> None:
        self._block, self._search, self._columns, self._sides = block, block.search, columns, sides
        self._rule = rule
        self._model: Any = None
        self._separator: Any = None
        self._originals: list[Any] = []
        self._variables: list[Any] = []
        self._prefixes: dict[int, tuple[int, ...]] = {}
        self._rounds: tuple[int, list[float]] = (0, [])
        self._tried: set[int] = set()

    def solve(self, times: Ints) -> Status:
        """`times` are those that need a capacity row."""
        search, columns = self._search, self._columns
        mip = columns.model(times)
        options = SolverOptions.within(search.clock, search.asked, plain=True)
        outcome = ScipSolver().solve(mip, options, self._extend)
        search.nodes += outcome.nodes
        search.lp_iterations += outcome.lp_iterations
        if outcome.point is not None:
            self._block.offer(columns.jobs.order_of(columns.mean_starts(outcome.point)))
        is_unbeaten = outcome.status is Status.INFEASIBLE
        self._block.raise_bound(np.inf if is_unbeaten else outcome.dual_bound or 0.0)
        if outcome.nodes <= 1:
            search.root_bound = search.bound
        return Status.OPTIMAL if is_unbeaten else outcome.status

    def _extend(self, model: Any, variables: list[Any], guard: Guard) -> None:
        self._model, self._originals = model, variables
        model.setParams(_SETTINGS | (_DEPTH_FIRST if self._rule == "positional" else _BEST_BOUND))
        model.setObjlimit(self._search.cost)
        if self._search.whole_costs:
            model.setObjIntegral()
        self._separator = _Separator(_guarded(guard, self._separate))
        frequency = 1 if self._sides[1] else 0
        model.includeSepa(self._separator, "facets", "R1, A, B and C", _FIRST, frequency)
        model.setParam("separating/facets/expbackoff", 1)  # at every depth
        branching = _Branching(_guarded(guard, self._branch))
        model.includeBranchrule(branching, "starts", self._rule, _FIRST, -1, 1.0)
        if self._search.uses("lp-orders"):
            timing = SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPLOOP
            heuristic = _Heuristic(_guarded(guard, self._try_orders))
            model.includeHeur(heuristic, "orders", "LP orders", "o", timingmask=timing)

    def _point(self) -> Floats:
        if not self._variables:
            self._variables = [self._model.getTransformedVar(v) for v in self._originals]
        return np.array([variable.getLPSol() for variable in self._variables])

    def _separate(self) -> Any:
        model = self._model
        is_root = model.getDepth() == 0
        if is_root:
            self._block.raise_bound(model.getDualbound())
        elif self._is_tailing_off():
            return SCIP_RESULT.DIDNOTRUN
        rows = separate(self._columns, self._point(), self._sides[not is_root], self._search)
        for each in rows:
            variables = (self._variables[column] for column in each.columns.tolist())
            terms = zip(variables, each.values.tolist(), strict=True)
            with cut_row(self._separator, "facet", terms, upper=each.side) as row:
                if model.addCut(row, forcecut=True):
                    return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND

    def _is_tailing_off(self) -> bool:
        number = self._model.getCurrentNode().getNumber()
        if self._rounds[0] != number:
            self._rounds = (number, [])
        values = self._rounds[1]
        values.append(self._model.getLPObjVal())
        if len(values) <= _TAIL_ROUNDS:
            return False
        return values[-1] - values[-1 - _TAIL_ROUNDS] < _TAIL_SHARE * abs(values[-1])

    def _branch(self) -> Any:
        model, search, point = self._model, self._search, self._point()
        self._block.raise_bound(model.getDualbound())
        if model.getDepth() == 0:
            search.root_bound = search.bound
        allowed = np.array([variable.getUbLocal() > 0.5 for variable in self._variables])
        prefix = self._prefixes.pop(model.getCurrentNode().getNumber(), ())
        children = RULES[self._rule](Node(self._columns, point, allowed, prefix))
        made = 0
        for child in children:
            forbidden = [self._variables[column] for column in child.forbidden.tolist()]
            if any(variable.getLbLocal() > 0.5 for variable in forbidden):
                continue
            node, made = model.createChild(-made, model.getLocalEstimate()), made + 1
            for variable in forbidden:
                model.chgVarUbNode(node, variable, 0.0)
            if child.prefix:
                self._prefixes[node.getNumber()] = child.prefix
        return SCIP_RESULT.BRANCHED if made else SCIP_RESULT.CUTOFF

    def _try_orders(self) -> Any:
        """A better schedule lowers SCIP's objective limit, since its columns may be gone."""
        if self._model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        with self._search.timed("heuristic"):
            orders = lp_orders(self._columns, self._point())
        for order in orders:
            if (key := hash(order.tobytes())) not in self._tried:
                self._tried.add(key)
                self._block.offer_improved(order)
        if self._search.cost < self._model.getPrimalbound():
            self._model.setObjlimit(self._search.cost)
        return SCIP_RESULT.DIDNOTFIND


def lp_orders(columns: Columns, point: Floats) -> list[Ints]:
    """The jobs by their mean start, by their likeliest start, and by their first start."""
    used = np.flatnonzero(point > FRACTIONAL)
    job, start = columns.job[used], columns.start[used]
    likeliest, first = start[best_per_key(job, point[used])], start[best_per_key(job, -start)]
    return [
        np.argsort(key, kind="stable") for key in (columns.mean_starts(point), likeliest, first)
    ]


def _guarded(guard: Guard, callback: Callable[[], Any]) -> Callable[[], dict[str, Any]]:
    return lambda: {"result": guard.call(callback, SCIP_RESULT.DIDNOTRUN)}


class _Plugin:
    def __init__(self, run: Callable[[], dict[str, Any]]) -> None:
        self._run = run


class _Separator(_Plugin, Sepa):  # type: ignore[misc]
    def sepaexeclp(self) -> dict[str, Any]:
        return self._run()


class _Heuristic(_Plugin, Heur):  # type: ignore[misc]
    def heurexec(self, _timing: Any, _is_infeasible: bool) -> dict[str, Any]:
        return self._run()


class _Branching(_Plugin, Branchrule):  # type: ignore[misc]
    def branchexeclp(self, _may_add_constraints: bool) -> dict[str, Any]:
        return self._run()

    def branchexecps(self, _may_add_constraints: bool) -> dict[str, Any]:
        """Without an LP point, SCIP's own rules take over."""
        return {"result": SCIP_RESULT.DIDNOTRUN}
