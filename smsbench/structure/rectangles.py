"""Items that must not overlap in the plane: ships along a quay, rooms on a floor."""

from dataclasses import dataclass

from smsbench.arrays import Ints
from smsbench.structure.tasks import Tasks


@dataclass(frozen=True, eq=False)
class Rectangles:
    """Item j is task j of each axis. Any two items are disjoint on at least one axis.

    There are two axes, or three for boxes. If the literal `before[axis, i, j]` holds, i ends on
    that axis before j starts; it is FALSE where no single literal says so. An item that may be
    turned has its shortest length on each axis, and its rows are part of the rest.
    """

    axes: tuple[Tasks, ...]
    before: Ints

    def __len__(self) -> int:
        return len(self.axes[0])
