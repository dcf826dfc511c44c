"""smsbench init"""

from pathlib import Path

import click

from smsbench import shipped
from smsbench.cli.reporting import Command, printable


@click.command(cls=Command)
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), default=".")
def init(folder: Path) -> None:
    """Copy the standard configs and samples into a folder, as a start.

    A file that is already there stays as it is.
    """
    new = shipped.copy_to(folder)
    for path in shipped.files():
        click.echo(printable(f"{folder / path}{'' if path in new else ' (already there)'}"))
