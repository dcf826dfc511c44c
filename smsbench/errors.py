"""Failures that a user can act on. Their text is shown as it is, without a traceback."""

from os import PathLike


class SmsbenchError(Exception):
    """Base class of every expected failure."""


class FileError(SmsbenchError):
    """A file cannot be read or written."""

    def __init__(self, path: str | PathLike[str], cause: str) -> None:
        super().__init__(path, cause)
        self.path = path
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


class ModelError(SmsbenchError, TypeError):
    """An object is no model, or holds what a linear model cannot."""


class OptionError(SmsbenchError, ValueError):
    """An option has a value that smsbench does not know, or clashes with another."""


class SolverError(SmsbenchError):
    """A solver refused the model or stopped without a result."""


class InvalidScheduleError(SmsbenchError):
    """A schedule breaks a rule of its problem."""


class NoScheduleError(SmsbenchError):
    """A schedule was asked for, but there is no solution, or the model holds no scheduling."""


class UnfitMethodError(SmsbenchError):
    """A method cannot take this instance. The text names the cause, and a method that can."""


def describe(error: BaseException) -> str:
    """One line on a failure, expected or not."""
    text = " ".join(str(error).splitlines())
    if isinstance(error, SmsbenchError):
        return text
    if isinstance(error, MemoryError):
        return "out of memory"
    return f"unexpected {type(error).__name__}: {text}"


def describe_for(path: str | PathLike[str], error: BaseException) -> str:
    """The same line, sure to name the file that was being worked on."""
    return describe(error) if isinstance(error, FileError) else f"{path}: {describe(error)}"
