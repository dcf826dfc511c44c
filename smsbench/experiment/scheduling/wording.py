"""A method's result in words."""

from smsbench.experiment.records import WRONG_VERDICTS
from smsbench.experiment.scheduling.job import ScheduleResult
from smsbench.solvers import Status


def headline(result: ScheduleResult) -> str:
    cost, bound = shown(result.primal_bound), shown(result.dual_bound)
    if result.verdict in WRONG_VERDICTS:
        return f"the result is wrong ({result.verdict})"
    if result.status is Status.INFEASIBLE:
        return "infeasible"
    if result.scope == "relax":
        return "no bound" if result.dual_bound is None else f"lower bound {bound}"
    if result.primal_bound is None:
        return "no schedule found" + ("" if result.dual_bound is None else f", lower bound {bound}")
    if result.status is Status.OPTIMAL:
        return f"cost {cost}, proved optimal"
    if result.dual_bound is None:
        return f"cost {cost}, not proved optimal"
    gap = f"{result.gap:.2%}" if result.gap and result.gap >= 1e-4 else "under 0.01%"
    return f"cost {cost}, not proved optimal: lower bound {bound}, gap {gap}"


def shown(value: object) -> str:
    """Whole numbers in full, however large.

    >>> shown(1.7e12), shown(1 / 3), shown(None), shown("name")
    ('1700000000000', '0.3333333333', '-', 'name')
    """
    if isinstance(value, float):
        return format(value + 0, ".0f" if value.is_integer() else f".{_digits(value)}g")
    return "-" if value is None else str(value)


def _digits(value: float) -> int:
    """Enough for the fraction of an epoch's seconds."""
    return 10 if abs(value) < 1e6 else 15
