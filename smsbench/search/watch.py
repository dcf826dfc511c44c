"""Follow a search from outside: report its progress, and stop it when asked."""

import math
import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Self, TypeAlias

from smsbench.search.search import Search
from smsbench.search.status import Snapshot, Status
from smsbench.search.tolerance import varying_part

ProgressCallback: TypeAlias = Callable[[Snapshot], object]

_PULSE_SECONDS = 0.25


class Watch:
    """Inside its `with` block, the search stops at `gap`, on Ctrl-C, and when `progress` returns
    True. That is called for each better solution and each new phase, and a few times a second.

    What `progress` raises also stops the search, and is raised again at the end of the block: a
    solver that is in the middle of a callback must not see it.
    """

    def __init__(
        self, search: Search, gap: float = 0.0, progress: ProgressCallback | None = None
    ) -> None:
        self._search, self._gap, self._progress = search, gap, progress
        self._told: tuple[object, ...] = ()
        self._told_at = -math.inf
        self._telling = threading.Lock()
        self._raised: BaseException | None = None
        self._handles_ctrl_c = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        self.stopped_for: Status | None = None
        self.got_ctrl_c = False

    def __enter__(self) -> Self:
        self._search.on_change = self._on_change
        self._search.clock.watch(self._tell)
        if self._handles_ctrl_c:
            signal.signal(signal.SIGINT, self._on_ctrl_c)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handles_ctrl_c:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        self._search.on_change = None
        self._search.clock.watch(None)
        if self._raised is not None:
            raise self._raised

    def _on_change(self, search: Search) -> None:
        if self._gap > 0 and self._is_within_gap(search):
            self._stop(Status.GAP_LIMIT)
        self._tell()

    def _is_within_gap(self, search: Search) -> bool:
        cost, bound = search.glimpsed
        if not math.isfinite(cost - bound):
            return False
        value, origin = search.scale.value(cost), search.scale.value(search.origin)
        return (cost - bound) * search.scale.unit <= self._gap * varying_part(value, origin)

    def _tell(self) -> None:
        search = self._search
        news = (search.phase, search.cost, search.glimpsed[0], search.clock.is_paused)
        is_due = news != self._told or search.seconds >= self._told_at + _PULSE_SECONDS
        if not is_due or self._progress is None or not self._telling.acquire(blocking=False):
            return
        try:
            self._told, self._told_at = news, search.seconds
            if self._progress(search.snapshot()) is True:
                self._stop(Status.INTERRUPTED)
        except BaseException as error:
            self._raised, self._progress = error, None
            self._stop(Status.INTERRUPTED)
        finally:
            self._telling.release()

    def _on_ctrl_c(self, _number: int, _frame: FrameType | None) -> None:
        # The compiler does not look at the clock, and there is nothing to lose before it ran.
        if self.got_ctrl_c or (self._search.clock.is_paused and self._search.best is None):
            raise KeyboardInterrupt
        self.got_ctrl_c = True
        self._stop(Status.INTERRUPTED)

    def _stop(self, reason: Status) -> None:
        self.stopped_for = self.stopped_for or reason
        self._search.clock.stop()
