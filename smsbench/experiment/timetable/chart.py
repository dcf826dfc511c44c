"""A timetable as a Gantt chart, with rectangles as a plan."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from smsbench.experiment.timetable.table import Area, Run, Timetable
from smsbench.problems import gantt

_MOST_LANES, _MOST_PLANS = 60, 4
_LANE_INCHES, _PLAN_INCHES, _MARGIN_INCHES = 0.55, 4.5, 1.0
_INDEX = re.compile(r"[^\W\d]*?[\[(_](.+?)[\])]?|[^\W\d]+(\d.*)")


def draw(figure: Figure, table: Timetable) -> None:
    lanes = max((run.machine + 1 for run in table.runs), default=0)
    plans = [list(areas) for _, areas in groupby(table.areas, lambda area: area.machine)]
    heights = [min(_LANE_INCHES * lanes, 16)] * bool(lanes) + [_PLAN_INCHES] * len(plans)
    heights = heights[: _MOST_PLANS + bool(lanes)]
    figure.set_size_inches(gantt.WIDTH_INCHES, sum(heights) + _MARGIN_INCHES)
    panels = list(figure.subplots(len(heights), squeeze=False, height_ratios=heights).flat)
    if len(plans) > _MOST_PLANS:
        panels[-1].set_title(f"the first {_MOST_PLANS} of {len(plans)} plans", size=9)
    if lanes:
        _draw_runs(panels.pop(0), table.runs, table.chains, lanes)
    for axes, areas in zip(panels, plans, strict=False):
        _draw_plan(axes, areas)


def _draw_runs(axes: Axes, runs: Sequence[Run], chains: Sequence[int], lanes: int) -> None:
    """The operations of a job share a colour."""
    shown = [run for run in runs if run.machine < _MOST_LANES]
    jobs = np.unique(chains, return_inverse=True)[1][: len(shown)]
    boxes = [gantt.bar(run.start, run.end, run.machine) for run in shown]
    names = [_names(run.job) for run in shown]
    gantt.draw_boxes(axes, boxes, [gantt.job_colour(job) for job in jobs], names)
    gantt.name_lanes(axes, [f"machine {k}" for k in range(min(lanes, _MOST_LANES))])
    rest = f" (the first {_MOST_LANES} of {lanes} machines)" * (lanes > _MOST_LANES)
    axes.set_xlabel(f"time{rest}")


def _draw_plan(axes: Axes, areas: Sequence[Area]) -> None:
    boxes = [gantt.Box(a.start, a.y_start or 0.0, a.end, a.y_end or 0.0) for a in areas]
    colours = [gantt.job_colour(k) for k in range(len(areas))]
    gantt.draw_boxes(axes, boxes, colours, [_names(area.job) for area in areas])
    across, up = areas[0].job, areas[0].y_column or ""
    axes.set(xlabel=f"{gantt.short_label(across)}, ...", ylabel=f"{gantt.short_label(up)}, ...")


def _names(column: str) -> list[str]:
    """Where the column's name does not fit, its index may.

    >>> _names("start[saw,2]"), _names("s_3_1")[1], _names("C12")[1]
    (['start[saw,2]', 'saw,2'], '3_1', '12')
    """
    index = _INDEX.fullmatch(column)
    return [column, index[1] or index[2]] if index else [column]
