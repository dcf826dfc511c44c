"""The command line. Commands import heavy libraries only when they run."""

import click

from smsbench import __version__, registry
from smsbench.cli.check import check
from smsbench.cli.fetch import fetch
from smsbench.cli.generate import generate
from smsbench.cli.init import init
from smsbench.cli.recognize import recognize
from smsbench.cli.report import report
from smsbench.cli.reporting import Group
from smsbench.cli.run import run
from smsbench.cli.schedule import schedule
from smsbench.cli.solve import solve
from smsbench.cli.strengthen import strengthen


def _echo_versions(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if not asked or context.resilient_parsing:
        return
    from smsbench.errors import describe
    from smsbench.solvers import get_solver

    click.echo(f"smsbench, version {__version__}")
    for name in registry.SOLVERS:
        try:
            click.echo(f"{name} {get_solver(name).version()}")
        except Exception as error:  # this is how people look into a broken installation
            click.echo(f"{name} cannot be loaded: {describe(error)}")
    context.exit()


@click.group(
    cls=Group,
    commands=[recognize, solve, strengthen, schedule, generate, fetch, init, run, report, check],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_echo_versions,
    help="Show the versions of smsbench and its solvers.",
)
def main() -> None:
    """Find the scheduling in a mixed integer program, and use it to solve the program faster."""
