"""smsbench recognize"""

import json
import textwrap
from collections.abc import Sequence
from contextlib import ExitStack
from typing import TYPE_CHECKING, TextIO

import click

from smsbench.cli import options, output
from smsbench.cli.output import STDOUT, number
from smsbench.cli.reporting import Command, log

if TYPE_CHECKING:
    from smsbench.experiment.recognize_job import Recognized
    from smsbench.experiment.records import RecognitionRow

_MACHINES_SHOWN = 10
_COLUMNS_SHOWN = 4


@click.command(cls=Command)
@options.instances
@options.profile
@options.time_limit("Seconds per instance for the five phases.")
@click.option("--json", "json_path", metavar="FILE", help="Write the structure; - prints it.")
@click.option("--explain", is_flag=True, help="Say which rows did not count, and why.")
@options.csv_output
def recognize(
    sources: tuple[str, ...],
    profile: str,
    time_limit: float,
    json_path: str | None,
    explain: bool,
    output_path: str | None,
) -> None:
    """Find the machines, routes and rectangles in models.

    INSTANCE is an MPS or LP file, a folder of them, or a .test list.
    """
    from smsbench.experiment.instances import find_instances
    from smsbench.experiment.recognize_job import recognize_instance
    from smsbench.experiment.records import RecognitionRow

    if explain and profile != "default":
        raise click.UsageError("--explain goes with the default profile only")
    instances = find_instances(sources)
    output.check_targets([json_path, output_path], [*sources, *(i.path for i in instances)])
    show_table = STDOUT not in (json_path, output_path)
    rows, reports = [], []
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(output.opened(json_path)) if json_path else None
            for position, instance in enumerate(output.with_progress(instances)):
                found = recognize_instance(instance, profile, time_limit)
                rows.append(found.row)
                if found.row.error:
                    log.error("%s", found.row.error)
                reports += _report(found, explain, is_alone=len(instances) == 1)
                if stream:
                    _write_json(stream, found, position == 0, position == len(instances) - 1)
    finally:
        if show_table and rows:
            _echo_rows(rows, profile)
    if reports and (show_table or explain):
        click.echo("\n" * show_table + "\n".join(reports), err=not show_table)
    if show_table and len(rows) == 1:
        _echo_machines(found)
    output.save_csv(output_path, RecognitionRow, rows)
    if any(row.error for row in rows):
        click.get_current_context().exit(1)


def _report(done: "Recognized", explain: bool, is_alone: bool) -> list[str]:
    """The sentence, and the remarks if they are asked for."""
    from smsbench import recognition

    if done.mip is None or done.found is None or done.row.complete is None:
        return []
    if done.found.structure.is_empty and not (explain or is_alone):
        return []
    lines = [f"{done.row.instance}: {done.found.summary}"]
    if explain:
        for remark in recognition.explain(done.mip, done.found.structure):
            heading, reason = str(remark).rsplit("\n", 1)
            lines += [f"  {heading}", textwrap.indent(textwrap.fill(reason.strip(), 92), "    ")]
    elif is_alone and not done.found.complete:
        lines.append("--explain says which rows did not count, and why")
    return lines


def _write_json(stream: TextIO, found: "Recognized", first: bool, last: bool) -> None:
    """Written a machine at a time: all of them together may not fit into memory as JSON."""
    from smsbench.recognition.export import describe_machine, describe_structure

    row = found.row
    facts = {
        key: getattr(row, key) for key in ("instance", "profile", "status", "truncated", "error")
    }
    if found.found is not None and row.complete is not None:
        facts |= {"summary": found.found.summary, "complete": row.complete}
    stream.write('{"format": 1, "instances": [\n' if first else ",\n")
    stream.write(json.dumps(facts).removesuffix("}") + ', "machines": [')
    parts = {}
    if found.mip is not None and found.found is not None:
        mip = found.mip
        for position, machine in enumerate(found.found.machines):
            stream.write(",\n" if position else "\n")
            stream.write(json.dumps(describe_machine(machine, mip.col_names), allow_nan=False))
        if row.complete is not None:
            row_names = (*mip.row_names, *(mip.indicators.names if mip.indicators else ()))
            parts = describe_structure(found.found.structure, mip.col_names, row_names)
    stream.write("]")
    for key, part in parts.items():
        stream.write(f',\n"{key}": {json.dumps(part, allow_nan=False)}')
    stream.write("}\n]}\n" if last else "}")


def _echo_rows(rows: Sequence["RecognitionRow"], profile: str) -> None:
    counts = {"rows": "rows", "cols": "cols"}
    if profile == "thesis":
        counts |= {"subproblems": "subproblems", "max size": "max_jobs"}
    counts |= {"machines": "filtered_subproblems", "max jobs": "filtered_max_jobs"}
    if profile == "default":
        counts |= {"optional": "optional_machines", "paths": "paths", "rectangles": "rectangles"}
    times = {name.upper(): f"{name}_s" for name in ("cg", "tc", "cb", "fc", "cm")}
    times = {"read s": "read_s", **times, "total s": "total_s"}
    lines = [
        [
            row.instance,
            "ok, truncated" if row.status == "ok" and row.truncated else row.status,
            *(number(getattr(row, column), "d") for column in counts.values()),
            *(number(getattr(row, column), ".3f") for column in times.values()),
        ]
        for row in rows
    ]
    output.echo_table(["instance", "status", *counts, *times], lines, text_columns=2)


def _echo_machines(done: "Recognized") -> None:
    if done.mip is None or done.found is None:
        return
    is_described = done.row.complete is not None
    machines, lines = done.found.structure.machines if is_described else done.found.machines, []
    if not machines:
        return
    for position, machine in enumerate(machines[:_MACHINES_SHOWN], start=1):
        names = [done.mip.col_names[column] for column in machine.columns[:_COLUMNS_SHOWN]]
        spans = [
            f"{values.min():g} to {values.max():g}"
            if values.min() < values.max()
            else f"{values[0]:g}"
            for values in (machine.lengths, machine.releases, machine.deadlines)
        ]
        more = " ..." if len(machine) > _COLUMNS_SHOWN else ""
        label = f"{position} (optional)" if machine.has_optional_tasks else str(position)
        lines.append([label, " ".join(names) + more, str(len(machine)), *spans])
    click.echo()
    header = ["machine", "columns", "jobs", "lengths", "releases", "deadlines"]
    output.echo_table(header, lines, text_columns=2)
    if len(machines) > _MACHINES_SHOWN:
        click.echo(f"and {len(machines) - _MACHINES_SHOWN} more; --json lists them all")
