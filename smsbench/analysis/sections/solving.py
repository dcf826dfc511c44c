"""The statistics of the trials as tables and figures."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from smsbench.analysis import figures
from smsbench.analysis.comparison import FEWEST_FOR_CLAIM, Comparison, Contrast
from smsbench.analysis.document import Block, Cell, Figure, Mark, Notice, Section, Table
from smsbench.analysis.sections.instances import instance_table
from smsbench.analysis.statistics import CONFIDENCE, Estimate
from smsbench.analysis.trials import NODE_SHIFT
from smsbench.analysis.wording import NONE, counted, p_value, percent, rounded

OVERVIEW = "overview"
_CLAIM_MARKS: dict[str, Mark] = {"faster": "better", "slower": "worse"}
_INTERVALS = f"{CONFIDENCE:.0%} bootstrap intervals over instances"

Line = list[Cell | str]


def overview_section(comparisons: Sequence[Comparison]) -> Section:
    lines: list[Line] = []
    for comparison in comparisons:
        trial = comparison.trial
        for variant, summary in comparison.summaries.items():
            solved = NONE if trial.scope == "relax" else f"{summary.solved} of {summary.jobs}"
            time_s = rounded(summary.time_s.value if summary.time_s else None)
            line: Line = [trial.title, trial.label(variant), solved, time_s]
            if contrast := comparison.contrasts.get(variant):
                line += [_estimate(contrast.time), _gap(contrast), _claim(contrast)]
            else:
                line += ["", "", ""]
            lines.append(line)
    table = Table(
        name=OVERVIEW,
        title="Each variant against the first of its trial",
        header=["trial", "variant", "solved", "time (s)", "time ratio", "gap closed", "speed"],
        rows=lines,
        text_columns=2,
        note="A trial is one solver, settings, scope and time limit. Solved counts each seed. "
        "Times are shifted geometric means; a ratio below 1 is faster. In brackets: "
        f"{_INTERVALS}. The gap is that at the root node, or of the LP, on n instances.",
    )
    return Section("Overview", [table] if lines else [])


def trial_section(comparison: Comparison, senses: Mapping[str, bool]) -> Section:
    trial = comparison.trial
    blocks: list[Block] = list(_cautions(comparison))
    if trial.runs:
        blocks.append(_summary(comparison))
        if comparison.contrasts:
            blocks.append(_contrasts(comparison))
    if trial.scope == "full":
        if comparison.brackets:
            blocks.append(_brackets(comparison))
        if comparison.contrasts and comparison.times:
            blocks += _figures(comparison)
    blocks.append(instance_table(comparison, senses))
    return Section(trial.title, blocks)


def _cautions(comparison: Comparison) -> Iterator[Notice]:
    trial, timed = comparison.trial, len(comparison.times)
    if trial.left_out:
        yield Notice(
            f"Incomplete: the statistics leave out {counted(trial.left_out, 'solve')} whose "
            "instance and seed another variant lacks."
        )
    if untimed := len(trial.runs) - timed:
        yield Notice(
            f"The times leave out {counted(untimed, 'instance')} where a solve has no time, or "
            "failed with no time limit to count it at."
        )
    if not comparison.contrasts:
        yield Notice("This trial has one variant, so there is none to compare.", is_serious=False)
    elif timed < FEWEST_FOR_CLAIM:
        yield Notice(
            f"Too few instances for a claim: {timed}, where it takes {FEWEST_FOR_CLAIM}. The "
            "numbers describe these instances only.",
            is_serious=False,
        )


def _summary(comparison: Comparison) -> Table:
    trial = comparison.trial
    lines = []
    for variant, summary in comparison.summaries.items():
        line: dict[str, Cell | str] = {"variant": trial.label(variant), "jobs": str(summary.jobs)}
        if trial.scope != "full":
            line["finished"] = str(summary.finished)
        if trial.scope != "relax":
            line["solved"] = str(summary.solved)
        for title, count in (("failed", summary.failed), ("wrong", summary.wrong)):
            line[title] = Cell(str(count), "alarm" if count else None)
        line["time (s)"] = _estimate(summary.time_s)
        if trial.scope == "full":
            line["nodes"] = _estimate(summary.nodes)
            line["primal-dual integral"] = _estimate(summary.integral)
        lines.append(line)
    first = comparison.summaries[trial.baseline]
    note = (
        f"Shifted geometric means with {_INTERVALS}. Time: {_basis(first.time_s)}, shift "
        f"{comparison.shift:g} s, unfinished solves at the limit."
    )
    if trial.scope == "full":
        note += (
            f" Nodes: {_basis(first.nodes)} that every variant solved with every seed, shift "
            f"{NODE_SHIFT:g}. Integral: {_basis(first.integral)}, shift {comparison.shift:g}."
        )
    return _table(f"{trial.name}-summary", "Summary", lines, note)


def _contrasts(comparison: Comparison) -> Table:
    trial = comparison.trial
    lines = []
    for variant, contrast in comparison.contrasts.items():
        line: dict[str, Cell | str] = {
            "variant": trial.label(variant),
            "time ratio": _estimate(contrast.time),
            "faster": str(contrast.faster),
            "slower": str(contrast.slower),
            "Wilcoxon p": p_value(contrast.p_value),
        }
        if len(comparison.contrasts) > 1:
            line["Holm p"] = p_value(contrast.adjusted_p)
        line["speed"] = _claim(contrast)
        if trial.scope == "full":
            line["node ratio"] = _estimate(contrast.nodes)
            line["integral ratio"] = _estimate(contrast.integral)
        line["LP gap closed" if trial.scope == "relax" else "root gap closed"] = _gap(contrast)
        lines.append(line)
    note = (
        "Ratios of the means above: below 1 is better. Faster and slower count instances. The gap "
        f"runs from the bound of {trial.baseline} to the best solution in these results; the mean "
        "is over the n instances that have such a gap. A weaker bound gives a negative share, "
        "which is of the variant's own, larger gap."
    )
    return _table(f"{trial.name}-comparison", f"Against {trial.baseline}", lines, note)


def _brackets(comparison: Comparison) -> Table:
    trial = comparison.trial
    limit = "no limit" if trial.time_limit_s is None else f"{trial.time_limit_s:g}"
    lines = []
    for bracket in comparison.brackets:
        base = bracket.time_s[trial.baseline]
        for variant, time_s in bracket.time_s.items():
            rows = [row for name in bracket.instances for row in trial.runs[name][variant].rows]
            ratio = rounded(time_s / base if base else None)
            line: dict[str, Cell | str] = {
                "bracket (s)": f"[{bracket.from_s:g}, {limit}]",
                "variant": trial.label(variant),
                "instances": str(len(bracket.instances)),
                "solved": f"{sum(row.is_solved for row in rows)} of {len(rows)}",
                "time (s)": rounded(time_s),
                "time ratio": "" if variant == trial.baseline else ratio,
            }
            lines.append(line)
    note = (
        "A bracket holds the instances that some variant solved and on which the slowest variant "
        "took at least its lower end."
    )
    return _table(f"{trial.name}-brackets", "Time brackets", lines, note, text_columns=2)


def _figures(comparison: Comparison) -> list[Figure]:
    trial = comparison.trial
    timings = {
        trial.label(variant): [
            figures.Timing(times[variant], trial.runs[instance][variant].is_finished)
            for instance, times in comparison.times.items()
        ]
        for variant in trial.variants
    }
    shortest = f"Times are rounded up to at least {figures.SHORTEST_S:g} s."
    return [
        figures.figure(
            f"{trial.name}-profile",
            "Performance profile",
            f"Higher is better. An instance is solved if every seed solved it. {shortest}",
            partial(figures.draw_profile, timings),
        ),
        figures.figure(
            f"{trial.name}-scatter",
            f"Time against {trial.baseline}",
            f"One point per instance; a cross if either side left a seed unsolved. {shortest}",
            partial(figures.draw_scatter, timings),
        ),
    ]


def _table(
    name: str, title: str, lines: list[dict[str, Cell | str]], note: str, text_columns: int = 1
) -> Table:
    rows = [list(line.values()) for line in lines]
    return Table(
        name=name,
        title=title,
        header=list(lines[0]),
        rows=rows,
        text_columns=text_columns,
        note=note,
    )


def _basis(estimate: Estimate | None) -> str:
    return counted(estimate.size if estimate else 0, "instance")


def _estimate(estimate: Estimate | None) -> Cell:
    if estimate is None:
        return Cell(NONE)
    interval = f"[{', '.join(map(rounded, estimate.interval))}]" if estimate.interval else ""
    return Cell(rounded(estimate.value), aside=interval)


def _gap(contrast: Contrast) -> Cell:
    count = len(contrast.gaps_closed)
    return Cell(percent(contrast.mean_gap_closed), aside=f"(n = {count})" if count else "")


def _claim(contrast: Contrast) -> Cell:
    return Cell(contrast.claim, _CLAIM_MARKS.get(contrast.claim))
