"""Options that several commands share."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import click

from smsbench import registry, shipped

F = TypeVar("F", bound=Callable[..., Any])


def combined(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """One decorator for several options, which keep their order in --help."""

    def decorate(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def was_given(parameter: str) -> bool:
    source = click.get_current_context().get_parameter_source(parameter)
    return source is click.core.ParameterSource.COMMANDLINE


def time_limit(help_text: str) -> Callable[[F], F]:
    def positive(_context: click.Context, _parameter: click.Parameter, seconds: float) -> float:
        if not seconds > 0:
            raise click.BadParameter("must be a positive number of seconds")
        return seconds

    return click.option(
        "--time-limit",
        type=float,
        default=registry.DEFAULT_TIME_LIMIT,
        callback=positive,
        metavar="S",
        help=help_text,
    )


def _typed_pairs(
    _context: click.Context, _parameter: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, bool | int | float | str]:
    options = {}
    for key, equals, text in (pair.partition("=") for pair in pairs):
        if not (key.strip() and equals):
            raise click.BadParameter(f"write KEY=VALUE, not {key + equals + text!r}")
        options[key.strip()] = _typed(text.strip())
    return options


def _typed(text: str) -> bool | int | float | str:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"true": True, "false": False}.get(text.lower(), text)


solver_options = click.option(
    "--solver-option",
    "solver_options",
    multiple=True,
    callback=_typed_pairs,
    metavar="KEY=VALUE",
    help="An option under the solver's own name. Repeat it for more.",
)
gap = click.option(
    "--gap",
    type=float,
    default=0.0,
    metavar="G",
    help="Stop when the solution is within this fraction of the bound, such as 0.01.",
)


def or_sample(_: click.Context, __: click.Parameter, given: Any) -> Any:
    """For an argument of paths: one that is not there may name a shipped sample."""
    if isinstance(given, tuple):
        return tuple(or_sample(_, __, each) for each in given)
    return given and str(shipped.find(given, "instances") or given)


instances = click.argument(
    "sources", metavar="INSTANCE...", nargs=-1, required=True, callback=or_sample
)
csv_output = click.option(
    "-o",
    "--output",
    "output_path",
    metavar="FILE.csv",
    help="Write the rows as CSV; - prints them instead.",
)
settings = click.option(
    "--settings",
    type=click.Choice(registry.SETTINGS),
    default="default",
    help="plain turns off the solver's own presolve, cuts and heuristics.",
)
profile = click.option(
    "--profile",
    type=click.Choice(registry.PROFILES),
    default="default",
    help="How machines are recognised; thesis reproduces the published counts.",
)
cut_options = combined(
    click.option(
        "--cuts",
        metavar="FAMILY,...",
        help=f"Only these families: {', '.join(registry.CUT_FAMILIES)}. Without it, all but "
        "dominance, which can remove the optimum.",
    ),
    click.option(
        "--cut-mode",
        type=click.Choice(registry.CUT_MODES),
        default="auto",
        help="static adds all rows; root those that the LP needs; tree goes on in SCIP's search; "
        "auto chooses, and adds nothing where nothing is gained.",
    ),
    click.option(
        "--max-nonzeros",
        type=click.IntRange(min=0),
        default=registry.DEFAULT_MAX_NONZEROS,
        metavar="N",
        help="The most nonzeros that cuts may add.",
    ),
    profile,
)
