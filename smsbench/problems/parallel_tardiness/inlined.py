"""How the small helpers of hot compiled loops are declared."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def inlined(function: F) -> F:
    """Passing arrays to a call costs more than such a helper's work.

    Its sums may be taken in any order, which lets the compiler use vector instructions.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(F, numba.njit(forceinline=True, fastmath={"reassoc"}, **options)(function))
