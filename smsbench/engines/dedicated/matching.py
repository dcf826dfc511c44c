"""Tell whether a job set is an instance of one of the problems."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from smsbench.arrays import Floats
from smsbench.engines.sequence.reading import Reading
from smsbench.errors import OptionError, UnfitMethodError
from smsbench.problems import common_due_date, parallel_tardiness, weighted_completion
from smsbench.problems.parallel_tardiness.grid import Grid
from smsbench.problems.parallel_tardiness.jobs import Jobs
from smsbench.problems.weighted_completion.instance import size_fault
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL, JobSet

_SAME = 1e-9


@dataclass(frozen=True)
class Match:
    """The problem's time zero is `zero` in the model. Its costs are less by `constant`."""

    problem: str
    instance: Any
    zero: float
    constant: float


def match(reading: Reading) -> Match:
    jobs = reading.jobs
    if not reading.is_exact:
        raise UnfitMethodError("the model has rows or costs beyond its machines and jobs")
    if jobs.setup.size or len(jobs.need) or jobs.peak_weight or np.isfinite(jobs.skip).any():
        raise UnfitMethodError("the model has setups, fixed orders, a makespan or optional jobs")
    first, last = _two_pieces(jobs)
    p, machines = _tidy(jobs.length[0]), len(jobs.length)
    releases, deadlines, dates = first[:, FROM] - p, last[:, UNTIL], last[:, FROM]
    early, late = (
        _tidy(np.where(first[:, FROM] < dates, -first[:, SLOPE], 0.0)),
        _tidy(last[:, SLOPE]),
    )
    constant, zero = reading.constant + float(last[:, COST].sum()), float(releases.min())
    if (early < 0).any() or (late < 0).any():
        raise UnfitMethodError("a job's cost does not have its least value at a due date")
    if early.any():
        due = float(dates[0])
        found = Match("common-due-date", _around_one_date(p, early, late), due - p.sum(), constant)
        fits = machines == 1 and np.ptp(dates) <= _SAME and releases.max() <= found.zero + _SAME
        latest = np.full(len(p), due + p.sum())
    elif machines == 1 and (dates == first[:, FROM]).all():
        instance = weighted_completion.Instance(p, late, _tidy(releases - zero))
        found = Match(
            "weighted-completion", instance, zero, constant - float(late @ (dates - zero))
        )
        fits, latest = size_fault(instance) is None, np.full(len(p), releases.max() + p.sum())
    else:
        shop = parallel_tardiness.Instance.of(p, late, _tidy(dates - zero), machines)
        found = Match("parallel-tardiness", shop, zero, constant)
        fits, latest = np.ptp(releases) <= _SAME, zero + (p.sum() - p) / machines + p
    if not fits or (deadlines < latest - _SAME).any():
        raise UnfitMethodError(
            f"the model is closest to {found.problem}, but its release dates, due dates or "
            "deadlines do not fit that problem"
        )
    if found.problem == "parallel-tardiness":
        _require_grid(found.instance)
    return found


def _require_grid(shop: parallel_tardiness.Instance) -> None:
    try:
        Grid.of(Jobs.of(shop))
    except UnfitMethodError as error:
        raise UnfitMethodError("the lengths have no unit coarse enough for a time grid") from error


def _tidy(values: Floats) -> Floats:
    """Without the noise of subtracting a big M, which would hide the data's unit."""
    short = np.round(values, 6)
    return np.where(abs(values - short) <= _SAME, short, values)


def _two_pieces(jobs: JobSet) -> tuple[Floats, Floats]:
    """Each job's first and last piece, if it has no others and all machines are alike."""
    counts = np.diff(jobs.first_piece).reshape(jobs.length.shape)
    is_even = (counts == counts[0]).all()
    tables = [counts, jobs.length, *([jobs.pieces.reshape(len(counts), -1)] if is_even else [])]
    if not all(np.allclose(table, table[0], rtol=0, atol=_SAME) for table in tables):
        raise UnfitMethodError("the machines are not identical")
    if not np.isin(counts, (1, 2)).all():
        raise UnfitMethodError("a job has no time to run, or its cost has over two linear pieces")
    ends = jobs.first_piece[: len(jobs.skip) + 1]
    first, last = jobs.pieces[ends[:-1]], jobs.pieces[ends[1:] - 1]
    step = last[:, COST] - first[:, COST] - first[:, SLOPE] * (last[:, FROM] - first[:, FROM])
    hole = np.where(counts[0] == 2, last[:, FROM] - first[:, UNTIL], 0.0)
    if (abs(step) > _SAME * (1 + abs(first[:, COST]))).any() or hole.any():
        raise UnfitMethodError("a job's cost has a jump, or its window a gap")
    return first, last


def _around_one_date(p: Floats, early: Floats, late: Floats) -> common_due_date.Instance:
    try:
        return common_due_date.Instance.of(np.array([p, early, late]))
    except OptionError as error:
        raise UnfitMethodError(str(error)) from error
