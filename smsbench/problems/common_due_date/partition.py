"""A partition x has x_j = 1 for an early job and 0 for a tardy one, and stands for a schedule.

Some optimal schedule has no idle time and no job across the due date, and on either side the
jobs with more cost per length lie closer to the due date. So only the partition is to be chosen.
"""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.contract import Schedule

_NEAR_HALF = 1e-6


def ratios(rate: Floats, length: Floats) -> Floats:
    quotients: Floats = np.divide(rate, length, out=np.full(len(rate), np.inf), where=length > 0)
    return quotients


def outwards(rate: Floats, other_rate: Floats, length: Floats) -> Ints:
    """The order on one side, from the due date outwards. Ties follow the other side's order."""
    return np.lexsort((-ratios(other_rate, length), -ratios(rate, length)))


def schedule_of(instance: Instance, x: Floats) -> Schedule:
    p, a, b = instance.processing, instance.earliness, instance.tardiness
    early, tardy = outwards(a, b, p), outwards(b, a, p)
    early, tardy = early[x[early] > 0.5], tardy[x[tardy] <= 0.5]
    offsets = np.zeros(len(p))
    offsets[early] = -np.cumsum(p[early])
    offsets[tardy[1:]] = np.cumsum(p[tardy[:-1]])
    return Schedule.of(np.maximum(instance.due_date + offsets, 0.0))


def best_at_equal_rates(lengths: Floats, earliness: float, tardiness: float) -> Floats:
    """An optimal partition if all jobs have the same two rates.

    The k-th job from the outer end then adds its length to k - 1 earlinesses or k tardinesses.
    The longest jobs take the cheapest of these places.
    """
    n = len(lengths)
    prices = np.concatenate([earliness * np.arange(n), tardiness * np.arange(1, n + 1)])
    x = np.zeros(n)
    x[np.argsort(-lengths, kind="stable")] = np.argsort(prices, kind="stable")[:n] < n
    return x


def rounded(instance: Instance, point: Floats | float = 0.5) -> Floats:
    """The nearest partition. At one half, a job is tardy if its earliness rate is the lower.

    That rule is the paper's. It picks the dearer side, and so is only a start for local search.
    """
    is_half = np.abs(point - 0.5) <= _NEAR_HALF
    return np.where(is_half, instance.earliness >= instance.tardiness, point > 0.5).astype(float)
