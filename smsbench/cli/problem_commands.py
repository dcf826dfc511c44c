"""Commands that are built from a problem's declarations, when they are first asked for."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

from smsbench import registry
from smsbench.cli.options import combined, was_given
from smsbench.cli.reporting import Group

if TYPE_CHECKING:
    from smsbench.problems.contract import Option

_METAVARS = {"int": "N", "float": "X", "str": "TEXT", "Path": "FILE"}


class ProblemGroup(Group):
    """Has a command per problem. Listing them imports no problem, which keeps --help quick."""

    def __init__(self, *args: Any, build: Callable[[str], click.Command], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._build = build

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(dict.fromkeys([*self.commands, *registry.PROBLEMS]))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands and cmd_name in registry.PROBLEMS:
            return self._build(cmd_name)
        return super().get_command(ctx, cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        names = self.list_commands(ctx)
        if args[0] not in names and not ctx.resilient_parsing:
            ctx.fail(f"unknown problem {args[0]!r}; choose from {', '.join(names)}")
        return super().resolve_command(ctx, args)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = {name: each.get_short_help_str(100) for name, each in self.commands.items()}
        with formatter.section("Problems"):
            formatter.write_dl(list((summaries | registry.PROBLEM_SUMMARIES).items()))


def flags(declared: Iterable["Option"]) -> Callable[[Any], Any]:
    """The values stay text: the option converts them, as it does for a config."""
    return combined(
        *(
            click.option(
                "--" + option.name.replace("_", "-"),
                type=click.Choice(option.choices) if option.choices else str,
                default=None if option.default is None else str(option.default),
                metavar=None if option.choices else _METAVARS[option.kind.__name__],
                help=option.help,
            )
            for option in declared
        )
    )


def take_given(declared: Iterable["Option"], arguments: dict[str, Any]) -> dict[str, Any]:
    """Remove these options from `arguments`, and return those that the user set."""
    taken = {option.name: arguments.pop(option.name) for option in declared}
    return {name: value for name, value in taken.items() if was_given(name)}
