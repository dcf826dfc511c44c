"""How every command reports trouble: one line on standard error, a traceback only on request."""

import logging
import sys
from typing import Any

import click

from smsbench.errors import OptionError, describe

log = logging.getLogger("smsbench")

INTERRUPTED_STATUS = 130


def printable(text: str) -> str:
    """Text from a file or its name, unable to steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def is_verbose() -> bool:
    return bool(click.get_current_context().meta.get("smsbench.verbose"))


class _StandardError(logging.Handler):
    """Gives a warning once, though each job of a run may raise it."""

    def __init__(self) -> None:
        super().__init__()
        self._warnings: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        from tqdm import tqdm

        text = self.format(record)
        if record.levelno == logging.WARNING:
            if text in self._warnings:
                return
            self._warnings.add(text)
        if record.levelno > logging.DEBUG:
            text = f"{record.levelname.lower()}: {printable(text)}"
        tqdm.write(text, file=sys.stderr)  # keeps clear of a progress bar


def _verbose_option() -> click.Option:
    def remember(context: click.Context, _: click.Parameter, value: bool) -> None:
        if value:
            context.meta["smsbench.verbose"] = True

    return click.Option(
        ["-v", "--verbose"],
        is_flag=True,
        expose_value=False,
        callback=remember,
        help="Show tracebacks and the solver's log.",
    )


class Command(click.Command):
    """Adds --verbose and turns failures into exit statuses: 2 for wrong usage, otherwise 1."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.params.append(_verbose_option())

    def invoke(self, ctx: click.Context) -> Any:
        handler, level = _StandardError(), log.level
        log.addHandler(handler)
        log.setLevel(logging.DEBUG if is_verbose() else logging.WARNING)
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except OptionError as error:
            raise click.UsageError(printable(str(error)), ctx) from error
        except KeyboardInterrupt:
            log.error("interrupted")
            ctx.exit(INTERRUPTED_STATUS)
        except Exception as error:
            log.debug("the command failed", exc_info=True)
            log.error("%s", describe(error))
            ctx.exit(1)
        finally:
            log.removeHandler(handler)
            log.setLevel(level)


class Group(click.Group):
    command_class = Command

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.params.append(_verbose_option())

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)
