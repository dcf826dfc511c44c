"""Readable tables, CSV and progress bars."""

import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

import click

from smsbench.cli.reporting import printable
from smsbench.files import StrPath, replacing, require_writable

if TYPE_CHECKING:
    from smsbench.cuts.pool import FamilyCount
    from smsbench.experiment.instances import Instance
    from smsbench.experiment.records import CutRow

STDOUT = "-"


def check_targets(targets: Iterable[str | None], inputs: Iterable[StrPath]) -> None:
    """Before any work: each target can be written, and is neither an input nor another target."""
    taken = {os.path.realpath(path): "is also an input" for path in inputs}
    for target in targets:
        if target is None:
            continue
        place = target if target == STDOUT else os.path.realpath(target)
        if place in taken:
            raise click.UsageError(f"the output {printable(target)} {taken[place]}")
        taken[place] = "is named twice"
        if target != STDOUT:
            require_writable(target)


@contextmanager
def opened(target: str) -> Iterator[TextIO]:
    if target == STDOUT:
        if isinstance(sys.stdout, io.TextIOWrapper):  # as in a file, whatever the locale
            sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
        yield sys.stdout
    else:
        with replacing(target) as stream:
            yield stream


def save_csv(target: str | None, row_type: type[Any], rows: Iterable[object]) -> None:
    from smsbench.experiment.tables import write_csv

    if target is not None:
        with opened(target) as stream:
            write_csv(stream, row_type, rows)


def with_progress(instances: Sequence["Instance"]) -> Iterator["Instance"]:
    """A bar on standard error, if that is a terminal and there are several instances."""
    from tqdm import tqdm

    hidden = True if len(instances) < 2 else None
    with tqdm(instances, unit="instance", leave=False, disable=hidden) as bar:
        for instance in bar:
            bar.set_postfix_str(printable(instance.name))
            yield instance


def number(value: float | None, form: str = ".8g") -> str:
    return "-" if value is None else format(value + 0, form)


def value(figure: float | None) -> str:
    """An objective value, with eight digits or up to three decimals, whichever shows more.

    >>> value(1 / 3), value(1_700_000_059.25), value(1e13)
    ('0.33333333', '1700000059.25', '10000000000000')
    """
    whole_digits = len(f"{abs(figure or 0):.0f}")
    return number(figure, f".{min(max(8, whole_digits + 3), 16)}g")


def echo_table(header: Sequence[str], lines: Iterable[Sequence[str]], text_columns: int) -> None:
    """The first `text_columns` columns are aligned left, the numbers after them right."""
    cells = [list(header), *([printable(cell) for cell in line] for line in lines)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    texts = []
    for line in cells:
        aligned = [
            cell.ljust(width) if column < text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(line, widths, strict=True))
        ]
        texts.append("  ".join(aligned).rstrip())
    click.echo("\n".join([click.style(texts[0], bold=True), *texts[1:]]))


def cut_summary(
    machines: int, max_jobs: int | None, counts: Iterable["CutRow | FamilyCount"]
) -> str:
    counts = list(counts)
    if machines == 0 and not any(count.generated for count in counts):
        return "no machine found, so the model is unchanged"
    found = "1 machine of" if machines == 1 else f"{machines} machines of up to"
    rows = [f"{count.added} of {count.generated} {count.family}" for count in counts if count.added]
    added = f"added {', '.join(rows)} rows" if rows else "no cut helps, so the model is unchanged"
    return f"{found} {max_jobs} jobs; {added}" if machines else added
