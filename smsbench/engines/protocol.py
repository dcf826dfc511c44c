"""What an engine offers. A new one is a module beside this and a line in `registry.ENGINES`."""

from typing import Protocol

from smsbench.search import Clock, Search, Status

# What an engine may hold in tables of its own. At this size it gives way with `memory_limit`.
MEMORY_BUDGET_MB = 2000


class Engine(Protocol):
    """`Engine(mip, structure)` is cheap, and raises `UnfitMethodError` with the reason if the
    model is not for it. The model minimises and has no constant.

    Importing an engine's module loads neither compiled code nor OR-Tools, so that asking whether it
    fits costs nothing.
    """

    def load(self) -> None:
        """Compile or import all that `run` needs. No clock is running."""
        ...

    def run(self, search: Search, clock: Clock) -> Status:
        """Report full points and bounds to the search until it is proved or `clock` is out.

        Returns why it ended; `infeasible` only with a proof. It may be called again, and other
        engines may have improved the search in between.
        """
        ...
