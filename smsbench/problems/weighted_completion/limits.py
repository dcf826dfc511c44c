"""What each model can take. Everything here is checked before anything is built."""

import math

from smsbench.errors import UnfitMethodError
from smsbench.problems.weighted_completion.units import Rescaled

MOST_NONZEROS = 10_000_000
MOST_JOB_PERIODS = 5_000_000
MOST_JOBS = {"big-m": 1000, "linear-ordering": 100, "positional": 150}


def _advice(count: int) -> str:
    models = "; the big-m models fit too" if count <= MOST_JOBS["big-m"] else ""
    return f"schedule --method branch-and-bound takes any data{models}"


def require_few_jobs(model: str, count: int) -> None:
    if count > MOST_JOBS[model]:
        raise UnfitMethodError(
            f"{count:,} jobs are too many for the {model} model, which takes "
            f"{MOST_JOBS[model]:,}; {_advice(count)}"
        )


def require_grid(units: Rescaled) -> None:
    """That every start time of every job can be listed."""
    jobs, others = units.jobs, _advice(units.jobs.count)
    if math.isinf(units.periods):
        raise UnfitMethodError(f"a time-indexed model takes times of up to 6 decimals; {others}")
    if not jobs.processing.all():
        raise UnfitMethodError(f"a time-indexed model cannot place a job of length 0; {others}")
    if jobs.count * units.periods > MOST_JOB_PERIODS:
        raise UnfitMethodError(
            f"the horizon is too large for a time-indexed model: {jobs.count:,} jobs times "
            f"{units.periods:,.0f} periods exceed {MOST_JOB_PERIODS:,}; {others}"
        )


def require_full_model(units: Rescaled) -> None:
    """That the time-indexed model can be built with all its columns."""
    require_grid(units)
    p, r = units.jobs.processing, units.jobs.releases
    nonzeros = (units.periods - p - r + 1) @ (p + 1)
    if nonzeros > MOST_NONZEROS:
        raise UnfitMethodError(
            f"the horizon is too large for the full time-indexed model: {units.periods:,.0f} "
            f"periods give {nonzeros:,.0f} nonzeros, over {MOST_NONZEROS:,}; {_advice(len(p))}"
        )
