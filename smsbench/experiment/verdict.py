"""Check a solver's answer against the original model and against known results."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import SolverError
from smsbench.experiment.known_results import Known
from smsbench.experiment.records import Verdict
from smsbench.mip import Mip, worst_violation
from smsbench.mip.check import FEASIBILITY_TOLERANCE
from smsbench.solvers import Outcome, SolverOptions, Status, get_solver

OBJECTIVE_TOLERANCE = 1e-4
_REPAIR_SECONDS = 3.0


@dataclass(frozen=True)
class Judgement:
    """`solution` and its value `primal` are given only if the point passed the check."""

    verdict: Verdict
    reason: str | None = None
    solution: Floats | None = None
    primal: float | None = None


def is_better(value: float | None, other: float | None, maximize: bool) -> bool:
    """Whether both exist and `value` beats `other` by more than the tolerance."""
    if value is None or other is None:
        return False
    lead = value - other if maximize else other - value
    return lead > OBJECTIVE_TOLERANCE * max(1.0, abs(other))


def judge(mip: Mip, outcome: Outcome, known: Known | None, *, relax: bool = False) -> Judgement:
    """`mip` is the model without cuts. With `relax`, the point need only fit its relaxation."""
    solution = primal = None
    if outcome.point is not None:
        target = mip.relaxed() if relax else mip
        point = feasible_point(target, outcome)
        if point is None:
            claim = f"the solver's solution of value {mip.objective(outcome.point):.10g}"
            violation = worst_violation(target, outcome.point)
            return Judgement(Verdict.INFEASIBLE_SOLUTION, f"{claim} is infeasible: {violation}")
        if not relax:
            solution, primal = point, mip.objective(point)
    known = known or Known()
    if reason := contradiction(outcome, primal, known, mip.maximize, relax):
        return Judgement(Verdict.WRONG_BOUND, reason, solution, primal)
    confirmed = outcome.point is not None or confirms(known, outcome.status)
    return Judgement(Verdict.OK if confirmed else Verdict.UNCHECKED, None, solution, primal)


def confirms(known: Known, status: Status) -> bool:
    """Whether a known result backs a status that has no solution to check."""
    if status is Status.INFEASIBLE:
        return known.feasible is False
    return status is Status.UNBOUNDED and known.unbounded


def feasible_point(mip: Mip, outcome: Outcome) -> Floats | None:
    """The solver's point with integers rounded, or its repair.

    A binary within a solver's tolerance of 0 or 1 can let jobs overlap a little. The point stands
    if the continuous columns can be moved to fit, and a claimed optimum keeps its value.
    """
    assert outcome.point is not None
    rounded = np.where(mip.integer, np.round(outcome.point), outcome.point)
    if worst_violation(mip, outcome.point) is None:
        return rounded
    if not (abs(rounded - outcome.point) <= FEASIBILITY_TOLERANCE).all():
        return None
    repaired = _best_completion(mip, rounded)
    if repaired is None or worst_violation(mip, repaired) is not None:
        return None
    lost_value = is_better(mip.objective(outcome.point), mip.objective(repaired), mip.maximize)
    return None if lost_value and outcome.status is Status.OPTIMAL else repaired


def _best_completion(mip: Mip, point: Floats) -> Floats | None:
    """The best continuous columns for the point's discrete choices."""
    lp = mip.fixed_like(point, FEASIBILITY_TOLERANCE)
    try:
        return get_solver("highs").solve(lp, SolverOptions(time_limit=_REPAIR_SECONDS)).point
    except SolverError:
        return None


def contradiction(
    outcome: Outcome, primal: float | None, known: Known, maximize: bool, relax: bool
) -> str | None:
    for name, bound in (("dual", outcome.dual_bound), ("root", outcome.root_bound)):
        for source, value in (("a known", known.attained), ("its own", primal)):
            if is_better(value, bound, maximize):
                return f"the {name} bound {bound:.10g} cuts off {source} solution of {value:.10g}"
    if is_better(primal, known.bound, maximize):
        return f"the solution's value {primal:.10g} beats the known bound {known.bound:.10g}"
    if outcome.status is Status.INFEASIBLE and (known.feasible or primal is not None):
        return "reported infeasible, but a solution is known"
    if primal is not None and known.feasible is False:
        return "a solution was found, but the instance is known to be infeasible"
    if outcome.dual_bound is not None and known.unbounded:
        return "a finite bound was reported, but the instance is known to be unbounded"
    has_limit = known.bound is not None or known.feasible is False
    if outcome.status is Status.UNBOUNDED and has_limit and not relax:
        return "reported unbounded, but the instance is known not to be"
    return None
