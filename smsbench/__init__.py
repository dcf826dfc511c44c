"""Find single-machine scheduling problems in mixed integer programs and exploit them.

The calls below load on first use, which keeps `smsbench --help` quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

from smsbench.errors import SmsbenchError

if TYPE_CHECKING:
    from smsbench.api import read, read_results, recognize, schedule, solve, strengthen, write

__version__ = "0.1.0"
__all__ = [
    "SmsbenchError",
    "read",
    "read_results",
    "recognize",
    "schedule",
    "solve",
    "strengthen",
    "write",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(importlib.import_module("smsbench.api"), name)
    raise AttributeError(f"module 'smsbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
