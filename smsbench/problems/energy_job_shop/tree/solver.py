"""One solve of the flow model by SCIP, with the plugins that the search has not switched off."""

from dataclasses import replace
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_PROPTIMING

from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.models import precedence
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.models.flow import flow_model
from smsbench.problems.energy_job_shop.shop import Shop
from smsbench.problems.energy_job_shop.tree import pricer
from smsbench.problems.energy_job_shop.tree.branching import Brancher
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES
from smsbench.problems.energy_job_shop.tree.objective import Objective
from smsbench.problems.energy_job_shop.tree.primal import Primal
from smsbench.problems.energy_job_shop.tree.propagator import Propagator
from smsbench.problems.energy_job_shop.tree.separator import Separator
from smsbench.problems.energy_job_shop.tree.view import View
from smsbench.solvers import Outcome, Status
from smsbench.solvers.protocol import finite
from smsbench.solvers.scip import ScipSolver
from smsbench.solvers.scip_guard import Guard

_FIRST = 1_000_000
# The plugins address the columns as they were built, and SCIP does not know all of the problem.
_SETTINGS = {
    "presolving/donotaggr": True,
    "presolving/donotmultaggr": True,
    "misc/allowstrongdualreds": False,
    "conflict/enable": False,
    "separating/maxroundsroot": 10,
    "separating/maxstallroundsroot": 2,
}


class Tree:
    """With `prices_breaks`, most breaks are left out of the model until they pay."""

    def __init__(
        self, shop: Shop, breaks: Breaks, search: Search, unit: float, prices_breaks: bool
    ) -> None:
        self._search, self._breaks = search, breaks
        self._is_present = pricer.first_columns(shop, breaks) | (not prices_breaks)
        by_period = search.uses("precedence")
        add_rows = precedence.add_waiting_rows if by_period else precedence.add_aggregated_rows
        flow = flow_model(shop, breaks[self._is_present], add_rows, search.uses("workload"))
        self._objective = Objective.of(flow.mip.cost, unit)
        scale, self._break_costs = self._objective.scale, None
        if prices_breaks:
            flow, costs = pricer.without_negative_breaks(flow, breaks, self._is_present)
            self._break_costs = costs * scale
        mip = replace(flow.mip, cost=flow.mip.cost * scale, offset=flow.mip.offset * scale)
        self._flow = replace(flow, mip=mip)
        self._limit = np.inf

    def relax(self, stage: str, with_cuts: bool = False) -> Status:
        """Solve the LP, and report its value under this name."""

        def extend(*scip: Any) -> None:
            model = self._include_lp_plugins(scip, with_cuts).model
            model.setParams({"limits/nodes": 1, "branching/leastinf/priority": _FIRST})

        # SCIP separates only for whole columns; then it stops at the root, with no strong branching.
        outcome = self._solve(self._flow.mip if with_cuts else self._flow.mip.relaxed(), extend)
        if outcome.status not in (Status.OPTIMAL, Status.NODE_LIMIT) or outcome.dual_bound is None:
            return outcome.status
        self._search.reach_stage(stage, outcome.dual_bound / self._objective.scale)
        return Status.OPTIMAL

    def solve(self, improver: Improver) -> Status:
        search = self._search

        def extend(*scip: Any) -> None:
            self._include_tree_plugins(self._include_lp_plugins(scip, True), improver)

        outcome = self._solve(self._flow.mip, extend)
        search.nodes += outcome.nodes
        if outcome.status in (Status.OPTIMAL, Status.INFEASIBLE) and search.best is not None:
            is_stopped = outcome.status is Status.OPTIMAL and outcome.dual_bound is not None
            if not (is_stopped and self._falls_short(outcome)):
                search.raise_bound(search.cost)
        elif outcome.dual_bound is not None:
            self._raise_bound(outcome.dual_bound)
        if outcome.nodes <= 1:
            search.root_bound = search.bound
        is_solved = outcome.status is Status.INFEASIBLE and search.best is not None
        return Status.OPTIMAL if is_solved else outcome.status

    def _falls_short(self, outcome: Outcome) -> bool:
        """SCIP also reports success at a gap limit that the user has set."""
        assert outcome.dual_bound is not None
        self._raise_bound(outcome.dual_bound)
        return outcome.dual_bound < self._objective.limit(self._search.cost) - 1e-4

    def _solve(self, mip: Any, extend: Any) -> Outcome:
        search = self._search
        options = replace(search.asked, time_limit=search.seconds_left, plain=True)
        outcome = ScipSolver().solve(mip, options, extend)
        search.lp_iterations += outcome.lp_iterations
        return outcome

    def _include_lp_plugins(self, scip: tuple[Any, list[Any], Guard], with_cuts: bool) -> View:
        view = View(self._search, self._flow, self._breaks, self._is_present, scip)
        model = view.model
        model.setParams(_SETTINGS)
        if self._break_costs is not None:
            model.includePricer(pricer.BreakPricer(view, self._break_costs), "breaks", "breaks")
        if with_cuts and (families := [name for name in FAMILIES if self._search.uses(name)]):
            model.includeSepa(Separator(view, families), "machine", "cliques, covers", freq=0)
        return view

    def _include_tree_plugins(self, view: View, improver: Improver) -> None:
        model, search = view.model, self._search
        model.includeBranchrule(Brancher(view), "shop", "workload, windows", _FIRST, -1, 1.0)
        for variable in view.original(self._flow.workload) if search.uses("workload") else ():
            model.chgVarBranchPriority(variable, 1)
        if search.uses("propagation"):
            timing = SCIP_PROPTIMING.BEFORELP
            model.includeProp(Propagator(view), "shop", "windows, breaks", 0, 0, timing, delay=True)
        primal = Primal(view, improver, lambda: self._tighten_limit(model))
        model.includeHeur(primal, "shop", "anneal", "A", timingmask=SCIP_HEURTIMING.AFTERLPNODE)
        model.setParam("nodeselection/bfs/stdpriority", _FIRST)
        model.attachEventHandlerCallback(
            lambda _, event: view.guard.call(lambda: self._observe(view, improver, event), None),
            [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED],
        )
        self._tighten_limit(model)

    def _tighten_limit(self, model: Any) -> None:
        if self._search.best is not None:
            limit = self._objective.limit(self._search.cost)
            if limit < self._limit:
                self._limit = limit
                model.setObjlimit(limit)

    def _observe(self, view: View, improver: Improver, event: Any) -> None:
        model = view.model
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            improver.offer(view.starts_of(model.getBestSol()))
        elif (bound := finite(model.getDualbound())) is not None:
            self._raise_bound(bound)
            if model.getMaxDepth() <= 0:
                self._search.root_bound = self._search.bound

    def _raise_bound(self, value: float) -> None:
        self._search.raise_bound(min(self._objective.bound(value), self._search.cost))
