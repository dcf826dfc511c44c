"""SCIP's tree and LP solver, with our cuts, branching and heuristics as plugins."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_LPSOLSTAT, SCIP_RESULT

from smsbench.arrays import Floats, Ints, best_per_key
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.branch_and_cut.branching import RULES, Node
from smsbench.problems.weighted_completion.branch_and_cut.separation import FRACTIONAL, separate
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.solvers import SolverOptions, Status
from smsbench.solvers.scip import ScipSolver
from smsbench.solvers.scip_plugins import FIRST, Plugins

# Below the root, branch once this many rounds together gain less than this share of the LP value.
_TAIL_ROUNDS, _TAIL_SHARE = 3, 0.005
_SETTINGS = {
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "conflict/enable": False,
    "separating/maxstallroundsroot": -1,  # the bound often stalls, then jumps
    "separating/maxstallrounds": -1,
    "lp/rowagelimit": 50,
}
_BEST_BOUND = {"nodeselection/bfs/stdpriority": FIRST, "nodeselection/bfs/maxplungedepth": 0}
_DEPTH_FIRST = {"nodeselection/dfs/stdpriority": FIRST}


class Tree:
    """Looks among `columns` for a schedule that beats the block's best, which they may lack.

    `sides` are the largest right-hand sides that are separated at the root and below it.
    """

    _plugins: Plugins

    def __init__(self, block: Block, columns: Columns, rule: str, sides: tuple[int, int]) -> None:
        self._block, self._search, self._columns, self._sides = block, block.search, columns, sides
        self._rule = rule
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

    def _extend(self, plugins: Plugins) -> None:
        self._plugins, model = plugins, plugins.model
        model.setParams(_SETTINGS | (_DEPTH_FIRST if self._rule == "positional" else _BEST_BOUND))
        model.setObjlimit(self._search.cost)
        if self._search.whole_costs:
            model.setObjIntegral()
        plugins.add_separator("facets", self._separate, 1 if self._sides[1] else 0, FIRST)
        model.setParam("separating/facets/expbackoff", 1)  # at every depth
        plugins.add_branching("starts", self._branch)
        if self._search.uses("lp-orders"):
            timing = SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPLOOP
            plugins.add_heuristic("orders", self._try_orders, timing)

    def _separate(self) -> Any:
        model = self._plugins.model
        is_root = model.getDepth() == 0
        if is_root:
            self._block.raise_bound(model.getDualbound())
        elif self._is_tailing_off():
            return SCIP_RESULT.DIDNOTRUN
        rows = separate(
            self._columns, self._plugins.lp_point(), self._sides[not is_root], self._search
        )
        for each in rows:
            variables = (self._plugins.variables[column] for column in each.columns.tolist())
            terms = zip(variables, each.values.tolist(), strict=True)
            with self._plugins.cut_row("facet", terms, upper=each.side) as row:
                if model.addCut(row, forcecut=True):
                    return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND

    def _is_tailing_off(self) -> bool:
        number = self._plugins.model.getCurrentNode().getNumber()
        if self._rounds[0] != number:
            self._rounds = (number, [])
        values = self._rounds[1]
        values.append(self._plugins.model.getLPObjVal())
        if len(values) <= _TAIL_ROUNDS:
            return False
        return values[-1] - values[-1 - _TAIL_ROUNDS] < _TAIL_SHARE * abs(values[-1])

    def _branch(self) -> Any:
        model, search, point = self._plugins.model, self._search, self._plugins.lp_point()
        self._block.raise_bound(model.getDualbound())
        if model.getDepth() == 0:
            search.root_bound = search.bound
        allowed = np.array([variable.getUbLocal() > 0.5 for variable in self._plugins.variables])
        prefix = self._prefixes.pop(model.getCurrentNode().getNumber(), ())
        children = RULES[self._rule](Node(self._columns, point, allowed, prefix))
        made = 0
        for child in children:
            forbidden = [self._plugins.variables[column] for column in child.forbidden.tolist()]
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
        if self._plugins.model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        with self._search.timed("heuristic"):
            orders = lp_orders(self._columns, self._plugins.lp_point())
        for order in orders:
            if (key := hash(order.tobytes())) not in self._tried:
                self._tried.add(key)
                self._block.offer_improved(order)
        if self._search.cost < self._plugins.model.getPrimalbound():
            self._plugins.model.setObjlimit(self._search.cost)
        return SCIP_RESULT.DIDNOTFIND


def lp_orders(columns: Columns, point: Floats) -> list[Ints]:
    """The jobs by their mean start, by their likeliest start, and by their first start."""
    used = np.flatnonzero(point > FRACTIONAL)
    job, start = columns.job[used], columns.start[used]
    likeliest, first = start[best_per_key(job, point[used])], start[best_per_key(job, -start)]
    return [
        np.argsort(key, kind="stable") for key in (columns.mean_starts(point), likeliest, first)
    ]
