"""Sort solves into trials, within which variants can be compared like with like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from smsbench.analysis.solves import Solve, grouped
from smsbench.analysis.statistics import shifted_geometric_mean

NODE_SHIFT = 100.0
INEXACT = "\N{DAGGER}"
_SCOPE_NAMES = {"full": "full solve", "root": "root node", "relax": "LP relaxation"}

Reading = Callable[[Solve], float | None]


@dataclass(frozen=True)
class Runs:
    """One variant on one instance, over its seeds. A mean is None unless every seed has a value."""

    rows: Sequence[Solve]

    @property
    def is_finished(self) -> bool:
        return all(row.is_finished for row in self.rows)

    @property
    def is_inexact(self) -> bool:
        return any(row.is_inexact for row in self.rows)

    def mean(self, read: Reading) -> float | None:
        values = self._sound_values(read)
        return None if values is None else fmean(values)

    def per(self, read: Reading, unit: Reading) -> float | None:
        above, below = self.mean(read), self.mean(unit)
        return above / below if above is not None and below else None

    def time_s(self, shift: float) -> float | None:
        return _shifted_mean(self._values(lambda row: row.charged_s), shift)

    def integral(self, shift: float) -> float | None:
        return _shifted_mean(self._values(lambda row: row.charged_integral), shift)

    def nodes(self) -> float | None:
        return _shifted_mean(self._sound_values(lambda row: row.nodes), NODE_SHIFT)

    def _values(self, read: Reading) -> list[float] | None:
        values = [value for row in self.rows if (value := read(row)) is not None]
        return values if len(values) == len(self.rows) else None

    def _sound_values(self, read: Reading) -> list[float] | None:
        return self._values(read) if all(row.is_sound for row in self.rows) else None


def _shifted_mean(values: list[float] | None, shift: float) -> float | None:
    if values is None:
        return None
    return values[0] if len(set(values)) == 1 else shifted_geometric_mean(values, shift)


@dataclass(frozen=True, kw_only=True)
class Trial:
    """The solves of one solver, settings, scope and limit. The first variant is the baseline.

    `runs` holds, by instance and variant, the seeds that every variant has; statistics use only
    these. `unpaired` holds the instances without such a seed. `left_out` counts all other rows.
    """

    solver: str
    settings: str
    scope: str
    time_limit_s: float | None
    variants: list[str]
    runs: dict[str, dict[str, Runs]]
    unpaired: dict[str, dict[str, Runs]]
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

    def label(self, variant: str) -> str:
        return f"{variant} {INEXACT}" if variant in self.inexact else variant

    def rows(self, variant: str) -> list[Solve]:
        return [row for runs in self.runs.values() for row in runs[variant].rows]

    def measured(self, measure: Callable[[Runs], float | None]) -> dict[str, dict[str, float]]:
        """By instance and variant, for the instances on which every variant has the measure."""
        table = {}
        for instance, runs in self.runs.items():
            values = {name: value for name in runs if (value := measure(runs[name])) is not None}
            if len(values) == len(runs):
                table[instance] = values
        return table


def trials_of(rows: Sequence[Solve]) -> list[Trial]:
    groups = grouped(rows, lambda row: (*_ground(row), row.scope, row.time_limit_s))
    scopes = list(_SCOPE_NAMES)
    return sorted(map(_trial, groups.values()), key=lambda trial: scopes.index(trial.scope))


def _ground(row: Solve) -> tuple[str, str]:
    """The methods of a problem are compared with each other, whichever solvers they use."""
    return (row.problem, "methods") if row.problem else (row.solver, row.settings)


def _trial(rows: list[Solve]) -> Trial:
    threads_differ = len({row.threads for row in rows}) > 1
    setups = {
        variant: [{row.solver for row in own}, {row.settings for row in own}]
        for variant, own in grouped(rows, lambda row: row.variant).items()
    }

    def variant_of(row: Solve) -> str:
        pairs = zip((row.solver, row.settings), setups[row.variant], strict=True)
        details = [own for own, seen in pairs if len(seen) > 1]
        details += [f"threads: {row.threads}"] * threads_differ
        return f"{row.variant} ({', '.join(details)})" if details else row.variant

    variants = list(grouped(rows, variant_of))
    runs, unpaired, used = {}, {}, 0
    for instance, own in grouped(rows, lambda row: row.instance).items():
        by_seed = grouped(own, lambda row: row.seed)
        paired = [row for row in own if len(by_seed[row.seed]) == len(variants)]
        by_variant = {name: Runs(its) for name, its in grouped(paired or own, variant_of).items()}
        if paired:
            runs[instance] = by_variant
        else:
            unpaired[instance] = by_variant
        used += len(paired)
    return Trial(
        solver=_ground(rows[0])[0],
        settings=_ground(rows[0])[1],
        scope=rows[0].scope,
        time_limit_s=rows[0].time_limit_s,
        variants=variants,
        runs=runs,
        unpaired=unpaired,
        left_out=len(rows) - used,
        inexact={variant_of(row) for row in rows if row.is_inexact},
    )
