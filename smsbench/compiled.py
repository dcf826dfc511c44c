"""How numba code is declared. Import this late: numba takes a third of a second to load."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_NO_WAY_IN = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_INLINED = {"forceinline": True, "_nrt": False, **_NO_WAY_IN}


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


def helper(function: F) -> F:
    """For what only compiled code calls. The way in from Python takes longest to compile."""
    return cast(F, numba.njit(**_NO_WAY_IN)(function))


def inlined(function: F) -> F:
    """For a helper in a hot loop that makes no array: passing arrays costs more than its work."""
    return cast(F, numba.njit(**_INLINED)(function))


def inlined_sums(function: F) -> F:
    """`inlined`, and its sums may be taken in any order, which allows vector instructions."""
    return cast(F, numba.njit(fastmath={"reassoc"}, **_INLINED)(function))
