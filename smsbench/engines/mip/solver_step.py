"""Run the solver, and report what stands of its answer.

A solver lets a binary miss by 1e-6, which a big M turns into jobs that overlap a little. So its
point is refitted: the integer columns are rounded, and an LP moves the others to fit. Its claim of
an optimum stands only if the refitted point still meets its bound.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from smsbench.arrays import Floats
from smsbench.heuristics.refit import refit
from smsbench.mip import Mip, worst_violation
from smsbench.mip.check import FEASIBILITY_TOLERANCE
from smsbench.propagation.integrality import has_integral_optimum, has_integral_value
from smsbench.search import Clock, Progress, Search, Status
from smsbench.search.scale import Scale
from smsbench.search.tolerance import is_better, varying_part
from smsbench.solvers import Outcome, SolverOptions, get_solver

_REFIT_SECONDS = 3.0
_EXACT = 1e-9
_LEAST_CLAIM = 1e-4  # what solvers gain by their tolerances on any model
_LARGE_CONSTANT = 1e5
# With whole costs, a gap below 1 is a proof. The margin is wider than `Search.rounded` needs.
_WHOLE_COST_GAP = 0.5


def run_solver(mip: Mip, model: Mip, search: Search, clock: Clock, **options: Any) -> Status:
    """Solve `model`, which has the columns and an optimum of `mip`, from the search's best point.

    `options` are further fields of `SolverOptions`.
    """
    assert search.solver is not None
    search.phase = search.solver
    stated, scale = _as_stated(model.relaxed() if search.relax else model, search)

    def cost(value: float | None) -> float | None:
        return None if value is None else scale.cost(value)

    def on_point(point: Floats) -> None:
        point = point[: mip.cols]  # HiGHS appends a binary for each semi-continuous column
        if worst_violation(mip, point, _EXACT) is None:
            search.offer(_rounded(mip, point))

    def on_progress(step: Progress) -> None:
        search.glimpse(cost(step.primal), cost(step.dual))

    if not search.relax:
        options = {"start": search.best, "on_point": on_point, "on_progress": on_progress} | options
        if search.whole_costs and not search.same_model:
            options["absolute_gap"] = _WHOLE_COST_GAP
    outcome = get_solver(search.solver).solve(
        stated, SolverOptions.within(clock, search.asked, **options)
    )
    search.nodes += outcome.nodes
    search.lp_iterations += outcome.lp_iterations
    bounds = {"dual_bound": cost(outcome.dual_bound), "root_bound": cost(outcome.root_bound)}
    with search.untimed("checking"):
        status = report_answer(mip, replace(outcome, **bounds), search)  # type: ignore[arg-type]
        search.glimpse()
    return status


def _as_stated(model: Mip, search: Search) -> tuple[Mip, Scale]:
    """With the user's sense and constant, which the solver's log and options refer to."""
    sign, constant = np.sign(search.scale.factor), search.scale.constant / search.scale.unit
    if abs(constant) >= _LARGE_CONSTANT and not (search.same_model or search.asked.native):
        constant = 0.0  # it would only blur the solver's relative comparisons
    if sign < 0 or constant:
        model = replace(model, cost=sign * model.cost, offset=constant, maximize=bool(sign < 0))
    return model, Scale(float(sign), constant)


def report_answer(mip: Mip, outcome: Outcome, search: Search) -> Status:
    """`outcome` has its bounds as costs. Returns the status that the checked figures allow."""
    if outcome.point is not None:
        if search.relax:
            _require_feasible(mip.relaxed(), outcome.point, search)
        else:
            _report_point(mip, outcome, search)
    if outcome.dual_bound is not None:
        search.raise_bound(_without_noise(outcome.dual_bound, search))
    if outcome.root_bound is not None:
        roots = (outcome.root_bound, search.root_bound)
        search.root_bound = max(root for root in roots if root is not None)
    if outcome.status is not Status.OPTIMAL or search.relax or search.fault or search.is_proved:
        return outcome.status
    if search.cost - search.bound <= _claim_tolerance(mip, search.cost, search):
        search.noise = max(search.noise, search.cost - search.bound + _EXACT)
        return Status.OPTIMAL
    return Status.GAP_LIMIT if search.asked.native else Status.FEASIBLE


def _report_point(mip: Mip, outcome: Outcome, search: Search) -> None:
    assert outcome.point is not None
    point, is_claim = outcome.point, outcome.status is Status.OPTIMAL
    if is_claim and not search.whole_costs:
        search.whole_costs = has_integral_value(mip, has_integral_optimum(mip))
    rounded, claimed = _rounded(mip, point), mip.objective(point)
    is_whole = (abs(rounded - point) <= FEASIBILITY_TOLERANCE).all()
    # At a limit, an exact point stays as it is: a refit would credit the solver with our gain.
    is_final = not is_claim and worst_violation(mip, point, _EXACT) is None
    if is_whole and not is_final and (fitted := _refitted(mip, rounded)) is not None:
        cost = search.check(fitted)
        keeps_claim = cost - claimed <= _claim_tolerance(mip, claimed, search)
        proves_anyway = search.rounded(outcome.dual_bound or -np.inf) >= cost - search.noise
        if cost < np.inf and (keeps_claim or proves_anyway or not is_claim):
            search.offer(fitted, credit=_LEAST_CLAIM * is_claim)
            return
    if _require_feasible(mip, point, search) and search.offer(rounded) == np.inf:
        search.fault = "the solver's solution fails the check against the original model"


def _refitted(mip: Mip, rounded: Floats) -> Floats | None:
    if mip.integer.all() or not mip.integer.any():
        return None
    fitted = refit(mip, rounded, Clock(_REFIT_SECONDS))
    if fitted is None:
        return None
    short = np.round(fitted, 6)
    tidy = np.where(abs(fitted - short) <= 10 * _EXACT + 2 * np.spacing(abs(fitted)), short, fitted)
    return tidy if worst_violation(mip, tidy, _EXACT) is None else fitted


def _require_feasible(mip: Mip, point: Floats, search: Search) -> bool:
    if (violation := worst_violation(mip, point)) is not None:
        value = search.scale.value(mip.objective(point))
        search.fault = f"the solver's solution of value {value:.12g} is infeasible: {violation}"
    return violation is None


def _claim_tolerance(mip: Mip, cost: float, search: Search) -> float:
    """1e-5 of what can vary, but less than the cheapest column costs a unit."""
    varying = varying_part(cost, search.origin) if np.isfinite(cost) else 0.0
    cheapest = float(abs(mip.cost[mip.cost != 0]).min(initial=np.inf))
    return max(_LEAST_CLAIM, 1e-7 * varying, min(1e-5 * varying, cheapest / 2))


def _without_noise(bound: float, search: Search) -> float:
    """A refit may end a little below the solver's bound. Far below, the bound is shown as wrong."""
    is_wrong = is_better(search.cost, bound, False, search.origin)
    return bound if is_wrong else min(bound, search.cost)


def _rounded(mip: Mip, point: Floats) -> Floats:
    return np.where(mip.integer, np.round(point), point) + 0.0  # turns -0 into 0
