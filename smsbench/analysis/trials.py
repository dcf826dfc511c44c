"""Sort solves into trials, within which variants can be compared like with like."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from operator import contains
from typing import Any

import numpy as np
import pandas as pd

from smsbench.analysis.tables import rows_of

NODE_SHIFT = 100.0
INEXACT = "\N{DAGGER}"
_SCOPE_NAMES = {"full": "full solve", "root": "root node", "relax": "LP relaxation"}
# Config keys that change a search although they leave the model as it is.
_TUNING_KEYS = ("solver_options", "permute", "gap")


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The solves of one solver, settings, scope and limit. The first variant is the baseline.

    A variant that names a solver of its own stands in the trials of the others.

    `solves` holds the seeds that every variant has (`is_paired`); statistics use only these. An
    instance without such a seed keeps its rows, to be shown. `left_out` counts all unpaired rows.
    """

    solver: str
    settings: str
    scope: str
    time_limit_s: float | None
    variants: list[str]
    solves: pd.DataFrame
    left_out: int
    inexact: set[str]

    @property
    def baseline(self) -> str:
        return self.variants[0]

    @property
    def title(self) -> str:
        limit = "no limit" if self.time_limit_s is None else f"{self.time_limit_s:g} s"
        return f"{self.solver}, {self.settings}, {_SCOPE_NAMES[self.scope]}, {limit}"

    @property
    def name(self) -> str:
        limit = "unlimited" if self.time_limit_s is None else f"{self.time_limit_s:g}s"
        return f"{self.solver}-{self.settings}-{self.scope}-{limit}"

    @property
    def paired(self) -> pd.DataFrame:
        return self.solves[self.solves.is_paired]

    def label(self, variant: str) -> str:
        return f"{variant} {INEXACT}" if variant in self.inexact else variant

    def runs(self, shift: float) -> pd.DataFrame:
        """Means over seeds, by instance and variant. A mean is empty if a seed has no value."""
        solves = self.solves.set_index(["instance", "variant"])
        sound = solves.select_dtypes("number").astype(float).where(solves.is_sound, axis=0)
        seeds = solves.groupby(level=[0, 1], sort=False)

        def mean(values: pd.Series) -> pd.Series:
            own = values.groupby(level=[0, 1], sort=False)
            return own.mean().where(own.count() == own.size())

        def shifted_mean(values: pd.Series, shift: float) -> pd.Series:
            own = values.groupby(level=[0, 1], sort=False)
            means = shift * mean((values / shift).apply(np.log1p)).apply(np.expm1)
            return means.clip(own.min(), own.max())  # equal values keep all their digits

        nodes, iterations = mean(sound.nodes), mean(sound.lp_iterations)
        return (
            seeds[["is_paired", "sign", "origin", "best"]]
            .first()
            .assign(
                is_finished=seeds.is_finished.all(),
                is_ever_finished=seeds.is_finished.any(),
                is_sound=seeds.is_sound.all(),
                is_wrong=seeds.is_wrong.any(),
                is_inexact=seeds.is_inexact.any(),
                time_s=shifted_mean(solves.charged_s, shift),
                overhead_s=mean(sound.total_s - sound.solve_s),
                gap=mean(sound.gap),
                integral=shifted_mean(solves.charged_integral, shift),
                nodes=shifted_mean(sound.nodes, NODE_SHIFT),
                primal=mean(sound.primal_bound),
                dual=mean(sound.dual_bound),
                root=mean(sound.bound_at_root),
                iterations=iterations,
                per_node=iterations / nodes.where(nodes > 0),
                ms_per_iteration=1000 * mean(sound.solve_s) / iterations.where(iterations > 0),
            )
        )


def trials_of(solves: pd.DataFrame, variants: Mapping[str, Mapping[str, Any]]) -> list[Trial]:
    """`variants` holds the keys that the config gave each, as far as they are known."""
    tunings = {
        name: json.dumps([keys.get(key) for key in _TUNING_KEYS], sort_keys=True)
        for name, keys in variants.items()
    }
    solves = solves.assign(tuning=solves.variant.map(lambda name: tunings.get(name, "")))
    guests = [name for name, keys in variants.items() if "solver" in keys]
    # The methods of a problem are compared with each other, whichever solvers they use.
    settings = solves.settings.where(solves.problem.isna(), "methods")
    keys = [solves.problem, settings, solves.scope, solves.time_limit_s]
    trials = [
        _trial(solver, str(settings), own)
        for (_, settings, *_), alike in solves.groupby(keys, sort=False, dropna=False)
        for solver, own in _by_solver(alike, guests)
    ]
    return sorted(trials, key=lambda trial: list(_SCOPE_NAMES).index(trial.scope))


def _by_solver(solves: pd.DataFrame, guests: list[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Variants that ran on several solvers give a trial for each. `guests` join them all."""
    is_guest = solves.variant.isin(guests)
    hosts = solves[~is_guest]
    if solves.problem.notna().all():
        yield solves.problem.iloc[0], solves
    elif (hosts.groupby("variant").solver.nunique() <= 1).all():
        yield solves.solver.iloc[0], solves
    else:
        for solver in hosts.solver.unique():
            yield solver, solves[is_guest | (solves.solver == solver)]


def _trial(solver: str, settings: str, solves: pd.DataFrame) -> Trial:
    solves = solves.assign(variant=_distinct_names(solves, solver))
    variants, first = list(solves.variant.unique()), rows_of(solves.head(1))[0]
    is_paired = solves.groupby(["instance", "seed"]).variant.transform("size") == len(variants)
    has_pair = is_paired.groupby(solves.instance).transform("any")
    position = solves.groupby("instance", sort=False).ngroup()
    shown = solves.assign(is_paired=is_paired, position=position)[is_paired == has_pair]
    return Trial(
        solver=solver,
        settings=settings,
        scope=first.scope,
        time_limit_s=first.time_limit_s,
        variants=variants,
        solves=shown.sort_values(["is_paired", "position"], ascending=[False, True]),
        left_out=int((~is_paired).sum()),
        inexact=set(solves.variant[solves.is_inexact]),
    )


def _distinct_names(solves: pd.DataFrame, solver: str) -> list[str]:
    """A variant that ran in several ways counts as several, each with its way in brackets.

    So is its solver given, if that is neither the trial's nor in the variant's name.
    """
    ways = solves[["solver", "settings"]]
    tells = ways.groupby(solves.variant).transform("nunique") > 1
    is_named = np.array(list(map(contains, solves.variant.str.lower(), solves.solver)))
    tells["solver"] |= (solves.solver != solver) & ~is_named & solves.problem.isna()
    ways = ways.where(tells)
    if solves.threads.nunique() > 1:
        ways = ways.assign(threads="threads: " + solves.threads.astype(str))
    details = [", ".join(filter(None, way)) for way in rows_of(ways)]
    return [f"{v} ({d})" if d else v for v, d in zip(solves.variant, details, strict=True)]
