"""smsbench generate"""

import functools
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smsbench.cli.generate_problem import (
    command_for,
    is_data_target,
    require_target,
    write_instance,
    write_model,
)
from smsbench.cli.options import combined, was_given
from smsbench.cli.problem_commands import ProblemGroup

if TYPE_CHECKING:
    from smsbench.mip import Mip
    from smsbench.problems.big_m import Style
    from smsbench.problems.sequencing import Sequencing
    from smsbench.problems.weighted_completion import Instance

    SequencingFor = Callable[..., Sequencing]

_BIG_M_METHODS = ("big-m", "big-m-cuts")
_STYLE_OPTIONS = ("variables", "binaries", "form")


@click.group(cls=ProblemGroup, build=command_for, subcommand_metavar="FAMILY [options] -o FILE")
def generate() -> None:
    """Write a scheduling problem as a mixed integer program."""


def _count(name: str, default: int, text: str, least: int = 1) -> Callable[[Any], Any]:
    kind = click.IntRange(min=least, max=10**6 if name in ("--jobs", "--machines") else 10**9)
    return click.option(name, type=kind, default=default, metavar="N", help=text)


def _share(name: str, default: float, text: str, most: float = 1) -> Callable[[Any], Any]:
    def a_number(_context: click.Context, _parameter: click.Parameter, value: float) -> float:
        if math.isnan(value):
            raise click.BadParameter("must be a number")
        return value

    kind = click.FloatRange(0, most)
    return click.option(name, type=kind, default=default, callback=a_number, metavar="X", help=text)


def _source(library: str) -> Callable[[Any], Any]:
    return click.option("--from", "source", metavar="FILE", help=f"Read the data from {library}.")


def _flag(parameter: str) -> str:
    return "--" + parameter.replace("_", "-")


def _refuse_with_file(*parameters: str) -> None:
    for parameter in filter(was_given, parameters):
        raise click.UsageError(f"{_flag(parameter)} is for random data and does not go with --from")


_setups = _count("--setups", 0, "The longest sequence-dependent setup.", least=0)
_big_m_choices = combined(
    _share("--precedences", 0.0, "The share of job pairs with a fixed order."),
    click.option(
        "--variables",
        type=click.Choice(["start", "completion"]),
        default="start",
        help="What the time columns hold.",
    ),
    click.option(
        "--form",
        type=click.Choice(["big-m", "hull", "successor"]),
        default="big-m",
        help="How tasks are kept apart: a big-M row per pair and order; the convex hull of "
        "each pair's two orders; or a binary for each task's direct successor.",
    ),
    click.option("--binaries", type=click.IntRange(1, 2), default=1, help="Binaries per pair."),
    click.option("--seed", type=click.IntRange(min=0), default=0, metavar="N"),
)


def _output(text: str) -> Callable[[Any], Any]:
    return click.option("-o", "--output", required=True, metavar="FILE", help=text)


def _take_style(arguments: dict[str, Any]) -> "Style":
    from smsbench.problems.big_m import Style

    style = Style(**{name: arguments.pop(name) for name in _STYLE_OPTIONS})
    if was_given("binaries") and style.form != "big-m":
        raise click.UsageError(f"--binaries does not go with --form {style.form}")
    return style


def _writes_model(build: Callable[..., "Mip"]) -> Callable[..., None]:
    """Give a family the common options. `build` gets them as a style and a sequencing per size."""

    @functools.wraps(build)
    def command(output: str, precedences: float, setups: int = 0, **rest: Any) -> None:
        from smsbench.mip.writer import require_model_target
        from smsbench.problems.sequencing import random_sequencing

        def sequencing(jobs: int, machines: int = 1) -> "Sequencing":
            style.require_size(jobs, machines)
            return random_sequencing(jobs, precedences, setups, rest["seed"])

        style = _take_style(rest)
        require_model_target(output)
        if rest.get("source") is None:
            style.require_size(rest["jobs"], rest.get("machines", 1))
            if was_given("index"):
                raise click.UsageError("--index needs --from")
        write_model(build(style, sequencing, **rest), output)

    return combined(_big_m_choices, _output("A .mps or .lp file, also .gz."))(command)


@generate.command("weighted-completion")
@_count("--jobs", 10, "The number of jobs.")
@_count("--max-length", 20, "The longest processing time.")
@_share("--release-spread", 0.5, "The latest release date, as a share of the workload.", most=100)
@_source("a job table")
@click.option(
    "--method",
    type=click.Choice([*_BIG_M_METHODS, "linear-ordering", "positional", "time-indexed"]),
    default="big-m",
    help="Whose model. The next six options are for big-m and big-m-cuts.",
)
@_share("--negative-weights", 0.0, "The share of jobs that gain from ending late.")
@_setups
@_big_m_choices
@_output("The model as .mps or .lp, also .gz; or the job table as .csv.")
def _weighted_completion(
    source: str | None, method: str, output: str, seed: int, **rest: Any
) -> None:
    """One machine, release dates, weighted completion times."""
    from smsbench.problems import weighted_completion
    from smsbench.problems.contract import get_problem

    problem = get_problem("weighted-completion")
    style = _take_style(rest)
    choices = {name: rest.pop(name) for name in ("precedences", "setups", "negative_weights")}
    is_big_m = method in _BIG_M_METHODS and not is_data_target(problem, output)
    for name in () if is_big_m else filter(was_given, [*_STYLE_OPTIONS, *choices]):
        other = "a job table" if is_data_target(problem, output) else f"--method {method}"
        raise click.UsageError(f"{_flag(name)} is for big-M models and does not go with {other}")
    require_target(problem, output, [source])
    if source is None:
        instance = weighted_completion.generate(seed=seed, **rest)
    else:
        _refuse_with_file(*rest)
        instance = problem.load(Path(source), {})
    if is_big_m:
        write_model(_completion_big_m(instance, method, style, seed, **choices), output)
    else:
        write_instance(problem, instance, method, output)


def _completion_big_m(
    instance: "Instance",
    method: str,
    style: "Style",
    seed: int,
    precedences: float,
    setups: int,
    negative_weights: float,
) -> "Mip":
    from smsbench.problems.sequencing import random_sequencing, random_signs
    from smsbench.problems.weighted_completion import big_m

    style.require_size(instance.count)
    signs = random_signs(instance.count, negative_weights, seed)
    sequencing = random_sequencing(instance.count, precedences, setups, seed)
    mip = big_m(replace(instance, weights=signs * instance.weights), style, sequencing)
    if method == "big-m":
        return mip
    from smsbench.problems.weighted_completion.big_m_cuts import with_cuts

    return with_cuts(mip)


@generate.command("weighted-tardiness")
@_count("--jobs", 10, "The number of jobs; with --from, needed unless the name is like wt40.txt.")
@_count("--max-length", 100, "The longest processing time.")
@_share("--tardiness", 0.6, "The tardiness factor: higher gives earlier due dates.")
@_share("--due-range", 0.6, "The spread of the due dates, as a share of the workload.")
@_source("an OR-Library wt file")
@_count("--index", 1, "Which instance of the file, from 1.")
@_setups
@_writes_model
def _weighted_tardiness(
    style: "Style", sequencing: "SequencingFor", source: str | None, index: int, **data: Any
) -> "Mip":
    """One machine, due dates, weighted tardiness."""
    from smsbench.problems import weighted_tardiness

    if source is not None:
        _refuse_with_file("max_length", "tardiness", "due_range")
        jobs = data["jobs"] if was_given("jobs") else None
        instance = weighted_tardiness.read_orlib(source, index, jobs)
    else:
        instance = weighted_tardiness.generate(**data)
    return weighted_tardiness.big_m(instance, style, sequencing(len(instance.processing)))


_shop_size = combined(
    _count("--jobs", 6, "The number of jobs."),
    _count("--machines", 4, "The number of machines."),
    _count("--max-length", 99, "The longest processing time."),
)


@generate.command("job-shop")
@_shop_size
@_source("a JSPLIB, OR-Library or Taillard file")
@click.option(
    "--index", type=click.IntRange(min=1), metavar="N", help="Which instance of the file."
)
@_setups
@_writes_model
def _job_shop(
    style: "Style", sequencing: "SequencingFor", source: str | None, index: int | None, **data: Any
) -> "Mip":
    """Jobs with their own routes over the machines; makespan."""
    from smsbench.problems import job_shop

    if source is not None:
        _refuse_with_file("jobs", "machines", "max_length")
    instance = job_shop.generate(**data) if source is None else job_shop.read_jsplib(source, index)
    return job_shop.big_m(instance, style, sequencing(*instance.processing.shape))


@generate.command("flow-shop")
@_shop_size
@_setups
@_writes_model
def _flow_shop(style: "Style", sequencing: "SequencingFor", **data: Any) -> "Mip":
    """Jobs that pass all machines in one order; makespan."""
    from smsbench.problems import flow_shop

    return flow_shop.big_m(flow_shop.generate(**data), style, sequencing(data["jobs"]))


@generate.command("open-shop")
@_shop_size
@_setups
@_writes_model
def _open_shop(style: "Style", sequencing: "SequencingFor", **data: Any) -> "Mip":
    """Jobs that visit all machines in any order; makespan."""
    from smsbench.problems import open_shop

    return open_shop.big_m(open_shop.generate(**data), style, sequencing(data["jobs"]))


@generate.command("flexible-job-shop")
@_shop_size
@_count("--alternatives", 3, "The most machines that an operation can choose from.")
@_source("an .fjs file")
@_setups
@_writes_model
def _flexible_job_shop(
    style: "Style", sequencing: "SequencingFor", source: str | None, **data: Any
) -> "Mip":
    """A job shop whose operations choose their machine; makespan."""
    from smsbench.problems import flexible_shop

    if source is None:
        style.require_size(data["machines"], data["jobs"])
        instance = flexible_shop.generate(**data)
    else:
        _refuse_with_file("jobs", "machines", "max_length", "alternatives")
        instance = flexible_shop.read_fjs(source)
    return flexible_shop.big_m(instance, style, sequencing(len(instance.releases)))


@generate.command("parallel-machines")
@_count("--jobs", 10, "The number of jobs.")
@_count("--machines", 3, "The number of machines.")
@_count("--max-length", 99, "The longest processing time.")
@click.option("--identical", is_flag=True, help="A job takes equally long on every machine.")
@click.option(
    "--objective",
    type=click.Choice(["makespan", "completion", "tardiness"]),
    default="makespan",
    help="The last two are weighted sums.",
)
@_share("--release-spread", 0.0, "The latest release date, as a share of a load.", most=100)
@_setups
@_writes_model
def _parallel_machines(style: "Style", sequencing: "SequencingFor", **data: Any) -> "Mip":
    """Jobs that each run on one machine of their choice."""
    from smsbench.problems import flexible_shop

    instance = flexible_shop.generate_parallel(**data)
    return flexible_shop.big_m(instance, style, sequencing(data["jobs"]))


@generate.command("aircraft-landing")
@_count("--jobs", 10, "The number of planes.")
@_source("an OR-Library airland file")
@_writes_model
def _aircraft_landing(
    style: "Style", sequencing: "SequencingFor", source: str | None, jobs: int, seed: int
) -> "Mip":
    """Landings on one runway; cost of missed target times."""
    from smsbench.problems import aircraft_landing

    if source is None:
        instance = aircraft_landing.generate(jobs, seed)
    else:
        _refuse_with_file("jobs")
        instance = aircraft_landing.read_orlib(source)
    return aircraft_landing.big_m(instance, style, sequencing(len(instance.target)).precedences)
