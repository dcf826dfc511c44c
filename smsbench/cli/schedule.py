"""smsbench schedule"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smsbench import registry
from smsbench.cli import options, output
from smsbench.cli.output import STDOUT
from smsbench.cli.problem_commands import ProblemGroup, flags, take_given
from smsbench.cli.reporting import Command, is_verbose, log

if TYPE_CHECKING:
    from smsbench.experiment.known_results import Known
    from smsbench.experiment.scheduling.instance import Loaded
    from smsbench.experiment.scheduling.job import ScheduleResult
    from smsbench.experiment.scheduling.request import ScheduleRequest
    from smsbench.problems.contract import AnyProblem, Option

_CHART_ENDINGS = (".png", ".svg", ".pdf")
_INTERRUPTED = 130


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


def _method_options(problem: "AnyProblem") -> list["Option"]:
    declared = {each.name: each for method in problem.methods.values() for each in method.options}
    return list(declared.values())


def _command_for(name: str) -> click.Command:
    from smsbench.problems.contract import get_problem

    problem = get_problem(name)
    methods = list(problem.methods)
    decorate = options.combined(
        click.command(name, cls=_ScheduleCommand, help=problem.__doc__),
        click.argument("source", metavar="[FILE]", required=False),
        flags(problem.options),
        click.option(
            "--method", type=click.Choice(methods), default=methods[0], metavar="M", help="Below."
        ),
        flags(_method_options(problem)),
        click.option("--without", metavar="PART,...", default="", help="Switch these parts off."),
        click.option(
            "--solver",
            type=click.Choice(list(registry.SOLVERS)),
            help="For a method that has a choice.",
        ),
        options.settings,
        options.time_limit("Seconds; then the best schedule and a bound are given."),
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
        tuning = take_given(_method_options(problem), arguments)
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
    from smsbench.cli.schedule_summary import echo_result
    from smsbench.experiment.known_results import read_solu
    from smsbench.experiment.records import SolveRow
    from smsbench.experiment.scheduling.instance import load_instance
    from smsbench.experiment.scheduling.request import ScheduleRequest
    from smsbench.problems.contract import get_problem

    problem = get_problem(problem_name)
    request = ScheduleRequest.of(problem_name, options=tuning, **choices)
    if request.common.relax and (gantt or write_schedule):
        raise click.UsageError("--relax gives bounds, but no schedule to draw or write")
    if gantt is not None and Path(gantt).suffix.lower() not in _CHART_ENDINGS:
        raise click.UsageError(f"--gantt takes a name that ends in {', '.join(_CHART_ENDINGS)}")
    further = [given.get(option.name) for option in problem.options if option.kind is Path]
    inputs = [path for path in (source, solu, *further) if path]
    output.check_targets([output_path, write_schedule, gantt], inputs)
    instance = load_instance(problem_name, None if source is None else Path(source), given)
    known = read_solu(solu).of(instance.name) if solu else None

    result, was_interrupted = _run(instance, request, known)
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
        click.get_current_context().exit(_INTERRUPTED if was_interrupted else 1)


def _run(
    instance: "Loaded", request: "ScheduleRequest", known: "Known | None"
) -> tuple["ScheduleResult", bool]:
    """The result, and whether Ctrl-C cut it short."""
    from smsbench.experiment.scheduling.job import (
        ScheduleResult,
        failed_method,
        load_method,
        run_method,
    )
    from smsbench.experiment.worker import Failure, Limits, Worker, kill_time

    load_method(request)
    call = partial(run_method, instance, request, known, log=is_verbose())
    with Worker(call, Limits(seconds=kill_time(request.common.time_limit))) as worker:
        try:
            result = worker.result()
        except KeyboardInterrupt:
            if not isinstance(worker.fallback, ScheduleResult):
                raise
            return replace(worker.fallback, total_s=worker.seconds, error="interrupted"), True
    if isinstance(result, Failure):
        result = failed_method(instance.name, request, result, result.cause_for(instance.name))
    return result, False


def _save_schedule(
    problem: "AnyProblem",
    instance: "Loaded",
    result: "ScheduleResult",
    table: str | None,
    chart: str | None,
) -> None:
    from smsbench.cli.schedule_summary import headline

    if (found := result.schedule) is None:
        for target in filter(None, (table, chart)):
            log.warning("there is no schedule, so %s is not written", target)
        return
    output.save_csv(table, problem.slot_type, result.slots)
    if chart is not None:
        from smsbench.problems.gantt import save_chart

        title = f"{result.instance}: {headline(result)}"
        save_chart(lambda figure: problem.draw(figure, instance.data, found), title, chart)
