"""Which differences from the baseline are results, and which are noise."""

import pandas as pd

from smsbench.analysis.trials import Trial

# Smaller differences are within the noise of a clock.
NOTABLE_RATIO = 1.1
NOTABLE_SECONDS = 0.05
# What another seed would have done is unknown, so this stands in. See docs/reports.md.
ONE_SEED_RATIO = 2.0


def against_baseline(trial: Trial, runs: pd.DataFrame) -> pd.DataFrame:
    """For each line of `runs`, the baseline's line on its instance; empty if they are no pair."""
    keys = [(instance, trial.baseline) for instance, _ in runs.index]
    return runs.reindex(keys).set_axis(runs.index).where(runs.is_paired, axis=0)


def with_noise(trial: Trial, runs: pd.DataFrame) -> pd.DataFrame:
    """Adds four columns to the trial's runs.

    `is_repeat`: with every seed, the same solver got the same model as for the baseline.
    `is_same_kind`: the same solver and engine ran, so nodes and iterations mean the same.
    `noise`: the factor within which a number does not differ from the baseline's.
    `lead`: 1 if it is faster than the baseline by more than noise, -1 if slower, else 0.
    """
    solves = trial.solves.set_index(["instance", "variant"])
    baselines = trial.paired[trial.paired.variant == trial.baseline]
    base = trial.solves[["instance", "seed"]].merge(baselines, how="left").set_axis(solves.index)
    repeats = _repeats(solves, base) & (trial.solves.variant != trial.baseline).to_numpy()

    def by_run(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(level=[0, 1], sort=False).agg(how)

    of_repeats = _factor(solves.solve_s, base.solve_s)[repeats & solves.is_finished].dropna()
    of_seeds = _factor(by_run(solves.charged_s, "max"), by_run(solves.charged_s, "min"))
    runs = runs.assign(
        is_repeat=by_run(repeats, "all"),
        is_same_kind=by_run(_kind(solves) == _kind(base), "all"),
        spread=of_seeds.where(by_run(solves.seed, "size") > 1, ONE_SEED_RATIO),
    )
    first = against_baseline(trial, runs)
    noise = runs.spread.clip(lower=first.spread).clip(lower=max([NOTABLE_RATIO, *of_repeats]))
    saved = first.time_s - runs.time_s
    differs = (_factor(runs.time_s, first.time_s) > noise) & (saved.abs() > NOTABLE_SECONDS)
    # A repeat cannot gain. It does lose the time spent outside the solver, looking for cuts.
    lost = (runs.overhead_s - first.overhead_s).clip(upper=-saved)
    pays = lost > ((NOTABLE_RATIO - 1) * first.time_s).clip(lower=NOTABLE_SECONDS)
    lead = ((saved > 0) * 2 - 1).where(differs, 0).mask(runs.is_repeat, -1 * pays)
    return runs.assign(noise=noise, lead=lead)


def _repeats(own: pd.DataFrame, base: pd.DataFrame) -> pd.Series:
    """Where `same_model` is not recorded, a search without cuts that took the same path tells."""

    def equal(*columns: str) -> pd.Series:
        return (own[list(columns)] == base[list(columns)]).fillna(False).all(axis=1)

    same_path = equal("status", "nodes", "lp_iterations") & (own.lp_iterations > 0)
    same_path &= (own.cuts.fillna(0) == 0) & (base.cuts.fillna(0) == 0) & own.problem.isna()
    stated = own.same_model & base.same_model.fillna(True)
    same_model = stated.fillna(same_path).fillna(False).astype(bool)
    return same_model & own.is_sound & equal("is_sound", "solver", "settings", "threads", "tuning")


def _kind(solves: pd.DataFrame) -> pd.Series:
    return solves.solver.astype(str) + " " + solves.engine.fillna("mip").astype(str)


def _factor(seconds: pd.Series, others: pd.Series) -> pd.Series:
    """Of the longer time over the shorter. The offset keeps tiny times from giving huge factors."""
    ratio = (seconds + NOTABLE_SECONDS) / (others + NOTABLE_SECONDS)
    return ratio.where(ratio >= 1, 1 / ratio)
