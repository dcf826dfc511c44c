"""Tasks that successor binaries link up: "j comes directly after i"."""

from dataclasses import dataclass

from smsbench.arrays import Floats, Ints
from smsbench.structure.tasks import Tasks

DEPOT = -1
"""The tail of an arc that begins a path, and the head of one that ends it."""

NO_LITERAL = -1
"""The literal of a depot arc for which the model has no binary. Never evaluate it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Paths:
    """At every feasible point, each task has one chosen arc in and one out, and there is no cycle.

    So the tasks lie on paths from the depot to the depot, at least `fewest` and at most `most`. An
    idle task is a path of its own. One path is a machine: if `most` is 1, the tasks are disjoint.

    Arc k leads from task `tail[k]` to task `head[k]`, and is chosen if `literal[k]` holds. Then the
    head's *column* is `gap[k]` or more after the tail's. The depot is at time zero, and the gap of
    a depot arc is -inf unless it says something. Gaps bind neighbours only, and need not obey the
    triangle inequality. A task's length is its least gap to another, or from another if its column
    is a completion time. The arcs' costs are those of their literals in `Costs.linear`.

    With `vehicles` above 1, the arcs of a path share one `vehicle[k]`, each vehicle makes at most
    one path, and two tasks may be joined by several arcs. Otherwise `vehicle` is zero throughout.

    `is_exact` says that any such set of paths satisfies the model's degree rows, which then have
    the role DEGREE. If not, those rows are part of the rest.
    """

    tasks: Tasks
    tail: Ints
    head: Ints
    literal: Ints
    gap: Floats
    vehicle: Ints
    vehicles: int
    fewest: int
    most: int
    is_exact: bool

    def __len__(self) -> int:
        return len(self.tasks)
