"""The gap and its integral, computed one way for all solvers and methods."""

from collections.abc import Iterable

from smsbench.search.status import Progress

ABSOLUTE_GAP = 1e-6


def relative_gap(primal: float | None, dual: float | None, unit: float = 1.0) -> float | None:
    """|primal - dual| over the larger magnitude, at most 1; None if a bound is missing.

    >>> relative_gap(200, 150), relative_gap(5, -1), relative_gap(0, 0)
    (0.25, 1.0, 0.0)
    """
    if primal is None or dual is None:
        return None
    if abs(primal - dual) <= ABSOLUTE_GAP * unit:
        return 0.0
    return min(abs(primal - dual) / max(abs(primal), abs(dual)), 1.0)


def primal_dual_integral(progress: Iterable[Progress], before_s: float, solve_s: float) -> float:
    """The gap integrated over seconds. It is 1 while a bound is missing, as in `before_s`."""
    area, since, gap = before_s, 0.0, 1.0
    for seconds, primal, dual in progress:
        area += gap * (seconds - since)
        new_gap = relative_gap(primal, dual)
        since, gap = seconds, 1.0 if new_gap is None else new_gap
    return area + gap * max(solve_s - since, 0.0)
