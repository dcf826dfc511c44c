"""The best continuous columns for a point's discrete choices."""

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.search import Clock
from smsbench.solvers.linear_program import LinearProgram

_LEAST_SECONDS = 1.0  # the last point of a search arrives when its time is up


def refitted(mip: Mip, values: Floats, clock: Clock) -> Floats | None:
    found = LinearProgram(mip.fixed_like(values, 0.0)).solve(
        max(clock.seconds_left, _LEAST_SECONDS)
    )
    return None if found is None else found.point
