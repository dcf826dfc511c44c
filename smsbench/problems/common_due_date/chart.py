"""The Gantt chart: early and tardy jobs around the due date, above what each job costs."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from smsbench.problems import gantt
from smsbench.problems.contract import Slot

_COLOURS = {"early": "#56b4e9", "on time": "#5fc9a0", "tardy": "#e69f00"}
_MOST_OUTLINED = 300  # the white outlines of more bars would hide them


def draw(figure: Figure, slots: Sequence[Slot], timings: Sequence[str], due_date: float) -> None:
    figure.set_size_inches(gantt.WIDTH_INCHES, 4)
    machine, costs = figure.subplots(2, sharex=True, height_ratios=[1, 2])
    colours = [_COLOURS[timing] for timing in timings]
    gantt.draw_slots(machine, slots, colours)
    gantt.name_lanes(machine, ["machine"])
    machine.set_xlabel("")
    costs.bar(
        [slot.start for slot in slots],
        [slot.cost for slot in slots],
        [slot.end - slot.start for slot in slots],
        align="edge",
        color=colours,
        edgecolor="white",
    )
    costs.set(xlabel="time", ylabel="cost of the job", ylim=(0, None))
    for axes in (machine, costs):
        for bar in axes.patches:
            bar.set_linewidth(0.5 * (len(slots) <= _MOST_OUTLINED))
        line = axes.axvline(due_date, color="black", linestyle="--", linewidth=1)
    line.set_label(f"due date {due_date:.15g}")
    keys = [Patch(color=colour, label=name) for name, colour in _COLOURS.items() if name in timings]
    figure.legend(handles=[*keys, line], loc="outside lower center", ncols=4)
