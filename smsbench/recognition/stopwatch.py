"""Time per phase, under one limit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from smsbench.search import Clock


class OutOfTimeError(Exception):
    """The phases together have passed their limit."""


class Stopwatch:
    """Only time inside a phase counts. A phase may be entered many times."""

    def __init__(self, limit: float, should_stop: Callable[[], bool] = lambda: False) -> None:
        self.seconds: dict[str, float] = {}
        self._limit, self._should_stop, self._clock = limit, should_stop, Clock(limit)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        self._clock = Clock(self._limit - sum(self.seconds.values()))
        self.check()
        try:
            yield
        finally:
            self.seconds[name] = self.seconds.get(name, 0.0) + self._clock.seconds

    def check(self) -> None:
        """Called inside a phase, wherever it may stop."""
        if self._clock.is_out or self._should_stop():
            raise OutOfTimeError
