"""smsbench schedule"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smsbench import registry
from smsbench.cli import options, output
from smsbench.cli.output import STDOUT
from smsbench.cli.problem_commands import ProblemGroup, flags, take_given
from smsbench.cli.reporting import INTERRUPTED_STATUS, Command, is_verbose, log

if TYPE_CHECKING:
    from smsbench.experiment.scheduling.instance import Loaded
    from smsbench.experiment.scheduling.job import ScheduleResult
    from smsbench.problems.contract import AnyProblem


class _ScheduleCommand(Command):
    """Its help ends with the problem's methods and their parts."""

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from smsbench.problems.contract import get_problem

        methods = get_problem(str(self.name)).methods
        with formatter.section("Methods"):
            formatter.write_dl([(name, method.summary) for name, method in methods.items()])
        owners: dict[tuple[tuple[str, str], ...], list[str]] = {}
        for name, method in methods.items():
            if method.parts:
                owners.setdefault(tuple(method.parts.items()), []).append(name)
        for parts, names in owners.items():
            with formatter.section(f"Parts of {', '.join(names)}, for --without"):
                formatter.write_dl(parts)


def _command_for(name: str) -> click.Command:
    from smsbench.problems.contract import get_problem

    problem = get_problem(name)
    methods = list(problem.methods)
    decorate = options.combined(
        click.command(name, cls=_ScheduleCommand, help=problem.__doc__),
        click.argument("source", metavar="[FILE]", required=False, callback=options.or_sample),
        flags(problem.options),
        click.option(
            "--method",
            type=click.Choice(methods),
            default=methods[0],
            metavar="M",
            help="See Methods below.",
        ),
        flags(problem.method_options()),
        click.option(
            "--without",
            metavar="PART,...",
            default="",
            show_default=False,
            help="Switch these parts off.",
        ),
        click.option(
            "--solver",
            type=click.Choice(list(registry.SOLVERS)),
            help="For a method that has a choice.",
        ),
        options.settings,
        options.time_limit("Seconds; then the best schedule and a bound are given."),
        options.gap,
        click.option("--root-only", is_flag=True, help="Stop after the root node."),
        click.option("--relax", is_flag=True, help="Give the method's lower bounds only."),
        click.option("--seed", type=int, default=0, metavar="N", help="The method's random seed."),
        click.option("--threads", type=int, default=1, metavar="N", help="Threads for the solver."),
        click.option("--solu", metavar="FILE", help="Check the bounds against these known optima."),
        click.option("--gantt", metavar="FILE", help="Draw the schedule: .png, .svg or .pdf."),
        click.option(
            "--write-schedule", metavar="FILE.csv", help="Write the schedule; - prints it as CSV."
        ),
        options.csv_output,
    )

    def command(**arguments: Any) -> None:
        given = take_given(problem.options, arguments)
        tuning = take_given(problem.method_options(), arguments)
        _schedule(name, given, tuning, **arguments)

    built: Any = decorate(command)
    assert isinstance(built, click.Command)
    return built


schedule = ProblemGroup(
    "schedule",
    build=_command_for,
    help="Solve a scheduling problem with a method made for it.",
    subcommand_metavar="PROBLEM FILE [options]",
)


def _schedule(
    problem_name: str,
    given: dict[str, Any],
    tuning: dict[str, Any],
    *,
    source: str | None,
    solu: str | None,
    gantt: str | None,
    write_schedule: str | None,
    output_path: str | None,
    **choices: Any,
) -> None:
    from smsbench.cli.progress import progress_display
    from smsbench.cli.schedule_summary import echo_result
    from smsbench.experiment.known_results import read_solu
    from smsbench.experiment.records import SolveRow
    from smsbench.experiment.scheduling.chart import require_chart_target
    from smsbench.experiment.scheduling.instance import load_instance
    from smsbench.experiment.scheduling.job import failed_method, load_method, run_method
    from smsbench.experiment.scheduling.request import ScheduleRequest
    from smsbench.experiment.supervised import run_supervised
    from smsbench.experiment.worker import INTERRUPTED, Failure
    from smsbench.problems.contract import get_problem

    problem = get_problem(problem_name)
    if not options.was_given("method"):
        choices["method"] = None
    request = ScheduleRequest.of(problem_name, options=tuning, may_give_way=True, **choices)
    if request.common.relax and (gantt or write_schedule):
        raise click.UsageError("--relax gives bounds, but no schedule to draw or write")
    if gantt is not None:
        require_chart_target(gantt)
    further = [given.get(option.name) for option in problem.options if option.kind is Path]
    inputs = [path for path in (source, solu, *further) if path]
    output.check_targets([output_path, write_schedule, gantt], inputs)
    instance = load_instance(problem_name, None if source is None else Path(source), given)
    known = read_solu(solu).of(instance.name) if solu else None

    def failed(failure: Failure) -> "ScheduleResult":
        return failed_method(instance.name, request, failure, failure.cause_for(instance.name))

    load_method(request)
    call = partial(run_method, instance, request, known, log=is_verbose())
    with progress_display(instance.name) as show:
        result = run_supervised(call, request.common.time_limit, failed, show)
    was_interrupted = result.error == INTERRUPTED
    if result.error:
        (log.error if result.failed else log.warning)("%s", result.error)
    if STDOUT in (output_path, write_schedule):
        for remark in result.remarks:
            log.warning("%s", remark)
    elif result.status != "error":
        echo_result(result, problem.slot_type, was_interrupted)
    output.save_csv(output_path, SolveRow, [result])
    _save_schedule(problem, instance, result, write_schedule, gantt)
    if was_interrupted or result.failed:
        click.get_current_context().exit(INTERRUPTED_STATUS if was_interrupted else 1)


def _save_schedule(
    problem: "AnyProblem",
    instance: "Loaded",
    result: "ScheduleResult",
    table: str | None,
    chart: str | None,
) -> None:
    from smsbench.experiment.scheduling.chart import draw_result

    if result.schedule is None:
        for target in filter(None, (table, chart)):
            log.warning("there is no schedule, so %s is not written", target)
        return
    output.save_csv(table, problem.slot_type, result.slots)
    if chart is not None:
        draw_result(instance, result, chart)
