"""How numba code is declared. Import this late: numba takes a third of a second to load."""

import functools
import logging
import os
import shutil
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from smsbench.fingerprint import source_fingerprint

F = TypeVar("F", bound=Callable[..., Any])

INT, FLOAT = numba.int64, numba.float64
INTS, FLOATS, BOOLS = INT[::1], FLOAT[::1], numba.boolean[::1]
INT_TABLE, FLOAT_TABLE, BOOL_TABLE = INT[:, ::1], FLOAT[:, ::1], numba.boolean[:, ::1]

_NO_WAY_IN = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_INLINED = {"forceinline": True, "_nrt": False, **_NO_WAY_IN}


class _Announcer(event.Listener):  # type: ignore[misc]
    """Numba raises this event only for code that is not in its cache."""

    has_spoken = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__ or ""
        if not self.has_spoken and module.startswith("smsbench."):
            self.has_spoken = True
            logging.getLogger(__name__).warning(
                "compiling, for up to a minute; this happens once, and outside the time limit"
            )

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:compile", _Announcer())


@functools.cache
def _cache_folder() -> str:
    """One for exactly this source, as numba notices no change in a function of another file.

    It is empty if no place can be written. The caches of this installation's older code go.
    """
    package = Path(__file__).parent
    installation = f"smsbench-{zlib.crc32(os.fsencode(package)):08x}"
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for place in filter(None, (numba.config.CACHE_DIR, package / "__pycache__", users)):
        folder = Path(place, installation, source_fingerprint())
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            for other in set(folder.parent.iterdir()) - {folder}:
                shutil.rmtree(other, ignore_errors=True)
            return str(folder)
    return ""


def compiled(*signature: str, allocates: bool = True) -> Callable[[F], F]:
    """Compile with a cache on disk: at import with a signature, otherwise at the first call.

    A function that makes no array need not count references to those it is given. For a tuple of
    thirty arrays, the counting costs more than the work.
    """

    def decorate(function: F) -> F:
        # Numba picks a function's cache when it is declared, so the user's own code keeps its own.
        users, numba.config.CACHE_DIR = numba.config.CACHE_DIR, (folder := _cache_folder())
        try:
            return cast(F, numba.njit(*signature, cache=bool(folder), _nrt=allocates)(function))
        finally:
            numba.config.CACHE_DIR = users

    return decorate


def entry(*arguments: Any, allocates: bool = True) -> Callable[[F], F]:
    """`compiled` at import, for these types of arguments."""
    signature: Any = arguments
    return compiled(signature, allocates=allocates)


def helper(function: F) -> F:
    """For what only compiled code calls. The way in from Python takes longest to compile."""
    return cast(F, numba.njit(**_NO_WAY_IN)(function))


def inlined(function: F) -> F:
    """For a helper in a hot loop that makes no array: passing arrays costs more than its work."""
    return cast(F, numba.njit(**_INLINED)(function))


def inlined_sums(function: F) -> F:
    """`inlined`, and its sums may be taken in any order, which allows vector instructions."""
    return cast(F, numba.njit(fastmath={"reassoc"}, **_INLINED)(function))
