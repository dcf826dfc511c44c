"""smsbench strengthen"""

import click

from smsbench.cli import options, output
from smsbench.cli.reporting import Command, printable


@click.command(cls=Command)
@click.argument("source", metavar="IN", callback=options.or_sample)
@click.argument("target", metavar="OUT")
@options.cut_options
@options.time_limit("Seconds for recognition and cuts.")
def strengthen(
    source: str,
    target: str,
    cuts: str | None,
    cut_mode: str,
    max_nonzeros: int,
    profile: str,
    time_limit: float,
) -> None:
    """Write a model with its cuts, for any solver.

    OUT ends in .mps, .lp, .mps.gz or .lp.gz. Columns and rows keep their names and order; each
    cut is a new row named sms_FAMILY_NUMBER.
    """
    from smsbench.engines.plan import CutRequest
    from smsbench.engines.strengthening import strengthen_model
    from smsbench.experiment.requests import require_model_mode
    from smsbench.mip import read, write
    from smsbench.mip.writer import require_model_target

    request = CutRequest.of(cuts, cut_mode, profile, max_nonzeros)
    require_model_mode(request)
    require_model_target(target)
    step = strengthen_model(read(source), request, time_limit)
    write(step.strengthened.mip, target)
    machines = step.recognition.machines
    largest = max(map(len, machines), default=None)
    summary = output.cut_summary(len(machines), largest, step.strengthened.counts)
    click.echo(printable(f"{target}: {summary}"))
