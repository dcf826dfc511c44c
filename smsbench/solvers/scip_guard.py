"""SCIP turns an exception in a callback into "unspecified error". This keeps it."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


class Guard:
    def __init__(self, model: Any) -> None:
        self._model = model
        self.error: BaseException | None = None

    def call(self, callback: Callable[[], T], otherwise: T) -> T:
        """After an exception the solve is stopped, and every callback answers `otherwise`."""
        if self.error is not None:
            return otherwise
        try:
            return callback()
        except BaseException as error:
            self.error = error
            self._model.interruptSolve()
            return otherwise

    def raise_kept(self) -> None:
        if self.error is not None:
            raise self.error
