"""Hold a row's figures against each other and against known results."""

from dataclasses import replace
from functools import partial
from typing import TypeVar

from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveRow, Verdict
from smsbench.search import Status
from smsbench.search.tolerance import OBJECTIVE_TOLERANCE, is_better

Row = TypeVar("Row", bound=SolveRow)


def judge(row: Row, known: Known, unit: float = 1.0, noise: float = OBJECTIVE_TOLERANCE) -> Row:
    """The verdict on a row whose solution, if it has one, has passed the check.

    `unit` scales absolute tolerances; `noise` is the tolerance between the row's own figures.
    """
    if reason := contradiction(row, known, unit, noise):
        return replace(row, verdict=Verdict.WRONG_BOUND, error=reason)
    has_lp_bound = row.scope == "relax" and row.status is Status.OPTIMAL
    is_confirmed = row.primal_bound is not None or has_lp_bound or confirms(known, row.status)
    return replace(row, verdict=Verdict.OK if is_confirmed else Verdict.UNCHECKED)


def confirms(known: Known, status: Status) -> bool:
    """Whether a known result backs a claim that it does not contradict."""
    if status is Status.OPTIMAL:
        return known.bound is not None and known.bound == known.attained
    if status is Status.INFEASIBLE:
        return known.feasible is False
    return status is Status.UNBOUNDED and known.unbounded


def contradiction(
    row: SolveRow, known: Known, unit: float = 1.0, noise: float = OBJECTIVE_TOLERANCE
) -> str | None:
    primal, origin = row.primal_bound, row.objective_origin or 0.0
    beats = partial(is_better, maximize=row.sense == "max", origin=origin, unit=unit)
    for name, bound, share in (
        ("dual", row.dual_bound, noise),
        ("root", row.root_bound, OBJECTIVE_TOLERANCE),
    ):
        if beats(known.attained, bound):
            return (
                f"the {name} bound {bound:.12g} cuts off a known solution of {known.attained:.12g}"
            )
        if beats(primal, bound, share=share):
            return f"the {name} bound {bound:.12g} cuts off its own solution of {primal:.12g}"
    if beats(primal, known.bound):
        return f"the solution's value {primal:.12g} beats the known bound {known.bound:.12g}"
    if row.status is Status.INFEASIBLE and (known.feasible or primal is not None):
        return "reported infeasible, but a solution is known"
    if primal is not None and known.feasible is False:
        return "a solution was found, but the instance is known to be infeasible"
    if row.dual_bound is not None and known.unbounded:
        return "a finite bound was reported, but the instance is known to be unbounded"
    has_limit = known.bound is not None or known.feasible is False
    if row.status is Status.UNBOUNDED and has_limit and row.scope != "relax":
        return "reported unbounded, but the instance is known not to be"
    return None
