"""smsbench fetch"""

from pathlib import Path

import click

from smsbench.cli.reporting import Command, printable
from smsbench.miplib import catalog


@click.command(cls=Command)
@click.argument("words", metavar="NAME|SET...", nargs=-1, required=True)
@click.option(
    "--dir",
    "folder",
    type=click.Path(path_type=Path),
    default=catalog.DEFAULT_FOLDER,
    metavar="DIR",
    help="Where the files go.",
)
@click.option("--base-url", default=catalog.BASE_URL, metavar="URL", help="MIPLIB or a mirror.")
def fetch(words: tuple[str, ...], folder: Path, base_url: str) -> None:
    """Download MIPLIB 2017 instances and their known optima.

    SET is benchmark, collection, thesis or thesis-filtered; solu stands for the optima alone.
    Files that are there and whole are skipped.
    """
    from tqdm import tqdm

    from smsbench.miplib.mirror import Arrival, Mirror

    def show(received: int, size: int | None) -> None:
        of_size = f" of {size / 1e6:.1f}" if size else ""
        bar.set_postfix_str(f"{received / 1e6:.1f}{of_size} MB", refresh=False)
        bar.update(0)

    with tqdm(unit="instance", leave=False, disable=None, miniters=0) as bar:
        mirror = Mirror(folder, base_url, show)
        names = mirror.resolve(words)
        bar.reset(len(names))
        for name in names:
            bar.set_description_str(name)
            mirror.get_instance(name)
            bar.update()
        mirror.get_solu()
    counts = ", ".join(f"{mirror.tally[arrival]} {arrival}" for arrival in Arrival)
    click.echo(printable(f"{folder}: {counts}"))
    if mirror.tally[Arrival.FAILED]:
        click.get_current_context().exit(1)
