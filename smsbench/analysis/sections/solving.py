"""The statistics of the trials as tables and figures."""

from collections.abc import Iterator, Sequence
from functools import partial

from smsbench.analysis import figures
from smsbench.analysis.comparison import FEWEST_FOR_CLAIM, Comparison, Contrast
from smsbench.analysis.document import Block, Cell, Figure, Mark, Notice, Section, Table
from smsbench.analysis.sections.instances import instance_table
from smsbench.analysis.sections.paper import paper_tables
from smsbench.analysis.statistics import CONFIDENCE, Estimate, shifted_geometric_mean
from smsbench.analysis.trials import NODE_SHIFT
from smsbench.analysis.wording import NONE, counted, factor, p_value, percent, rounded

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
                line += [_speed_up(contrast.time), _gap(contrast), _claim(contrast)]
            else:
                line += ["", "", ""]
            lines.append(line)
    table = Table(
        name=OVERVIEW,
        title="Each variant against the first of its trial",
        header=["trial", "variant", "solved", "time (s)", "speed-up", "gap closed", "claim"],
        rows=lines,
        text_columns=2,
        note="A trial is one solver, settings, scope and time limit; a variant may name a solver "
        "of its own. Solved counts each seed. Times are shifted geometric means. In brackets: "
        f"{_INTERVALS}. The gap is that at the root node, or of the LP, on n instances.",
    )
    return Section("Overview", [table] if lines else [])


def trial_section(comparison: Comparison) -> Section:
    trial = comparison.trial
    blocks: list[Block] = list(_cautions(comparison))
    if len(trial.paired):
        blocks.append(_summary(comparison))
        if comparison.contrasts:
            blocks += [_contrasts(comparison), _effort(comparison)]
    blocks += paper_tables(comparison)
    if trial.scope == "full":
        if comparison.brackets:
            blocks.append(_brackets(comparison))
        if comparison.contrasts and len(comparison.times):
            blocks += _figures(comparison)
    blocks.append(instance_table(comparison))
    return Section(trial.title, blocks)


def _cautions(comparison: Comparison) -> Iterator[Notice]:
    trial, timed = comparison.trial, len(comparison.times)
    if trial.left_out:
        yield Notice(
            f"Incomplete: the statistics leave out {counted(trial.left_out, 'solve')} whose "
            "instance and seed another variant lacks."
        )
    if untimed := trial.paired.instance.nunique() - timed:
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
        if trial.scope != "full" or (trial.solves.status == "gap_limit").any():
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
            "speed-up": _speed_up(contrast.time),
            "faster": str(contrast.faster),
            "slower": str(contrast.slower),
            "same model": str(contrast.repeats),
            "Wilcoxon p": p_value(contrast.p_value),
        }
        if len(comparison.contrasts) > 1:
            line["Holm p"] = p_value(contrast.adjusted_p)
        line["claim"] = _claim(contrast)
        lines.append(line)
    note = "The ratio of the mean times above. Faster, slower and same model count instances."
    return _table(f"{trial.name}-comparison", f"Against {trial.baseline}", lines, note)


def _effort(comparison: Comparison) -> Table:
    trial, lines = comparison.trial, []
    for variant, contrast in comparison.contrasts.items():
        line: dict[str, Cell | str] = {"variant": trial.label(variant)}
        if trial.scope == "full":
            line["nodes"] = _said(contrast.nodes, "fewer", "more")
            line["integral"] = _said(contrast.integral, "less", "more")
        line["LP gap closed" if trial.scope == "relax" else "root gap closed"] = _gap(contrast)
        lines.append(line)
    note = (
        f"The gap runs from the bound of {trial.baseline} to the best solution in these results; "
        "the mean is over the n instances that have such a gap. A weaker bound gives a negative "
        "share, which is of the variant's own, larger gap."
    )
    return _table(f"{trial.name}-search", f"The search against {trial.baseline}", lines, note)


def _brackets(comparison: Comparison) -> Table:
    trial = comparison.trial
    limit = "no limit" if trial.time_limit_s is None else f"{trial.time_limit_s:g}"
    lines = []
    for from_s, times in comparison.brackets.items():
        means = {
            name: shifted_geometric_mean(times[name], comparison.shift) for name in times.columns
        }
        base = means[trial.baseline]
        solved = trial.paired[trial.paired.instance.isin(times.index)].groupby("variant").is_solved
        for variant, time_s in means.items():
            ratio = _speed_up(Estimate(time_s / base, None, len(times)) if base else None)
            line: dict[str, Cell | str] = {
                "bracket (s)": f"[{from_s:g}, {limit}]",
                "variant": trial.label(variant),
                "instances": str(len(times)),
                "solved": f"{solved.sum()[variant]} of {solved.size()[variant]}",
                "time (s)": rounded(time_s),
                "speed-up": "" if variant == trial.baseline else ratio,
            }
            lines.append(line)
    note = (
        "A bracket holds the instances that some variant solved and on which the slowest variant "
        "took at least its lower end."
    )
    return _table(f"{trial.name}-brackets", "Time brackets", lines, note, text_columns=2)


def _figures(comparison: Comparison) -> list[Figure]:
    trial, times = comparison.trial, comparison.times
    finished = comparison.runs.is_finished.unstack().loc[times.index]
    timings = {
        trial.label(variant): list(map(figures.Timing, times[variant], finished[variant]))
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


def _speed_up(ratio: Estimate | None) -> Cell:
    return _said(ratio, "faster", "slower")


def _said(ratio: Estimate | None, below: str, above: str) -> Cell:
    """A ratio of 0.088 as people say it: 11 times faster. The interval is in the same terms."""
    if ratio is None or ratio.value == 0:
        return Cell(NONE)
    power, word = (-1, below) if ratio.value < 1 else (1, above)
    times = factor(ratio.value**power)
    ends = sorted(end**power for end in ratio.interval or () if end > 0)
    interval = f"[{', '.join(map(factor, ends))}]" if len(ends) == 2 else ""
    return Cell("the same" if times == factor(1) else f"{times} times {word}", aside=interval)


def _gap(contrast: Contrast) -> Cell:
    count = len(contrast.gaps_closed)
    return Cell(percent(contrast.gaps_closed.mean()), aside=f"(n = {count})" if count else "")


def _claim(contrast: Contrast) -> Cell:
    return Cell(contrast.claim, _CLAIM_MARKS.get(contrast.claim))
