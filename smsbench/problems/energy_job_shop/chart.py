"""The Gantt chart: each machine's states, under the curve of prices."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from smsbench.problems import gantt
from smsbench.problems.contract import Schedule
from smsbench.problems.energy_job_shop.checker import State, machine_plans
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.table import task_slots

_COLOURS = {
    State.RAMP_UP: "#00694c",
    State.SETUP: "#8c8c8c",
    State.STANDBY: "#d9d9d9",
    State.RAMP_DOWN: "#9c2f00",
}
_STATE_HEIGHT = 0.4  # lower than a task, so that the jobs stand out
_MOST_JOB_KEYS = 20
_PRICE_INCHES, _LANE_INCHES, _MARGIN_INCHES = 1.5, 0.45, 1.2


def draw(figure: Figure, instance: Instance, schedule: Schedule) -> None:
    machines = len(instance.machines)
    heights = (_PRICE_INCHES, min(_LANE_INCHES * machines + 0.2, 30))
    figure.set_size_inches(gantt.WIDTH_INCHES, sum(heights) + _MARGIN_INCHES)
    prices, lanes = figure.subplots(2, sharex=True, height_ratios=heights)
    prices.stairs(instance.prices, fill=True, color="0.9")
    prices.stairs(instance.prices, baseline=None, color="0.2")
    prices.axhline(0, color="0.6", linewidth=0.5)
    prices.set_ylabel("price")
    lanes.set_xlim(0, instance.horizon)
    lanes.locator_params("x", integer=True)

    for m, plan in enumerate(machine_plans(instance, schedule)):
        spells = [spell for spell in plan if spell.state not in (State.OFF, State.PROCESSING)]
        lanes.broken_barh(
            [(spell.start, spell.end - spell.start) for spell in spells],
            (m - _STATE_HEIGHT / 2, _STATE_HEIGHT),
            facecolors=[_COLOURS[spell.state] for spell in spells],
            edgecolor="white",
            linewidth=0.5,
        )
    slots = task_slots(instance, schedule)
    colours = {job.name: gantt.job_colour(k) for k, job in enumerate(instance.jobs)}
    gantt.draw_slots(lanes, slots, [colours[slot.job] for slot in slots])
    gantt.name_lanes(lanes, [f"machine {m}" for m in range(machines)])
    lanes.set_xlabel("period" + "".join(f", from {time}" for time in instance.times[:1]))
    keys = [Patch(color=colour, label=s.replace("_", "-")) for s, colour in _COLOURS.items()]
    keys.append(Patch(facecolor="white", edgecolor="0.6", label="off"))
    if len(colours) <= _MOST_JOB_KEYS:
        keys += [Patch(color=c, label=f"job {gantt.short_label(n)}") for n, c in colours.items()]
    columns = 10 if max(len(str(key.get_label())) for key in keys) < 11 else 5
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, columnspacing=1.2)
