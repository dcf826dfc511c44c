"""The statistics of one trial: each variant alone, against the baseline, and by time bracket."""

import math
from dataclasses import dataclass

import pandas as pd

from smsbench.analysis import statistics
from smsbench.analysis.noise import with_noise
from smsbench.analysis.objective import tolerances
from smsbench.analysis.statistics import Estimate
from smsbench.analysis.trials import NODE_SHIFT, Trial

FEWEST_FOR_CLAIM = 10
SIGNIFICANCE = 0.05
BRACKETS = (0, 1, 10, 100, 1000)


@dataclass(frozen=True, kw_only=True)
class Summary:
    jobs: int
    finished: int
    solved: int
    failed: int
    wrong: int
    time_s: Estimate | None
    nodes: Estimate | None
    integral: Estimate | None


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """A variant against the baseline. Ratios are the variant's mean over the baseline's."""

    time: Estimate | None
    nodes: Estimate | None
    integral: Estimate | None
    faster: int
    slower: int
    repeats: int
    p_value: float | None
    adjusted_p: float | None
    gaps_closed: pd.Series

    @property
    def claim(self) -> str:
        """The test and the interval must agree."""
        if self.time and self.repeats == self.time.size and not self.slower:
            return "same model"
        if self.time is None or self.time.size < FEWEST_FOR_CLAIM or self.time.interval is None:
            return "too few instances"
        low, high = self.time.interval
        if self.adjusted_p is None or self.adjusted_p >= SIGNIFICANCE or low <= 1 <= high:
            return "no clear difference"
        return "faster" if high < 1 else "slower"


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`runs` is that of the trial. `times` has a line per instance and a column per variant.

    A bracket holds the `times` of the instances that some variant solved, and on which the slowest
    took at least its key.
    """

    trial: Trial
    shift: float
    runs: pd.DataFrame
    times: pd.DataFrame
    summaries: dict[str, Summary]
    contrasts: dict[str, Contrast]
    brackets: dict[int, pd.DataFrame]


def compare(trial: Trial, shift: float) -> Comparison:
    runs = with_noise(trial, trial.runs(shift))
    base, others = trial.baseline, trial.variants[1:]

    def by_variant(values: pd.Series) -> pd.DataFrame:
        """In the order of names, so that the order of a table's rows does not move an interval."""
        return values[runs.is_paired].unstack().reindex(columns=trial.variants).sort_index()

    times, integrals = by_variant(runs.time_s).dropna(), by_variant(runs.integral).dropna()
    # A solve that was cut off has few nodes for being slow, so only finished ones are compared.
    nodes = by_variant(runs.nodes.where(runs.is_finished)).dropna()
    summaries = {}
    for variant in trial.variants:
        own = trial.paired[trial.paired.variant == variant]
        summaries[variant] = Summary(
            jobs=len(own),
            finished=own.is_finished.sum(),
            solved=own.is_solved.sum(),
            failed=(~own.is_sound & ~own.is_wrong).sum(),
            wrong=own.is_wrong.sum(),
            time_s=_mean(times[variant], shift),
            nodes=_mean(nodes[variant], NODE_SHIFT),
            integral=_mean(integrals[variant], shift),
        )

    p_values = [
        statistics.wilcoxon_p(times[variant], times[base], shift) if len(times) else None
        for variant in others
    ]
    adjusted = statistics.holm([1.0 if p is None else p for p in p_values])
    roots, facts = by_variant(runs.root), runs.groupby("instance")[["best", "origin"]].first()
    leads, repeats = (by_variant(each).loc[times.index] for each in (runs.lead, runs.is_repeat))
    contrasts = {
        variant: Contrast(
            time=statistics.ratio_estimate(times[variant], times[base], shift),
            nodes=statistics.ratio_estimate(nodes[variant], nodes[base], NODE_SHIFT),
            integral=statistics.ratio_estimate(integrals[variant], integrals[base], shift),
            faster=(leads[variant] > 0).sum(),
            slower=(leads[variant] < 0).sum(),
            repeats=repeats[variant].sum(),
            p_value=p_value,
            adjusted_p=None if p_value is None else adjusted_p,
            gaps_closed=_gaps_closed(facts.assign(own=roots[variant], base=roots[base])),
        )
        for variant, p_value, adjusted_p in zip(others, p_values, adjusted, strict=True)
    }
    return Comparison(
        trial=trial,
        shift=shift,
        runs=runs,
        times=times,
        summaries=summaries,
        contrasts=contrasts,
        brackets=_brackets(trial, times),
    )


def _mean(values: pd.Series, shift: float) -> Estimate | None:
    return statistics.mean_estimate(values, shift) if len(values) else None


def _gaps_closed(bounds: pd.DataFrame) -> pd.Series:
    """By instance, where there are both bounds, a solution, and a gap between them."""
    widest = bounds[["own", "base"]].sub(bounds.best, axis=0).abs().max(axis=1, skipna=False)
    bounds = bounds[widest > tolerances(bounds.best, bounds.origin)]
    shares = map(statistics.gap_closed, bounds.own, bounds.base, bounds.best)
    return pd.Series(list(shares), bounds.index, dtype=float)


def _brackets(trial: Trial, times: pd.DataFrame) -> dict[int, pd.DataFrame]:
    """Chosen by all variants alike: a choice by the baseline's time would favour the others."""
    times = times[times.index.isin(trial.paired.instance[trial.paired.is_solved])]
    slowest, limit = times.max(axis=1), trial.time_limit_s or math.inf
    return {s: times[slowest >= s] for s in BRACKETS if s < limit and s <= slowest.max()}
