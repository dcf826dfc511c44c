"""How numba code is declared. Import this late: numba takes a third of a second to load."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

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


def compiled(*signature: str, allocates: bool = True) -> Callable[[F], F]:
    """Compile with a cache on disk: at import with a signature, otherwise at the first call.

    A function that makes no array need not count references to those it is given. For a tuple of
    thirty arrays, the counting costs more than the work.
    """

    def decorate(function: F) -> F:
        try:
            return cast(F, numba.njit(*signature, cache=True, _nrt=allocates)(function))
        except RuntimeError:  # no folder is writable for the cache
            return cast(F, numba.njit(*signature, _nrt=allocates)(function))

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
