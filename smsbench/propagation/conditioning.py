"""Small numbers for a model with a calendar origin or a huge M, at the same optimum.

A solver lets a binary miss by 1e-6, which an M of 1e7 turns into ten time units. And SCIP compares
relatively, so at 2e9 it cannot tell minutes apart. The remedy keeps an optimum but not every
feasible point, so it is for solving and never for `strengthen`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip.bounds import Box, find_box, implied_bounds
from smsbench.mip.model import Matrix, Mip
from smsbench.mip.sides import Sides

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


class _Times:
    """The columns that differences link to `tasks`, and the sizes of the numbers around them."""

    def __init__(self, mip: Mip, tasks: Ints) -> None:
        sides, self.box = Sides.of(mip), implied_bounds(mip)
        lower, upper = self.box.lower, self.box.upper
        binary = mip.integer & (lower >= 0) & (upper <= 1)
        self.movable = ~binary & ~sides.pinned & (lower < upper)
        shared = self.movable & ~sides.in_one_row(np.ones(len(sides.value), dtype=bool))
        counted = shared[sides.column]
        is_difference = (sides.total(counted) == 2) & (sides.total(sides.value * counted) == 0)
        tail, head = (
            sides.column[counted & is_difference[sides.side] & (sign * sides.value > 0)]
            for sign in (-1, 1)
        )
        links = sparse.csr_array((np.ones(len(tail)), (tail, head)), (mip.cols, mip.cols))
        component = csgraph.connected_components(links, directed=False)[1]
        self.is_time: Bools = shared & np.isin(component, component[tasks])

        timed = self.is_time[sides.column]
        scale = sides.largest(abs(sides.value) * timed)
        switches = binary[sides.column] & (scale[sides.side] > 0)
        sizes = abs(sides.value[switches]) / scale[sides.side[switches]]
        self.largest_m = float(sizes.max(initial=0.0))
        others = sides.total(np.where(timed, 0.0, sides.least_terms(lower, upper)))
        is_gap = is_difference & (scale > 0)
        gaps = (sides.least - others)[is_gap] / scale[is_gap]
        gaps = gaps[(gaps > 0) & np.isfinite(gaps)]
        self.typical_length = float(np.quantile(gaps, 0.25)) if len(gaps) else 1.0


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
    times = _Times(mip, tasks)
    farthest = abs(_origins(times.box)[times.is_time]).max(initial=0.0)
    return max(times.largest_m, farthest) >= _HAZARD * times.typical_length


def conditioned(mip: Mip, tasks: Ints) -> Conditioned | None:
    """Times near zero, and each M as small as a horizon allows; None if there is no need."""
    if len(tasks) == 0 or not has_large_numbers(mip):
        return None
    times = _Times(mip, tasks)
    large_m = min(_WORTH_SHRINKING * times.typical_length, 10 * _FAR)
    needed = find_box(mip)
    box = Box(
        np.floor(np.maximum(needed.lower, times.box.lower)),
        np.ceil(np.minimum(needed.upper, times.box.upper)),
    )
    shift = np.where(times.movable, _origins(box), 0.0)
    if not shift.any() and times.largest_m < large_m:
        return None
    for moved in (times.is_time & (shift > 0), times.is_time & (shift < 0)):
        if moved.any():  # one origin for all times leaves their differences as they are
            shift[moved] = shift[moved][abs(shift[moved]).argmin()]
    # A bound that is still huge says nothing, and a solver would only lean on it.
    bounded = times.movable & (box.upper - box.lower < np.inf) | (shift != 0)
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
    sides, (lower, upper) = Sides.of(mip), mip.hull_bounds()
    a, is_binary = sides.value, mip.integer & (lower >= 0) & (upper <= 1)
    one_sided = sides.sure & (np.bincount(sides.row) == 1)[sides.row]
    large = is_binary[sides.column] & (abs(a) >= large_m) & one_sided[sides.side]
    # Written with literals, all large coefficients are positive, and this is left on the right.
    need = _difference(sides.least, sides.total(np.minimum(a, 0) * large))
    shortfall = need - sides.total(np.where(large, 0.0, sides.least_terms(lower, upper)))
    enough = np.maximum(np.ceil(shortfall), 1.0)[sides.side]
    small = np.where(large, np.clip(a, -enough, enough), a)
    least = need + sides.total(np.minimum(small, 0) * large)

    changed = sides.total(small != a) > 0
    rows, entries = sides.row[changed], changed[sides.side]
    sign = np.where(np.isfinite(mip.row_lower), 1.0, -1.0)
    row_of = sides.row[sides.side[entries]]
    new = (small[entries] * sign[row_of], (row_of, sides.column[entries]))
    kept = sparse.diags_array(1.0 * ~np.isin(np.arange(mip.rows), rows)) @ mip.matrix
    row_lower, row_upper = mip.row_lower.copy(), mip.row_upper.copy()
    row_lower[rows] = np.where(sign[rows] > 0, least[changed], -np.inf)
    row_upper[rows] = np.where(sign[rows] > 0, np.inf, -least[changed])
    matrix = sparse.csr_array(kept + sparse.csr_array(new, mip.matrix.shape))
    return replace(mip, matrix=matrix, row_lower=row_lower, row_upper=row_upper)


def _difference(first: Floats, second: Floats) -> Floats:
    """`first - second`, as the short decimal that was meant where rounding has blurred one."""
    exact = first - second
    finite = np.where(np.isfinite(exact), exact, 0.0)
    short = np.round(finite, _DECIMALS)
    blurred = np.isfinite(exact) & (abs(short - finite) <= 2 * np.spacing(abs(second)))
    return np.where(blurred, short, exact)
