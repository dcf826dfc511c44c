"""The rows of the result tables. Field names and order are the columns: add only at the end."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from smsbench.arrays import Floats
from smsbench.files import StrPath
from smsbench.mip import Mip
from smsbench.solvers import Status

if TYPE_CHECKING:
    import pandas as pd


class Verdict(StrEnum):
    OK = "ok"
    INFEASIBLE_SOLUTION = "infeasible_solution"
    WRONG_BOUND = "wrong_bound"
    UNCHECKED = "unchecked"


WRONG_VERDICTS = (Verdict.INFEASIBLE_SOLUTION, Verdict.WRONG_BOUND)


@dataclass(frozen=True, kw_only=True)
class RecognitionRow:
    instance: str
    profile: str
    status: str
    rows: int | None = None
    cols: int | None = None
    nonzeros: int | None = None
    subproblems: int | None = None
    max_jobs: int | None = None
    filtered_subproblems: int | None = None
    filtered_max_jobs: int | None = None
    truncated: bool | None = None
    read_s: float | None = None
    cg_s: float | None = None
    tc_s: float | None = None
    cb_s: float | None = None
    fc_s: float | None = None
    cm_s: float | None = None
    total_s: float | None = None
    error: str | None = None
    optional_machines: int | None = None
    paths: int | None = None
    rectangles: int | None = None
    complete: bool | None = None


@dataclass(frozen=True, kw_only=True)
class CutRow:
    instance: str
    variant: str
    solver: str
    settings: str
    seed: int
    family: str
    generated: int
    added: int
    time_s: float


@dataclass(frozen=True, kw_only=True)
class SolveRow:
    instance: str
    variant: str
    solver: str
    solver_version: str
    settings: str
    seed: int
    threads: int
    time_limit_s: float | None
    status: Status
    primal_bound: float | None = None
    dual_bound: float | None = None
    gap: float | None = None
    root_bound: float | None = None
    nodes: int | None = None
    lp_iterations: int | None = None
    primal_dual_integral: float | None = None
    cuts: int | None = None
    cuts_exact: bool | None = None
    read_s: float | None = None
    recognition_s: float | None = None
    cut_s: float | None = None
    heuristic_s: float | None = None
    solve_s: float | None = None
    total_s: float | None = None
    peak_memory_mb: float | None = None
    verdict: Verdict = Verdict.UNCHECKED
    error: str | None = None
    scope: str = "full"
    machines: int | None = None
    max_jobs: int | None = None
    sense: str | None = None
    problem: str | None = None
    method: str | None = None
    ceilings: int | None = None
    engine: str | None = None
    same_model: bool | None = None
    objective_origin: float | None = None

    @property
    def failed(self) -> bool:
        return self.status is Status.ERROR or self.verdict in WRONG_VERDICTS

    def cut_row(self, family: str, generated: int, added: int, time_s: float) -> CutRow:
        return CutRow(
            instance=self.instance,
            variant=self.variant,
            solver=self.solver,
            settings=self.settings,
            seed=self.seed,
            family=family,
            generated=generated,
            added=added,
            time_s=time_s,
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class SolveResult(SolveRow):
    """A row of solves.csv with its rows of cuts.csv, and the solution if one passed the check."""

    cut_rows: tuple[CutRow, ...] = field(default=(), repr=False)
    remarks: tuple[str, ...] = field(default=(), repr=False)
    solution: Floats | None = field(default=None, repr=False, compare=False)
    values: Mapping[Any, Any] = field(default_factory=dict, repr=False, compare=False)
    model: Mip | None = field(default=None, repr=False, compare=False)

    def schedule_frame(self) -> "pd.DataFrame":
        """The solution as a schedule: a row per task, with `job`, `machine`, `start` and `end`.

        Raises `NoScheduleError` without a solution, or if the model holds no scheduling.
        """
        from smsbench.experiment.timetable.output import as_frame, timetable_of

        table = timetable_of(self)
        return as_frame(table.row_type, table.rows)

    def write_gantt(self, path: StrPath) -> None:
        """Draw the schedule.

        Args:
            path: A file whose name ends in .png, .svg or .pdf.
        """
        from smsbench.experiment.scheduling.chart import require_chart_target
        from smsbench.experiment.timetable.output import draw_timetable, timetable_of

        require_chart_target(path)
        draw_timetable(self, timetable_of(self), path)

    def __repr__(self) -> str:
        from smsbench.experiment.result_text import result_text

        return result_text(self)
