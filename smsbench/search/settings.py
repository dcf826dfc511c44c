"""What the user asked of a search."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

NativeOptions: TypeAlias = Mapping[str, bool | int | float | str]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`plain` turns off a solver's presolve, cuts and heuristics.

    `native` holds options under the solver's own names; they are set last. With `log` the solver
    prints its own log to standard output.
    """

    time_limit: float = math.inf
    plain: bool = False
    root_only: bool = False
    seed: int = 0
    threads: int = 1
    native: NativeOptions = field(default_factory=dict)
    log: bool = False
