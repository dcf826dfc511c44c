"""One line per instance and one column per variant: the table for a paper."""

from collections.abc import Iterator

from smsbench.analysis.comparison import Comparison
from smsbench.analysis.document import Cell, Table
from smsbench.analysis.sections.instances import MARKS, marked_cells, noise_note
from smsbench.analysis.tables import Row, rows_of
from smsbench.analysis.wording import NONE, factor, rounded

TIMES = "\N{MULTIPLICATION SIGN}"
# What an upright page holds beside the names, at the size of a footnote.
_MOST_COLUMNS = {"full": 6, "root": 4, "relax": 4}


def paper_tables(comparison: Comparison) -> Iterator[Table]:
    """Many variants take several tables, each with the baseline."""
    trial = comparison.trial
    others, room = trial.variants[1:], _MOST_COLUMNS[trial.scope] - 1
    build = _times if trial.scope == "full" else _bounds
    for start in range(0, max(len(others), 1), room):
        part = f"-{start // room + 1}" if start else ""
        variants = [trial.baseline, *others[start : start + room]]
        yield build(comparison, variants, f"{trial.name}-paper{part}")


def _times(comparison: Comparison, variants: list[str], name: str) -> Table:
    trial, runs = comparison.trial, comparison.runs
    has_speed_ups = 2 * len(variants) - 1 <= _MOST_COLUMNS["full"]
    run_of = dict(zip(runs.index, rows_of(runs), strict=True))
    instances = runs.index.unique("instance")
    columns: list[list[Cell | str]] = [["instance", *instances, "solved", "mean"]]
    for variant in variants:
        own = [run_of.get((instance, variant)) for instance in instances]
        summary = comparison.summaries[variant]
        mean = rounded(summary.time_s.value if summary.time_s else None)
        cells = [_time(run, says_repeat=not has_speed_ups) for run in own]
        columns.append([trial.label(variant), *cells, f"{summary.solved}/{summary.jobs}", mean])
        if has_speed_ups and (contrast := comparison.contrasts.get(variant)):
            bases = [run_of.get((instance, trial.baseline)) for instance in instances]
            overall = _ratio(contrast.time.value) if contrast.time else NONE
            columns.append(["speed-up", *map(_speed_up, own, bases), "", overall])
    note = (
        "Seconds, as shifted geometric means over seeds and, in the last line, over instances. In "
        "brackets: the gap left, where no seed finished. A star: only some seeds finished. "
        "Unfinished solves count at the time limit. "
    )
    if runs.is_repeat.any():
        said = "Same model" if has_speed_ups else "An equals sign means same model"
        note += f"{said}: the solver got what it got for {trial.baseline}. "
    return _table(name, "Time per instance", columns, note + noise_note(trial), footer_lines=2)


def _bounds(comparison: Comparison, variants: list[str], name: str) -> Table:
    trial, runs = comparison.trial, comparison.runs
    cells = dict(zip(runs.index, marked_cells(comparison, "root"), strict=True))
    instances = runs.index.unique("instance")
    columns: list[list[Cell | str]] = [["instance", *instances]]
    for variant in variants:
        columns.append([trial.label(variant), *(cells.get((i, variant), NONE) for i in instances)])
    title = f"{'LP' if trial.scope == 'relax' else 'Root'} bound per instance"
    note = f"Means over seeds. Bold is tighter than {trial.baseline}, italic weaker."
    return _table(name, title, columns, note)


def _table(
    name: str, title: str, columns: list[list[Cell | str]], note: str, footer_lines: int = 0
) -> Table:
    header, *rows = zip(*columns, strict=True)
    return Table(
        name=name,
        title=title,
        header=list(map(str, header)),
        rows=rows,
        note=note,
        footer_lines=footer_lines,
        fits_page=True,
    )


def _time(run: Row | None, says_repeat: bool) -> Cell:
    if run is None:
        return Cell(NONE)
    if run.is_wrong or not run.is_sound:
        return Cell("wrong" if run.is_wrong else "failed", "alarm")
    if run.is_ever_finished:
        text = rounded(run.time_s, 2 if (run.time_s or 0) < 1 else 3) + "*" * (not run.is_finished)
    else:
        text = "(open)" if run.gap is None else f"({factor(100 * run.gap)}%)"
    return Cell(f"= {text}" if says_repeat and run.is_repeat else text, MARKS.get(run.lead))


def _speed_up(run: Row | None, base: Row | None) -> Cell:
    if run is None or base is None or not (run.is_paired and run.time_s and base.time_s):
        return Cell(NONE)
    if run.is_repeat:
        return Cell("same model")
    if not (run.is_finished or base.is_finished):
        return Cell(NONE)
    ratio = run.time_s / base.time_s
    # The side that was cut off would have taken longer still.
    at_least = not (base.is_finished if ratio < 1 else run.is_finished)
    return Cell("> " * at_least + _ratio(ratio), MARKS.get(run.lead))


def _ratio(ratio: float) -> str:
    if ratio <= 0:
        return NONE
    times = factor(max(ratio, 1 / ratio))
    return f"{times}{TIMES}" + " slower" * (ratio > 1 and times != factor(1))
