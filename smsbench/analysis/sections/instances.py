"""One trial instance by instance, with each variant marked against the baseline."""

from collections import Counter

import pandas as pd

from smsbench.analysis.comparison import Comparison
from smsbench.analysis.document import Cell, Mark, Table
from smsbench.analysis.noise import ONE_SEED_RATIO, against_baseline
from smsbench.analysis.objective import tolerances
from smsbench.analysis.trials import INEXACT, Trial
from smsbench.analysis.wording import amount, bound, percent, rounded

MARKS: dict[float, Mark] = {1: "better", -1: "worse"}
_TITLES = {
    "time_s": "time (s)",
    "per_node": "iterations per node",
    "ms_per_iteration": "ms per iteration",
}
_COLUMNS = {
    "relax": ["root", "time_s", "iterations", "ms_per_iteration"],
    "root": ["primal", "root", "time_s", "iterations", "ms_per_iteration"],
    "full": ["primal", "dual", "root", "time_s", "nodes", "per_node", "ms_per_iteration"],
}
_BOUNDS = ("primal", "dual", "root")


def instance_table(comparison: Comparison) -> Table:
    trial, runs = comparison.trial, comparison.runs
    instances, variants = (runs.index.get_level_values(level) for level in (0, 1))
    by_run = trial.solves.groupby(["instance", "variant"], sort=False)
    titles = _TITLES | {"root": "LP bound" if trial.scope == "relax" else "root bound"}
    columns: dict[str, list[Cell | str]] = {
        "instance": list(instances),
        "variant": list(variants.where(~runs.is_inexact, variants + f" {INEXACT}")),
        "status": list(map(_status, (own for _, own in by_run), runs.is_repeat)),
    }
    for column in _COLUMNS[trial.scope]:
        columns[titles.get(column, column)] = list(marked_cells(comparison, column))
    gaps = {variant: contrast.gaps_closed for variant, contrast in comparison.contrasts.items()}
    if any(map(len, gaps.values())):
        columns["gap closed"] = [
            percent(gaps[variant].get(instance)) if is_paired and variant in gaps else ""
            for instance, variant, is_paired in zip(
                instances, variants, runs.is_paired, strict=True
            )
        ]
    return Table(
        name=f"{trial.name}-instances",
        title="Details per instance",
        header=list(columns),
        rows=list(zip(*columns.values(), strict=True)),
        text_columns=3,
        note=f"Means over seeds; a dash if a seed has no value. {noise_note(trial)} A bound is "
        "marked if it differs by more than the tolerance.",
    )


def noise_note(trial: Trial) -> str:
    has_seeds = trial.solves.seed.nunique() > 1
    noise = "seeds" if has_seeds else f"a factor of {ONE_SEED_RATIO:g} (there is one seed)"
    return f"Bold is better than {trial.baseline} and italic worse, beyond {noise} and repeats."


def marked_cells(comparison: Comparison, column: str) -> list[Cell]:
    """A cell for each line of the comparison's runs."""
    runs = comparison.runs
    baseline = against_baseline(comparison.trial, runs)
    own, base = runs[column], baseline[column]
    if column in _BOUNDS:
        tolerance = tolerances(own, runs.origin)
        texts = list(map(bound, own, tolerance))
        gain = runs.sign * (base - own if column == "primal" else own - base)
        counts = gain.abs() > tolerance
        if column != "primal":
            counts &= ~(runs.is_inexact | baseline.is_inexact.eq(True))
    else:
        is_work = column in ("nodes", "iterations")
        texts, gain = list(map(amount if is_work else rounded, own)), base - own
        counts = (own * runs.noise < base) | (base * runs.noise < own)
        counts &= runs.is_same_kind
        if is_work:  # fewer nodes are no gain in a solve that was cut off
            counts &= runs.is_finished & baseline.is_finished.eq(True)
    leads = runs.lead if column == "time_s" else (gain / gain.abs()).where(counts & ~runs.is_repeat)
    return list(map(Cell, texts, map(MARKS.get, leads)))


def _status(solves: pd.DataFrame, is_repeat: bool) -> Cell:
    counts = Counter(solves.status.mask(solves.is_wrong, solves.verdict))
    words = [f"{count} {word}" if len(counts) > 1 else word for word, count in counts.items()]
    aside = "(same model)" if is_repeat else ""
    return Cell(", ".join(words), None if solves.is_sound.all() else "alarm", aside)
