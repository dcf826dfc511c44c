"""The Gantt chart: the machine on top, and below it how long each job waits."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from smsbench.problems import gantt
from smsbench.problems.contract import Slot

_MOST_LANES = 60
_RUNNING = ("#56b4e9", "#9fd3f2")
_WAITING = "#777777"


def draw_schedule(figure: Figure, slots: Sequence[Slot], releases: Sequence[float]) -> None:
    """`releases` are in the order of `slots`. Many jobs get the machine's lane only."""
    shown = slots if len(slots) <= _MOST_LANES else []
    figure.set_size_inches(gantt.WIDTH_INCHES, 1.8 + 0.22 * len(shown))
    axes = figure.subplots()
    first, last = min(releases), max(slot.end for slot in slots)
    margin = 0.01 * (last - first) or 1.0
    axes.set_xlim(first - margin, last + margin)
    colours = [_RUNNING[k % 2] for k in range(len(slots))]
    gantt.draw_slots(axes, slots, colours)
    gantt.name_lanes(axes, ["machine", *(slot.job for slot in shown)])
    if not shown:
        return
    lanes, starts = range(1, len(slots) + 1), [slot.start for slot in slots]
    lengths = [slot.end - slot.start for slot in slots]
    axes.axhline(0.5, color="#cccccc", linewidth=0.6)
    axes.barh(lanes, lengths, gantt.BAR_HEIGHT, starts, color=colours)
    axes.hlines(lanes, releases, starts, color=_WAITING, linewidth=0.8)
    axes.plot(releases, lanes, "|", color=_WAITING)
    key = Line2D([], [], color=_WAITING, linewidth=0.8, marker="|", markevery=[0])
    figure.legend([key], ["released and waiting"], loc="outside lower right", numpoints=2)
