"""smsbench generate, for the problems of `smsbench schedule`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smsbench.cli import options, output
from smsbench.cli.problem_commands import flags, take_given
from smsbench.cli.reporting import Command, printable

if TYPE_CHECKING:
    from smsbench.mip import Mip
    from smsbench.problems.contract import AnyProblem


def command_for(name: str) -> click.Command:
    from smsbench.problems.contract import get_problem

    problem = get_problem(name)
    models = [method for method in problem.methods if problem.methods[method].model]
    endings = " or ".join(problem.data_endings)
    decorate = options.combined(
        click.command(name, cls=Command, help=problem.__doc__),
        click.option("--from", "source", metavar="FILE", help="Read the data from this file."),
        flags(problem.options),
        click.option("--method", type=click.Choice(models), default=models[0], help="Whose model."),
        click.option(
            "-o",
            "--output",
            "target",
            required=True,
            metavar="FILE",
            help=f"The model as .mps or .lp, also .gz; or the instance as {endings}.",
        ),
    )

    def command(source: str | None, method: str, target: str, **rest: Any) -> None:
        from smsbench.experiment.scheduling.instance import load_instance

        given = take_given(problem.options, rest)
        further = [given.get(option.name) for option in problem.options if option.kind is Path]
        require_target(problem, target, [source, *further])
        instance = load_instance(name, None if source is None else Path(source), given)
        write_instance(problem, instance.data, method, target)

    built: Any = decorate(command)
    assert isinstance(built, click.Command)
    return built


def is_data_target(problem: "AnyProblem", target: str) -> bool:
    return target.lower().endswith(problem.data_endings)


def require_target(problem: "AnyProblem", target: str, inputs: list[str | None]) -> None:
    from smsbench.mip.writer import require_model_target

    if not is_data_target(problem, target):
        require_model_target(target)
    elif options.was_given("method"):
        raise click.UsageError("--method chooses a model, so the output must be .mps or .lp")
    output.check_targets([target], filter(None, inputs))


def write_instance(problem: "AnyProblem", instance: Any, method: str, target: str) -> None:
    """As data or as the method's model, by the ending of `target`."""
    if is_data_target(problem, target):
        with output.opened(target) as stream:
            problem.write(instance, stream)
        click.echo(printable(f"{target}: written"))
    else:
        write_model(problem.method(method).build_model(instance), target)


def write_model(mip: "Mip", target: str) -> None:
    from smsbench.mip import instance_name, write

    write(replace(mip, name=instance_name(target)), target, constant_as_column=True)
    click.echo(printable(f"{target}: {mip.rows} rows, {mip.cols} columns"))
