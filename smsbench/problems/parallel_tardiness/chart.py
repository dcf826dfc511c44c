"""The Gantt chart: a lane per machine, with the late jobs set off and the due dates marked."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from smsbench.problems import gantt
from smsbench.problems.parallel_tardiness.slot import DueSlot

_ON_TIME, _LATE = "#56b4e9", "#e69f00"
_MOST_NAMED_LANES = 60
_MOST_LINKED = 200
_DUE_ON_TIME, _DUE_LATE = "#2b7bb0", "#b35900"


def draw_machines(figure: Figure, slots: Sequence[DueSlot]) -> None:
    lanes = max(slot.machine for slot in slots) + 1
    figure.set_size_inches(gantt.WIDTH_INCHES, 1.4 + min(0.9 * lanes, 14))
    axes = figure.subplots()
    gantt.draw_slots(axes, slots, [_LATE if slot.tardiness else _ON_TIME for slot in slots])
    _mark_due_dates(axes, slots)
    if lanes <= _MOST_NAMED_LANES:
        gantt.name_lanes(axes, [f"machine {k}" for k in range(lanes)])
        axes.set_ylim(lanes - 0.25, -0.5)
    else:
        axes.set(ylabel="machine", ylim=(lanes, -1))
    keys = [Patch(color=_ON_TIME, label="on time"), Patch(color=_LATE, label="late")]
    due = Line2D([], [], color="0.3", marker="^", markevery=[0], markersize=4, linewidth=0.6)
    due.set_label("due date, linked to its job's end")
    figure.legend(handles=[*keys, due], loc="outside lower center", ncols=3, numpoints=2)


def _mark_due_dates(axes: Axes, slots: Sequence[DueSlot]) -> None:
    """Below each lane. A due date outside the schedule stands at its edge, and points outwards."""
    first, last = min(slot.start for slot in slots), max(slot.end for slot in slots)
    for slot in slots[:: len(slots) // (10 * _MOST_LINKED) + 1]:
        due, edge = min(max(slot.due, first), last), slot.machine + gantt.BAR_HEIGHT / 2
        axes.plot(
            [due, slot.end],
            [edge + 0.2, edge],
            color=_DUE_LATE if slot.tardiness else _DUE_ON_TIME,
            linewidth=0.6 * (len(slots) <= _MOST_LINKED),
            marker="<" if slot.due < first else ">" if slot.due > last else "^",
            markevery=[0],
            markersize=4,
        )
