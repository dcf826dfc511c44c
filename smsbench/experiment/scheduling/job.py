"""Run a method, and turn its search into a checked row."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from smsbench import __version__
from smsbench.errors import InvalidScheduleError, NoScheduleError, UnfitMethodError
from smsbench.experiment.job import Job, blank_result, failed_row
from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveResult
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.experiment.worker import Failure
from smsbench.files import StrPath
from smsbench.problems.contract import Schedule, Slot, get_problem
from smsbench.problems.contract.options import with_defaults
from smsbench.search import Search, Status
from smsbench.search.watch import ProgressCallback
from smsbench.solvers import get_solver
from smsbench.solvers.capabilities import warn_of_limits

if TYPE_CHECKING:
    import pandas as pd

OWN_SOLVER = "smsbench"
# Schedules are priced exactly, so only an LP's noise may lift a bound above one.
_BOUND_NOISE = 1e-6


@dataclass(frozen=True, kw_only=True, repr=False)
class ScheduleResult(SolveResult):
    """A row of solves.csv with the checked schedule and the bounds by stage."""

    slots: tuple[Slot, ...] = field(default=(), repr=False)
    schedule: Schedule | None = field(default=None, repr=False, compare=False)
    stages: tuple[tuple[str, float], ...] = field(default=(), repr=False)
    data: Loaded | None = field(default=None, repr=False, compare=False)

    def schedule_frame(self) -> "pd.DataFrame":
        """The `slots` as a table. Raises `NoScheduleError` if there are none."""
        from smsbench.experiment.timetable.output import as_frame

        self._require_schedule()
        return as_frame(type(self.slots[0]), self.slots)

    def write_gantt(self, path: StrPath) -> None:
        """Draw the schedule.

        Args:
            path: A file whose name ends in .png, .svg or .pdf.
        """
        from smsbench.experiment.scheduling.chart import draw_result, require_chart_target

        require_chart_target(path)
        self._require_schedule()
        assert self.data is not None
        draw_result(self.data, self, path)

    def _require_schedule(self) -> None:
        if not self.slots:
            raise NoScheduleError(f"{self.instance}: there is no schedule ({self.status})")


def load_method(request: ScheduleRequest) -> None:
    """Compile or load all that the request needs, so that no clock is running."""
    request.chosen.load()
    if request.solver is not None:
        get_solver(request.solver)


def run_method(
    instance: Loaded,
    request: ScheduleRequest,
    known: Known | None = None,
    *,
    log: bool = False,
    progress: ProgressCallback | None = None,
) -> ScheduleResult:
    """In this process. A default method that cannot take the instance gives way to one that can."""
    try:
        return _run(instance, request, known, log, progress)
    except UnfitMethodError as refusal:
        for other in request.stand_ins():
            with suppress(UnfitMethodError):
                row = _run(instance, other, known, log, progress)
                cause = str(refusal).partition(";")[0]
                remark = f"{other.method} ran in place of {request.method}: {cause}"
                return replace(row, remarks=(remark, *row.remarks))
        raise


def failed_method(
    instance: str, request: ScheduleRequest, failure: Failure, error: str
) -> ScheduleResult:
    return failed_row(_blank(instance, request, failure.status), failure, error)


def _run(
    instance: Loaded,
    request: ScheduleRequest,
    known: Known | None,
    log: bool,
    progress: ProgressCallback | None,
) -> ScheduleResult:
    blank = replace(_blank(instance.name, request, Status.TIME_LIMIT), read_s=instance.read_s)
    search, problem = _new_search(instance, request, log), get_problem(request.problem)

    def work() -> Status:
        with search.untimed("loading"):
            run = request.chosen.load()
        try:
            return run(instance.data, search)
        except InvalidScheduleError as error:
            search.fault = f"a schedule failed the check: {error}"
            return Status.ERROR

    def complete(row: ScheduleResult) -> ScheduleResult:
        schedule = None if search.relax else search.best
        slots = () if schedule is None else tuple(problem.slots(instance.data, schedule))
        return replace(row, slots=slots, schedule=schedule, stages=tuple(search.stages.items()))

    if request.solver is not None:
        warn_of_limits(request.solver, search.asked)
    return Job(search, blank, known, complete, _BOUND_NOISE).run(work, request.common.gap, progress)


def _blank(instance: str, request: ScheduleRequest, status: Status) -> ScheduleResult:
    row = ScheduleResult(**vars(blank_result(instance, request.common, status)))
    if request.solver is None:
        row = replace(row, solver=OWN_SOLVER, solver_version=__version__)
    return replace(
        row, variant=request.variant, sense="min", problem=request.problem, method=request.method
    )


def _new_search(instance: Loaded, request: ScheduleRequest, log: bool) -> Search:
    problem, common = get_problem(request.problem), request.common
    return Search(
        check=partial(problem.check, instance.data),
        whole_costs=problem.has_whole_costs(instance.data),
        asked=common.search_settings(log=log),
        origin=problem.fixed_cost(instance.data),
        noise=0.0,  # costs may be tiny, and the checker adds no noise of its own
        solver=request.solver,
        relax=common.relax,
        options=with_defaults(request.options, request.chosen.options),
        without=frozenset(request.without),
    )
