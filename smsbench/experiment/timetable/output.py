"""A result's schedule as a DataFrame or a chart. pandas and matplotlib load only here."""

from collections.abc import Sequence
from dataclasses import astuple
from functools import partial
from typing import TYPE_CHECKING, Any

from smsbench.errors import NoScheduleError
from smsbench.experiment.records import SolveResult
from smsbench.experiment.tables import columns_of
from smsbench.experiment.timetable.table import Timetable, timetable
from smsbench.files import StrPath

if TYPE_CHECKING:
    import pandas as pd


def timetable_of(result: SolveResult) -> Timetable:
    if result.model is None or result.solution is None:
        raise NoScheduleError(f"{result.instance}: there is no solution ({result.status})")
    table = timetable(result.model, result.solution)
    if not (table.runs or table.areas):
        raise NoScheduleError(f"{result.instance}: no scheduling was recognised in the model")
    return table


def as_frame(row_type: type[Any], rows: Sequence[Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(map(astuple, rows), columns=columns_of(row_type))


def draw_timetable(result: SolveResult, table: Timetable, path: StrPath) -> None:
    from smsbench.experiment.timetable.chart import draw
    from smsbench.problems.gantt import save_chart

    ending = (
        "proved optimal" if (result.status, result.verdict) == ("optimal", "ok") else "feasible"
    )
    title = f"{result.instance}: objective {result.primal_bound:.12g}, {ending}"
    save_chart(partial(draw, table=table), title, path)
