"""How this package declares the entry points of compiled code, and their arguments' types."""

from collections.abc import Callable
from typing import Any

import numba

from smsbench.compiled import F, compiled

INT, FLOAT = numba.int64, numba.float64
INTS, FLOATS, BOOLS = INT[::1], FLOAT[::1], numba.boolean[::1]
INT_TABLE, FLOAT_TABLE, BOOL_TABLE = INT[:, ::1], FLOAT[:, ::1], numba.boolean[:, ::1]


def entry(*arguments: Any, allocates: bool = True) -> Callable[[F], F]:
    """Compile for these argument types at import, before any clock runs."""
    signature: Any = arguments
    return compiled(signature, allocates=allocates)
