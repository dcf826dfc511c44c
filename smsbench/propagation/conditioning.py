"""Small numbers for a model with a calendar origin or a huge M, at the same optimum.

A solver lets a binary miss by 1e-6, which an M of 1e7 turns into ten time units. And SCIP compares
relatively, so at 2e9 it cannot tell minutes apart. The remedy keeps an optimum but not every
feasible point, so it is for solving and never for `strengthen`.
"""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.mip.bounds import Box, Sides, implied_bounds
from smsbench.mip.horizon import Timing
from smsbench.mip.model import Matrix, Mip

# A value that is at least this far from zero at every point is counted from an origin.
_FAR = 1e5
# In typical job lengths: the M that is worth shrinking, and the M or time at which solvers err.
_WORTH_SHRINKING = 1e4
_HAZARD = 1e5
_DECIMALS = 4


@dataclass(frozen=True)
class Conditioned:
    """A point x of `mip` is the point `x + shift` of the model that came in, at the same value."""

    mip: Mip
    shift: Floats


def objective_origin(mip: Mip) -> float:
    """The part of the objective that no solution can change: the constant, and the cost of the
    columns that are far from zero at every point."""
    if not _largest_side(mip) >= _FAR:
        return mip.offset
    return mip.objective(_origins(implied_bounds(mip)))


def has_large_numbers(mip: Mip) -> bool:
    """A quick test that every hazardous model passes."""
    sizes = abs(mip.matrix.data)
    sides = abs(np.append(mip.row_lower, mip.row_upper))
    small = min(sides[sides > 1e-4].min(initial=1.0), 1.0)
    return max(sizes.max(initial=0.0), _largest_side(mip)) >= _WORTH_SHRINKING * small


def is_hazardous(mip: Mip, tasks: Ints) -> bool:
    """Whether the rows around the columns `tasks` have numbers at which solvers err."""
    if len(tasks) == 0 or not has_large_numbers(mip):
        return False
    timing = Timing(mip, tasks)
    farthest = abs(_origins(timing.box)[timing.is_time]).max(initial=0.0)
    return max(_largest_m(timing), farthest) >= _HAZARD * _typical_length(timing)


def conditioned(mip: Mip, tasks: Ints) -> Conditioned | None:
    """Times near zero, and each M as small as a horizon allows; None if there is no need."""
    if len(tasks) == 0 or not has_large_numbers(mip):
        return None
    timing = Timing(mip, tasks)
    large_m = min(_WORTH_SHRINKING * _typical_length(timing), 10 * _FAR)
    lower, upper = timing.horizon()
    box = Box(np.floor(lower), np.ceil(upper))
    shift = np.where(timing.movable, _origins(box), 0.0)
    if not shift.any() and _largest_m(timing) < large_m:
        return None
    for moved in (timing.is_time & (shift > 0), timing.is_time & (shift < 0)):
        if moved.any():  # one origin for all times leaves their differences as they are
            shift[moved] = shift[moved][abs(shift[moved]).argmin()]
    # A bound that is still huge says nothing, and a solver would only lean on it.
    bounded = timing.movable & (box.upper - box.lower < np.inf) | (shift != 0)
    mip = replace(
        mip,
        col_lower=np.where(bounded, np.maximum(mip.col_lower, box.lower), mip.col_lower),
        col_upper=np.where(bounded, np.minimum(mip.col_upper, box.upper), mip.col_upper),
    )
    return Conditioned(_with_small_m(_shifted(mip, shift), large_m), shift)


def _largest_side(mip: Mip) -> float:
    """Of the sides and bounds that keep something away from zero or within reach of a binary."""
    values = np.concatenate([mip.row_lower, mip.row_upper, mip.col_lower, mip.col_upper])
    if mip.indicators is not None:
        values = np.concatenate([values, mip.indicators.lower, mip.indicators.upper])
    return float(abs(values[np.isfinite(values)]).max(initial=0.0))


def _origins(box: Box) -> Floats:
    nearest = np.trunc(np.minimum(np.maximum(box.lower, 0.0), box.upper))
    return np.where((abs(nearest) >= _FAR) & np.isfinite(nearest), nearest, 0.0)


def _typical_length(timing: Timing) -> float:
    gaps = timing.gaps()
    gaps = gaps[(gaps > 0) & np.isfinite(gaps)]
    return float(np.quantile(gaps, 0.25)) if len(gaps) else 1.0


def _largest_m(timing: Timing) -> float:
    """The largest coefficient of a binary in a row with a time, over that of the time."""
    sides = timing.sides
    size, column = abs(sides.matrix.data), sides.matrix.indices
    of_time = np.zeros(len(sides.need))
    np.maximum.at(of_time, sides.side, size * timing.is_time[column])
    switches = timing.binary[column] & (of_time[sides.side] > 0)
    return float((size[switches] / of_time[sides.side][switches]).max(initial=0.0))


def _shifted(mip: Mip, shift: Floats) -> Mip:
    def sides(matrix: Matrix, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        moved = np.asarray(matrix @ shift)
        return _difference(lower, moved), _difference(upper, moved)

    row_lower, row_upper = sides(mip.matrix, mip.row_lower, mip.row_upper)
    if (rows := mip.indicators) is not None:
        lower, upper = sides(rows.matrix, rows.lower, rows.upper)
        rows = replace(rows, lower=lower, upper=upper)
    return replace(
        mip,
        row_lower=row_lower,
        row_upper=row_upper,
        col_lower=_difference(mip.col_lower, shift),
        col_upper=_difference(mip.col_upper, shift),
        offset=mip.objective(shift),
        indicators=rows,
    )


def _with_small_m(mip: Mip, large_m: float) -> Mip:
    """A literal that switches a row off need only make up for the row's largest shortfall."""
    one_sided = np.isfinite(mip.row_lower) != np.isfinite(mip.row_upper)
    sign = np.where(np.isfinite(mip.row_lower), 1.0, -1.0)
    need = np.where(one_sided, np.where(sign > 0, mip.row_lower, -mip.row_upper), 0.0)
    signed = mip.matrix.copy()
    signed.data = signed.data * np.repeat(sign, np.diff(signed.indptr))
    sides = Sides(signed, need, np.arange(mip.rows))
    a, row = signed.data, sides.side
    box = Box(*mip.hull_bounds())
    is_binary = mip.integer & (box.lower >= 0) & (box.upper <= 1)
    large = is_binary[signed.indices] & (abs(a) >= large_m) & one_sided[row]
    # Written with literals, all large coefficients are positive, and this is left on the right.
    need_of_literals = _difference(need, sides.total(np.minimum(a, 0) * large))
    shortfall = need_of_literals - sides.total(np.where(large, 0.0, sides.least_terms(box)))
    enough = np.maximum(np.ceil(shortfall), 1.0)[row]
    small = np.where(large, np.clip(a, -enough, enough), a)
    changed = sides.total((small != a).astype(float)) > 0
    new_need = need_of_literals + sides.total(np.minimum(small, 0) * large)
    signed.data = small * sign[row]
    return replace(
        mip,
        matrix=signed,
        row_lower=np.where(changed & (sign > 0), new_need, mip.row_lower),
        row_upper=np.where(changed & (sign < 0), -new_need, mip.row_upper),
    )


def _difference(first: Floats, second: Floats) -> Floats:
    """`first - second`, as the short decimal that was meant where rounding has blurred one."""
    exact = first - second
    finite = np.where(np.isfinite(exact), exact, 0.0)
    short = np.round(finite, _DECIMALS)
    blurred = np.isfinite(exact) & (abs(short - finite) <= 2 * np.spacing(abs(second)))
    return np.where(blurred, short, exact)
