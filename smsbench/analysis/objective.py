"""What the rows of an instance tell together about its objective: sense, origin, best solution."""

from typing import Literal

import numpy as np
import pandas as pd

from smsbench.search.tolerance import OBJECTIVE_TOLERANCE, tolerance

# Without a recorded origin, a large value may be nearly all constant. What is taken to vary is then
# the distance between the instance's bounds, or this if it is more.
_LEAST_UNKNOWN_PART = 1000.0


def tolerances(
    values: pd.Series, origins: pd.Series, share: float = OBJECTIVE_TOLERANCE
) -> pd.Series:
    """How far a number must lie from each value to differ from it."""
    found = [tolerance(*pair, share, share) for pair in zip(values, origins, strict=True)]
    return pd.Series(found, values.index, dtype=float)


def with_objectives(solves: pd.DataFrame) -> pd.DataFrame:
    """Adds three columns that are the same for all rows of an instance, and empty if unknown.

    `sign` is 1 where it is minimised and -1 where maximised, `origin` the recorded origin that is
    nearest to its values, and `best` the best checked solution.
    """

    def over_instance(values: pd.Series, how: Literal["first", "max", "mean", "min"]) -> pd.Series:
        return values.groupby(solves.instance).transform(how)

    distance = (solves.primal_bound.fillna(solves.dual_bound) - solves.objective_origin).abs()
    distance = distance.fillna(np.inf)
    nearest = solves.objective_origin.where(distance == over_instance(distance, "min"))
    bounds = solves[["primal_bound", "dual_bound", "root_bound"]].where(solves.is_sound)
    low, high = over_instance(bounds.min(axis=1), "min"), over_instance(bounds.max(axis=1), "max")
    origin = over_instance(nearest, "first").fillna(low.clip(upper=high - _LEAST_UNKNOWN_PART))

    def exceeds(values: pd.Series, others: pd.Series) -> pd.Series:
        return values - others > tolerances(others, origin)

    solutions = solves.primal_bound.where(solves.is_sound)
    lowest, highest = over_instance(solutions, "min"), over_instance(solutions, "max")
    # Every proved bound lies on one side of every solution, and that side is the sense.
    proved = solves[["dual_bound", "root_bound"]].where(solves.is_sound & ~solves.is_inexact)
    below = exceeds(highest, over_instance(proved.min(axis=1), "min"))
    above = exceeds(over_instance(proved.max(axis=1), "max"), lowest)
    stated = over_instance(solves.sense.map({"min": 1, "max": -1}).astype(float), "mean")
    sign = stated.fillna(below.astype(float) - above.astype(float))
    sign = sign.where(sign.abs() == 1)
    best = lowest.where((sign == 1) | ~exceeds(highest, lowest)).mask(sign == -1, highest)
    return solves.assign(sign=sign, origin=origin, best=best)
