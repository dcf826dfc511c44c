"""The command line. Commands import heavy libraries only when they run."""

import click

from smsbench import __version__
from smsbench.cli.check import check
from smsbench.cli.fetch import fetch
from smsbench.cli.generate import generate
from smsbench.cli.recognize import recognize
from smsbench.cli.report import report
from smsbench.cli.reporting import Group
from smsbench.cli.run import run
from smsbench.cli.schedule import schedule
from smsbench.cli.solve import solve
from smsbench.cli.strengthen import strengthen


@click.group(
    cls=Group,
    commands=[recognize, solve, strengthen, schedule, generate, fetch, run, report, check],
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
)
@click.version_option(__version__, prog_name="smsbench")
def main() -> None:
    """Find single machines in mixed integer programs, and solve the programs with cuts for them."""
