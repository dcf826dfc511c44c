"""The Gantt chart: a lane per machine, with the late jobs set off."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from smsbench.problems import gantt
from smsbench.problems.parallel_tardiness.slot import DueSlot

_ON_TIME, _LATE = "#56b4e9", "#e69f00"
_MOST_NAMED_LANES = 60


def draw_machines(figure: Figure, slots: Sequence[DueSlot]) -> None:
    lanes = max(slot.machine for slot in slots) + 1
    figure.set_size_inches(gantt.WIDTH_INCHES, 1.4 + min(0.6 * lanes, 14))
    axes = figure.subplots()
    gantt.draw_slots(axes, slots, [_LATE if slot.tardiness else _ON_TIME for slot in slots])
    if lanes <= _MOST_NAMED_LANES:
        gantt.name_lanes(axes, [f"machine {k}" for k in range(lanes)])
    else:
        axes.set(ylabel="machine", ylim=(lanes, -1))
    keys = [Patch(color=_ON_TIME, label="on time"), Patch(color=_LATE, label="late")]
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
