"""The one place where time is measured."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class _Run:
    """What a clock has in common with all its shares."""

    paused_for: float = 0.0
    paused_at: float | None = None
    is_stopped: bool = False
    on_look: Callable[[], None] | None = None

    def now(self) -> float:
        return (self.paused_at or time.perf_counter()) - self.paused_for


class Clock:
    """The seconds since it was made, under a limit. A step gets a share of its caller's clock.

    >>> whole = Clock(60)
    >>> step = whole.share(0.1)
    >>> step.limit, step.is_out
    (6.0, False)
    >>> whole.stop()
    >>> step.is_out, step.seconds_left
    (True, 0.0)
    """

    def __init__(self, limit: float = math.inf, _run: _Run | None = None) -> None:
        self.limit = limit
        self._run = _run or _Run()
        self._started = self._run.now()

    @property
    def seconds(self) -> float:
        return self._run.now() - self._started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.is_stopped else max(self.limit - self.seconds, 0.0)

    @property
    def is_out(self) -> bool:
        """Whether the time is up or a stop was requested."""
        return self.seconds_left == 0

    @property
    def is_stopped(self) -> bool:
        if self._run.on_look is not None:
            self._run.on_look()
        return self._run.is_stopped

    @property
    def is_paused(self) -> bool:
        return self._run.paused_at is not None

    def stop(self) -> None:
        """Ask the whole run to end, with all its shares. Safe in a signal handler or a thread."""
        self._run.is_stopped = True

    def watch(self, on_look: Callable[[], None] | None) -> None:
        """Call this whenever a step looks at the time left, which gives progress a steady pulse."""
        self._run.on_look = on_look

    def within(self, seconds: float) -> "Clock":
        """A clock that starts now, and ends after `seconds` or with this one."""
        return Clock(max(min(seconds, self.limit - self.seconds), 0.0), self._run)

    def share(self, fraction: float) -> "Clock":
        """`within` a fraction of this clock's whole limit."""
        return self.within(fraction * self.limit)

    def share_of_rest(self, fraction: float) -> "Clock":
        return self.within(fraction * (self.limit - self.seconds))

    @contextmanager
    def paused(self) -> Iterator[None]:
        """No clock of this run counts the block: it loads code, or checks a result."""
        run = self._run
        if run.paused_at is not None:
            yield
            return
        run.paused_at = time.perf_counter()
        try:
            yield
        finally:
            run.paused_for += time.perf_counter() - run.paused_at
            run.paused_at = None
