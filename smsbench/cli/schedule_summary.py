"""What `smsbench schedule` prints."""

import click

from smsbench.cli import output
from smsbench.cli.output import number
from smsbench.cli.reporting import printable
from smsbench.experiment.scheduling.job import OWN_SOLVER, ScheduleResult
from smsbench.experiment.scheduling.wording import headline, shown
from smsbench.experiment.tables import columns_of
from smsbench.problems.contract import Slot
from smsbench.solvers import Status

_STOPS = {
    Status.TIME_LIMIT: "stopped at the time limit",
    Status.NODE_LIMIT: "stopped at the node limit",
    Status.MEMORY_LIMIT: "stopped at the memory limit",
    Status.GAP_LIMIT: "stopped at the gap that was asked for",
}


def echo_result(result: ScheduleResult, slot_type: type[Slot], was_interrupted: bool) -> None:
    if result.slots:
        columns = columns_of(slot_type)
        lines = [[shown(getattr(slot, column)) for column in columns] for slot in result.slots]
        output.echo_table(columns, lines, text_columns=1)
        click.echo()
    if result.scope == "relax" and result.stages:
        lines = [[stage, shown(bound)] for stage, bound in result.stages]
        output.echo_table(["level", "lower bound"], lines, text_columns=1)
        click.echo()
    stop = "interrupted" if was_interrupted else _STOPS.get(result.status)
    summary = f"{result.instance}: {headline(result)}" + (f"; {stop}" if stop else "")
    click.secho(printable(summary), bold=True)
    solver = "" if result.solver == OWN_SOLVER else f" on {result.solver}"
    counts = [(result.nodes, "node"), (result.cuts, "cut")]
    effort = [f"{count} {noun}{'s' * (count != 1)}" for count, noun in counts if count]
    effort.append(f"{number(result.total_s, '.2f')} s")
    click.echo(f"{result.method}{solver}: {', '.join(effort)}")
    for remark in result.remarks:
        click.echo(printable(remark))
