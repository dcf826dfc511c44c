"""smsbench solve"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from smsbench import registry
from smsbench.cli import options, output
from smsbench.cli.output import STDOUT, number, value
from smsbench.cli.reporting import INTERRUPTED_STATUS, Command, is_verbose, log, printable

if TYPE_CHECKING:
    from smsbench.experiment.records import SolveResult


@click.command(cls=Command)
@options.instances
@click.option(
    "--engine",
    type=click.Choice(registry.ENGINE_CHOICES),
    default="mip",
    help="auto picks the algorithm that suits the model; mip leaves it to the solver.",
)
@click.option("--with-cuts", is_flag=True, help="Add scheduling cuts; --cuts implies this.")
@click.option("--compare", is_flag=True, help="Set the baseline beside the cuts or the engine.")
@options.cut_options
@click.option(
    "--ceilings/--no-ceilings",
    default=True,
    help="With automatic cuts and a makespan, search just above the cuts' bound first.",
)
@click.option("--warm-start", is_flag=True, help="Start from a schedule found by local search.")
@click.option("--solver", type=click.Choice(list(registry.SOLVERS)), default="highs")
@options.settings
@options.solver_options
@options.gap
@options.time_limit("Seconds per solve, recognition and cuts included.")
@click.option("--root-only", is_flag=True, help="Stop after the root node.")
@click.option("--relax", is_flag=True, help="Solve the LP relaxation only.")
@click.option("--seed", type=int, default=0, metavar="N", help="The solver's random seed.")
@click.option("--threads", type=int, default=1, metavar="N", help="Threads for the solver.")
@click.option("--solu", metavar="FILE", help="Check the bounds against these known optima.")
@click.option("--write-solution", metavar="FILE", help="Write the best checked solution.")
@click.option("--write-schedule", metavar="FILE.csv", help="Write it as a schedule, by machine.")
@click.option("--gantt", metavar="FILE", help="Draw that schedule: .png, .svg or .pdf.")
@click.option("--cuts-csv", metavar="FILE.csv", help="Write the number of cuts per family.")
@options.csv_output
def solve(
    sources: tuple[str, ...],
    with_cuts: bool,
    compare: bool,
    cuts: str | None,
    cut_mode: str,
    max_nonzeros: int,
    profile: str,
    solu: str | None,
    write_solution: str | None,
    write_schedule: str | None,
    gantt: str | None,
    cuts_csv: str | None,
    output_path: str | None,
    **solver_choices: Any,
) -> None:
    """Solve models as they stand, with cuts or by an engine, and check the results.

    INSTANCE is an MPS or LP file, a folder of them, or a .test list.
    """
    from smsbench.cli.progress import progress_display
    from smsbench.experiment.instances import find_instances
    from smsbench.experiment.known_results import read_solu
    from smsbench.experiment.records import CutRow, SolveRow
    from smsbench.experiment.requests import SolveRequest, cut_request
    from smsbench.experiment.solve_instance import solve_instance
    from smsbench.experiment.worker import INTERRUPTED

    is_mip = solver_choices["engine"] == "mip"
    if with_cuts and compare and is_mip:
        raise click.UsageError("--compare already solves with cuts; leave out --with-cuts")
    with_cuts = with_cuts or (compare and is_mip)
    wanted_cuts = cut_request(with_cuts, cuts, cut_mode, profile, max_nonzeros)
    request = SolveRequest(cuts=wanted_cuts, **solver_choices)
    baseline = replace(request, cuts=None, warm_start=False, engine="mip")
    requests = [baseline, request] if compare else [request]
    if wanted_cuts is None and any(map(options.was_given, ("cut_mode", "max_nonzeros", "profile"))):
        log.warning("this is a baseline solve; the cut options need --with-cuts or --compare")
    instances = find_instances(sources)
    if write_solution and (len(instances) > 1 or request.relax or write_solution == STDOUT):
        raise click.UsageError("--write-solution takes a file name, one instance and no --relax")
    if (gantt or write_schedule) and (len(instances) > 1 or request.relax):
        raise click.UsageError("--gantt and --write-schedule take one instance and no --relax")
    if gantt is not None:
        from smsbench.experiment.scheduling.chart import require_chart_target

        require_chart_target(gantt)
    inputs = [*sources, *(str(instance.path) for instance in instances), *([solu] if solu else [])]
    output.check_targets([output_path, cuts_csv, write_solution, write_schedule, gantt], inputs)
    known = read_solu(solu) if solu else None

    solve_one = partial(
        solve_instance,
        requests=requests,
        known_results=known,
        solver_log=is_verbose(),
        solution_path=write_solution,
        keep_model=bool(gantt or write_schedule),
        display=progress_display,
    )
    results: list[SolveResult] = []
    try:
        for instance in output.with_progress(instances):
            for result in solve_one(instance):
                if result.error and not (results and results[-1].error == result.error):
                    _report_trouble(result)
                results.append(result)
            if results[-1].error == INTERRUPTED:
                click.get_current_context().exit(INTERRUPTED_STATUS)
    finally:
        if results:
            if STDOUT not in (output_path, cuts_csv, write_schedule):
                _echo_results(results)
            output.save_csv(output_path, SolveRow, results)
            output.save_csv(cuts_csv, CutRow, [row for each in results for row in each.cut_rows])
            if gantt or write_schedule:
                _save_schedule(results, write_schedule, gantt)
    if any(result.failed for result in results):
        click.get_current_context().exit(1)


def _save_schedule(results: list["SolveResult"], csv: str | None, chart: str | None) -> None:
    from smsbench.errors import NoScheduleError
    from smsbench.experiment.solve_instance import best_of
    from smsbench.experiment.timetable.output import draw_timetable, timetable_of

    best = best_of(results) or results[-1]
    try:
        table = timetable_of(best)
    except NoScheduleError as error:
        log.warning("%s, so no schedule is written", error)
        return
    output.save_csv(csv, table.row_type, table.rows)
    if chart is not None:
        draw_timetable(best, table, chart)


def _report_trouble(result: "SolveResult") -> None:
    report = log.error if result.failed else log.warning
    if result.verdict in ("infeasible_solution", "wrong_bound"):
        report("%s, %s: %s", result.instance, result.variant, result.error)
    else:
        report("%s", result.error)


def _echo_results(results: Sequence["SolveResult"]) -> None:
    header = ["instance", "variant", "solver", "status", "verdict"]
    figures = ["primal", "dual", "gap", "root bound", "nodes", "cuts", "total s"]
    lines = [
        [
            result.instance,
            result.variant + (" (inexact)" if result.cuts_exact is False else ""),
            result.solver if result.engine in (None, "mip") else "-",
            result.status,
            result.verdict,
            value(result.primal_bound),
            value(result.dual_bound),
            number(result.gap, ".2%"),
            value(result.root_bound),
            number(result.nodes, "d"),
            number(result.cuts, "d"),
            number(result.total_s, ".2f"),
        ]
        for result in results
    ]
    output.echo_table([*header, *figures], lines, text_columns=len(header))
    notes = [f"{result.instance}: {note}" for result in results for note in _notes(result)]
    if notes:
        click.echo("\n" + "\n".join(map(printable, notes)))


def _notes(result: "SolveResult") -> Iterator[str]:
    yield from result.remarks
    if result.cut_rows and result.engine == "mip":
        yield output.cut_summary(result.machines or 0, result.max_jobs, result.cut_rows)
