"""Check a point against a model, independently of any solver."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip.model import Matrix, Mip

FEASIBILITY_TOLERANCE = 1e-5
# Only rounding error earns a relative allowance. A solver's 1e-6 of a big-M is whole time units.
_ROUNDING_ALLOWANCE = 1e-14
_UNNOTICED = 1e-10  # below every tolerance in use


@dataclass(frozen=True)
class Violation:
    """By how much a point misses a row, a bound or integrality."""

    what: str
    name: str
    amount: float

    def __str__(self) -> str:
        return f"{self.what} {self.name} is violated by {self.amount:.3g}"


def worst_violation(
    mip: Mip, point: Floats, tolerance: float = FEASIBILITY_TOLERANCE
) -> Violation | None:
    """The largest violation beyond `tolerance`, or None for a feasible point.

    Rows are evaluated with integer columns rounded, since a binary at 1e-6 switches off a
    large big-M row that the point's real meaning does not.
    """
    if not np.isfinite(point).all():
        column = int(np.argmin(np.isfinite(point)))
        return Violation("the domain of", mip.col_names[column], np.inf)
    rounded: Floats = np.where(mip.integer, np.round(point), point)
    off_bounds = np.maximum(mip.col_lower - rounded, rounded - mip.col_upper)
    off_bounds = np.where(mip.semicontinuous, np.minimum(off_bounds, np.abs(rounded)), off_bounds)
    checks: list[tuple[str, Sequence[str], Floats, Floats | float]] = [
        ("integrality of", mip.col_names, abs(point - rounded), 0.0),
        ("a bound of", mip.col_names, off_bounds, np.abs(rounded)),
        ("row", mip.row_names, *_off_sides(mip.matrix, mip.row_lower, mip.row_upper, rounded)),
    ]
    if (rows := mip.indicators) is not None:
        off, row_size = _off_sides(rows.matrix, rows.lower, rows.upper, rounded)
        checks.append(("indicator row", rows.names, off * rows.active(rounded), row_size))
    surplus = [abs(rounded[each.surplus(rounded)]).max(initial=0) for each in mip.ordered_sets]
    checks.append(("SOS", [each.name for each in mip.ordered_sets], np.array(surplus), 0.0))

    found = []
    for what, names, amount, size in checks:
        beyond = np.flatnonzero(amount > tolerance + _ROUNDING_ALLOWANCE * size)
        if len(beyond):
            worst = beyond[np.argmax(amount[beyond])]
            found.append(Violation(what, names[worst], float(amount[worst])))
    return max(found, key=lambda violation: violation.amount, default=None)


def _off_sides(matrix: Matrix, lower: Floats, upper: Floats, x: Floats) -> tuple[Floats, Floats]:
    """How far each row is beyond its sides, and the size of its terms."""
    activity = matrix @ x
    off = np.maximum(np.maximum(lower - activity, activity - upper), 0)
    return off, abs(matrix) @ np.abs(x) if off.max(initial=0.0) > _UNNOTICED else off
