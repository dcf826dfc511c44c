"""When two objective values count as different.

A tolerance is relative to the part of a value that can vary. The *origin* is the other part: the
objective's constant, plus the cost of counting times from a calendar origin. Taken of the whole
value, 1e-4 would swallow a schedule that is counted in seconds since 1970.
"""

# MIPLIB's custom. Its published optima carry that much of the solvers' noise.
OBJECTIVE_TOLERANCE = 1e-4
_ROUNDING = 1e-14  # of a sum of floats


def varying_part(value: float, origin: float) -> float:
    return min(abs(value), abs(value - origin))


def tolerance(value: float, origin: float, share: float, least: float) -> float:
    """`share` of what can vary in `value`, but no less than `least` or a float's rounding."""
    return max(share * varying_part(value, origin), least, _ROUNDING * abs(value))


def is_better(
    value: float | None,
    other: float | None,
    maximize: bool,
    origin: float = 0.0,
    unit: float = 1.0,
    share: float = OBJECTIVE_TOLERANCE,
) -> bool:
    """Whether both exist and `value` beats `other` by more than the tolerance.

    >>> is_better(1000059, 1000072, False), is_better(1000059, 1000072, False, origin=1e6)
    (False, True)
    """
    if value is None or other is None:
        return False
    lead = value - other if maximize else other - value
    return lead > tolerance(other, origin, share, share * unit)
