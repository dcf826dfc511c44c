"""A search's progress on standard error: one live line on a terminal, else a line now and then."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

from tqdm import tqdm

from smsbench.cli.output import number, value
from smsbench.cli.reporting import is_verbose, printable
from smsbench.search import Snapshot

_REDRAW_SECONDS = 0.1
# In a log, the wait for the next line doubles from the first of these to the second.
_LOG_SECONDS = (5.0, 60.0)


@contextmanager
def progress_display(title: str) -> Iterator[Callable[[Snapshot], None]]:
    if sys.stderr.isatty() and not is_verbose():
        with tqdm(bar_format="{desc}", leave=False, dynamic_ncols=True) as line:
            yield _LiveLine(title, line)
    else:
        yield _LogLines(title)


def described(title: str, now: Snapshot) -> str:
    """
    >>> described("shop", Snapshot("cuts", 1.26, 120.0, 90.0, 0.25))
    'shop: cuts, 1.3 s, solution 120, bound 90, gap 25.00%'
    """
    figures = f"solution {value(now.primal_bound)}, bound {value(now.dual_bound)}"
    gap = number(now.gap, ".2%")
    return printable(f"{title}: {now.phase}, {now.seconds:.1f} s, {figures}, gap {gap}")


class _LiveLine:
    def __init__(self, title: str, line: "tqdm[NoReturn]") -> None:
        self._title, self._line = title, line
        self._drawn = ("", 0.0)

    def __call__(self, now: Snapshot) -> None:
        phase, seconds = self._drawn
        if now.phase != phase or now.seconds >= seconds + _REDRAW_SECONDS:
            self._drawn = (now.phase, now.seconds)
            self._line.set_description_str(described(self._title, now))


class _LogLines:
    def __init__(self, title: str) -> None:
        self._title, self._due = title, _LOG_SECONDS[0]

    def __call__(self, now: Snapshot) -> None:
        if now.seconds >= self._due:
            self._due = now.seconds + min(now.seconds, _LOG_SECONDS[1])
            tqdm.write(described(self._title, now), file=sys.stderr)
