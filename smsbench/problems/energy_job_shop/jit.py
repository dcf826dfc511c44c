"""How this package declares compiled functions, and the types of their arguments."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from smsbench.recognition.compiled import compiled

F = TypeVar("F", bound=Callable[..., Any])

INT, FLOAT = numba.int64, numba.float64
INTS, FLOATS, BOOLS = INT[::1], FLOAT[::1], numba.boolean[::1]
INT_TABLE, FLOAT_TABLE, BOOL_TABLE = INT[:, ::1], FLOAT[:, ::1], numba.boolean[:, ::1]

_NO_WAY_IN = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def entry(*arguments: Any, allocates: bool = True) -> Callable[[F], F]:
    """Compile for these argument types at import, before any clock runs."""
    signature: Any = arguments
    return compiled(signature, allocates=allocates)


def helper(function: F) -> F:
    """For what only compiled code calls. The way in from Python takes longest to compile."""
    return cast(F, numba.njit(**_NO_WAY_IN)(function))


def inlined(function: F) -> F:
    """A helper in a hot loop that makes no array: passing a shop costs more than its work."""
    return cast(F, numba.njit(forceinline=True, _nrt=False, **_NO_WAY_IN)(function))
