"""The statistics of solver benchmarks, on plain sequences of numbers: one number per instance."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from smsbench.arrays import Floats

CONFIDENCE = 0.95
RESAMPLES = 10_000
# Resamples of fewer values show little but their range, so such an interval would mislead.
FEWEST_FOR_INTERVAL = 5


class Estimate(NamedTuple):
    """A statistic of `size` instances with its bootstrap interval, if they are enough for one."""

    value: float
    interval: tuple[float, float] | None
    size: int


def shifted_geometric_mean(values: Collection[float], shift: float) -> float:
    """(prod (v + shift))^(1/n) - shift. The shift keeps tiny values from ruling the mean.

    >>> round(shifted_geometric_mean([1, 7, 31], shift=1), 9)
    7.0
    """
    return float(_unshifted(_logs(values, shift), shift))


def mean_estimate(values: Collection[float], shift: float) -> Estimate:
    """The shifted geometric mean."""
    return _estimate(lambda logs: _unshifted(logs, shift), _logs(values, shift))


def ratio_estimate(
    values: Collection[float], baseline: Collection[float], shift: float
) -> Estimate | None:
    """The ratio of two shifted geometric means, resampled in pairs; None if it divides by 0."""
    if not any(baseline):
        return None

    def ratio(above: Floats, below: Floats) -> Floats:
        return _unshifted(above, shift) / _unshifted(below, shift)

    return _estimate(ratio, _logs(values, shift), _logs(baseline, shift))


def wilcoxon_p(
    values: Collection[float], baseline: Collection[float], shift: float
) -> float | None:
    """The two-sided signed-rank test on log((v + shift) / (b + shift)); None if no pair differs.

    >>> wilcoxon_p([1, 2, 3, 4, 5, 6], [7] * 6, shift=1) == 2 / 2**6
    True
    """
    # Rounded, so that equal ratios share their rank.
    differences = np.round(_logs(values, shift) - _logs(baseline, shift), 12)
    differences = differences[differences != 0]
    return float(stats.wilcoxon(differences).pvalue) if len(differences) else None


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's adjustment, for several tests at once.

    >>> holm([0.04, 0.01, 0.03])
    [0.06, 0.03, 0.06]
    """
    adjusted, floor = list(p_values), 0.0
    for rank, position in enumerate(np.argsort(p_values)):
        floor = adjusted[position] = max(floor, min((len(p_values) - rank) * p_values[position], 1))
    return adjusted


def performance_ratios(times: Sequence[Sequence[float]], floor: float) -> Floats:
    """Dolan and More's ratios. `times` has a line per variant, infinite where it did not solve.

    >>> performance_ratios([[1, 6, np.inf], [2, 2, np.inf]], floor=0.01).tolist()
    [[1.0, 3.0, inf], [2.0, 1.0, inf]]
    """
    table = np.maximum(np.asarray(times, dtype=float), floor)
    best = table.min(axis=0)
    return np.asarray(table / np.where(np.isfinite(best), best, 1.0))


def gap_closed(bound: float, baseline: float, solution: float) -> float:
    """The share of the baseline's gap that `bound` closes.

    A weaker bound gets minus the share of its own gap that the baseline closes. So the figure
    stays within [-1, 1], and one instance with a tiny gap cannot rule a mean.

    >>> gap_closed(175, 100, 200), gap_closed(100, 175, 200)
    (0.75, -0.75)
    """
    gap, baseline_gap = abs(solution - bound), abs(solution - baseline)
    return (baseline_gap - gap) / max(gap, baseline_gap)


def _logs(values: Collection[float], shift: float) -> Floats:
    """log(1 + v / shift), which keeps a mean of zeros at exactly zero."""
    array = np.asarray(values, dtype=float)
    if not (shift > 0 and len(array) and np.isfinite(array).all() and (array >= 0).all()):
        raise ValueError("a shifted geometric mean needs a shift > 0 and finite values >= 0")
    return np.asarray(np.log1p(array / shift))


def _unshifted(logs: Floats, shift: float) -> Floats:
    return np.asarray(shift * np.expm1(logs.mean(axis=-1)))


def _estimate(statistic: Callable[..., Floats], *samples: Floats) -> Estimate:
    """The percentile bootstrap, with a fixed seed so that equal tables give equal reports."""
    value, count = float(statistic(*samples)), len(samples[0])
    if count < FEWEST_FOR_INTERVAL:
        return Estimate(value, None, count)
    picks = np.random.default_rng(0).integers(count, size=(RESAMPLES, count), dtype=np.int32)
    with np.errstate(divide="ignore", invalid="ignore"):
        resampled = statistic(*(sample[picks] for sample in samples))
    if not np.isfinite(resampled).all():
        return Estimate(value, None, count)
    low, high = np.quantile(resampled, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Estimate(value, (float(low), float(high)), count)
