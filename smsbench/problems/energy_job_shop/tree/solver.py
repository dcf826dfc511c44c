"""One solve of the flow model by SCIP, with the plugins that the search has not switched off."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds.root import Root
from smsbench.problems.energy_job_shop.costs import Grid
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.models import precedence
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.models.flow import flow_model
from smsbench.problems.energy_job_shop.tree import pricer
from smsbench.problems.energy_job_shop.tree.branching import Brancher
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES
from smsbench.problems.energy_job_shop.tree.primal import Primal
from smsbench.problems.energy_job_shop.tree.propagator import Propagator
from smsbench.problems.energy_job_shop.tree.relaxator import Relaxator
from smsbench.problems.energy_job_shop.tree.separator import separate
from smsbench.problems.energy_job_shop.tree.view import View
from smsbench.solvers import Outcome, SolverOptions, Status
from smsbench.solvers.highs import HighsSolver
from smsbench.solvers.protocol import finite
from smsbench.solvers.scip import Extension, ScipSolver
from smsbench.solvers.scip_plugins import FIRST, Plugins

_TYPICAL_COEFFICIENT = 256.0
# The plugins address the columns as they were built, and SCIP does not know all of the problem.
_SETTINGS = {
    "presolving/donotaggr": True,
    "presolving/donotmultaggr": True,
    "misc/allowstrongdualreds": False,
    "misc/scaleobj": False,
    "conflict/enable": False,
    "separating/maxroundsroot": 10,
    "separating/maxstallroundsroot": 2,
    "nodeselection/bfs/stdpriority": FIRST,
}


class Tree:
    """With `prices_breaks`, most breaks are left out of the model until they pay."""

    def __init__(
        self, root: Root, breaks: Breaks, search: Search, grid: Grid, prices_breaks: bool
    ) -> None:
        self._search, self._breaks, self._grid, self._tolls = search, breaks, grid, root.tolls
        self._is_present = pricer.first_columns(root.shop, breaks) | (not prices_breaks)
        by_period = search.uses("precedence")
        add_rows = precedence.add_waiting_rows if by_period else precedence.add_aggregated_rows
        flow = flow_model(root.shop, breaks[self._is_present], add_rows, search.uses("workload"))
        self._scale, self._break_costs = _scale_for(flow.mip.cost), None
        if prices_breaks:
            flow, costs = pricer.without_negative_breaks(flow, breaks, self._is_present)
            self._break_costs = costs * self._scale
        mip, upper = flow.mip, flow.mip.col_upper.copy()
        upper[: len(flow.x)] = root.allowed[flow.x.task, flow.x.time]
        cost, offset = mip.cost * self._scale, mip.offset * self._scale
        self._flow = replace(flow, mip=replace(mip, cost=cost, offset=offset, col_upper=upper))
        self._limit = math.inf

    def relax(self, stage: str, with_cuts: bool = False) -> Status:
        """Solve the LP, and report its value under this name."""

        def extend(plugins: Plugins) -> None:
            model = self._include_lp_plugins(plugins, with_cuts).model
            model.setParams({"limits/nodes": 1, "branching/leastinf/priority": FIRST})

        # SCIP separates only if columns are whole. It then stops short of strong branching.
        mip = self._flow.mip if with_cuts else self._flow.mip.relaxed()
        if with_cuts or self._break_costs is not None:
            outcome = self._solve(mip, extend)
        else:  # under even prices, a simplex method needs many times as long
            options = SolverOptions.within(self._search.clock, native={"solver": "ipm"})
            outcome = HighsSolver().solve(mip, options)
        if outcome.status not in (Status.OPTIMAL, Status.NODE_LIMIT) or outcome.dual_bound is None:
            return outcome.status
        self._search.reach_stage(stage, outcome.dual_bound / self._scale)
        return Status.OPTIMAL

    def solve(self, improver: Improver) -> Status:
        search = self._search

        def extend(plugins: Plugins) -> None:
            self._include_tree_plugins(self._include_lp_plugins(plugins, True), improver)

        outcome = self._solve(self._flow.mip, extend)
        search.nodes += outcome.nodes
        # To SCIP, "infeasible" means that nothing beats the limit that it was given.
        is_exhausted = outcome.status is Status.INFEASIBLE and search.best is not None
        if is_exhausted:
            search.raise_bound(search.cost)
        elif outcome.dual_bound is not None:
            self._raise_bound(outcome.dual_bound)
        if outcome.nodes <= 1:
            search.root_bound = finite(search.bound)
        return Status.OPTIMAL if is_exhausted else outcome.status

    def _solve(self, mip: Mip, extend: Extension) -> Outcome:
        search = self._search
        options = SolverOptions.within(search.clock, search.asked, plain=True)
        outcome = ScipSolver().solve(mip, options, extend)
        search.lp_iterations += outcome.lp_iterations
        return outcome

    def _include_lp_plugins(self, plugins: Plugins, with_cuts: bool) -> View:
        search, breaks = self._search, self._breaks
        view = View(search, self._flow, breaks, self._is_present, self._grid, self._scale, plugins)
        plugins.model.setParams(_SETTINGS)
        if self._break_costs is not None:
            prices = pricer.BreakPricer(view, self._break_costs)
            plugins.add_pricer("breaks", prices.start, prices.by_costs, prices.by_farkas)
        if with_cuts and (families := [name for name in FAMILIES if search.uses(name)]):
            plugins.add_separator("machine", lambda: separate(view, families), frequency=0)
        return view

    def _include_tree_plugins(self, view: View, improver: Improver) -> None:
        plugins, model, search, brancher = view.plugins, view.model, self._search, Brancher(view)
        plugins.add_branching("shop", brancher.by_lp, brancher.by_decomposition)
        for variable in view.original(self._flow.workload) if search.uses("workload") else ():
            model.chgVarBranchPriority(variable, 1)
        if self._tolls is not None:
            plugins.add_relaxator("machines", Relaxator(view, improver, self._tolls).relax)
            model.setParams({"lp/solvefreq": -1, "nodeselection/bfs/maxplungedepth": 0})
        elif search.uses("propagation"):
            plugins.add_propagator("shop", Propagator(view).propagate)
        primal = Primal(view, improver, lambda: self._tighten_limit(view))
        timing = SCIP_HEURTIMING.AFTERLPNODE | SCIP_HEURTIMING.AFTERPSEUDONODE
        plugins.add_heuristic("shop", primal.run, timing)
        plugins.add_observer(
            lambda event: self._observe(view, improver, event),
            [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED],
        )
        self._tighten_limit(view)

    def _tighten_limit(self, view: View) -> None:
        if (limit := view.limit() * self._scale) < self._limit:
            self._limit = limit
            view.model.setObjlimit(limit)

    def _observe(self, view: View, improver: Improver, event: Any) -> None:
        model = view.model
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            improver.offer(view.starts_of(model.getBestSol()))
        elif (bound := finite(model.getDualbound())) is not None:
            self._raise_bound(bound)
            if model.getMaxDepth() <= 0:
                self._search.root_bound = self._search.bound

    def _raise_bound(self, value: float) -> None:
        self._search.raise_bound(self._grid.bound(value / self._scale, self._search.cost))


def _scale_for(costs: Floats) -> float:
    """A power of 2, with which SCIP's tolerances mean the same in any currency."""
    sizes = abs(costs[costs != 0])
    typical = float(np.median(sizes)) if len(sizes) else _TYPICAL_COEFFICIENT
    return 2.0 ** round(math.log2(_TYPICAL_COEFFICIENT / typical))
