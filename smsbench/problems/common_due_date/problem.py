"""The problem as `smsbench schedule` sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import FileError, OptionError
from smsbench.problems import checking
from smsbench.problems.common_due_date import reading
from smsbench.problems.common_due_date.instance import Instance, generate
from smsbench.problems.contract import Method, Option, Options, Problem, Schedule, Slot
from smsbench.problems.job_table import COLUMNS_OPTION, write_job_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HERE = "smsbench.problems.common_due_date"


@dataclass(frozen=True, kw_only=True)
class DueDateSlot(Slot):
    """How long before or after the due date the job ends."""

    early_by: float
    tardy_by: float

    @property
    def timing(self) -> str:
        return "early" if self.early_by else "tardy" if self.tardy_by else "on time"


def _mip(summary: str, model: str) -> Method:
    return Method(
        summary=summary,
        run=f"{_HERE}.mip_methods:{model}",
        model=f"{_HERE}.formulations:{model}",
        solvers=("highs", "scip"),
        relaxes=True,
        parts={"start": "Give the solver the result of local search."},
    )


class CommonDueDate(Problem[Instance]):
    """One machine; minimise weighted earliness and tardiness around one due date.

    FILE is an OR-Library sch file, or a table with the columns job, processing, earliness and
    tardiness; the last two are costs per unit of time. Without a file, --jobs generates an
    instance. The due date must not be earlier than the sum of the processing times.
    """

    methods: ClassVar = {
        "search": Method(
            summary="Exact, without an LP: dominance rules and a convex bound.",
            run=f"{_HERE}.exact:solve",
            relaxes=True,
            parts={
                "bound": "Prune nodes and decide jobs by the convex bound.",
                "insert": "Decide a job that gains on one side wherever the others go.",
                "swap": "The same for two jobs that trade sides.",
                "twins": "Try only one order of identical jobs.",
                "sweep": "A dynamic program, for when the tree does not end soon.",
                "equal-rates": "A formula, if all jobs have the same two rates.",
            },
        ),
        "insert-swap": _mip("The partition MIP with both kinds of rows.", "with_inserts_and_swaps"),
        "insert": _mip("The partition MIP; no job may gain by changing sides.", "with_inserts"),
        "swap": _mip("The partition MIP; no two jobs may gain by trading sides.", "with_swaps"),
        "partition": _mip("The MIP alone: a binary per job, early or tardy.", "partition"),
        "local-search": Method(
            summary="Heuristic: inserts and swaps, with the convex bound.",
            run=f"{_HERE}.heuristics:search_locally",
        ),
        "rounding": Method(
            summary="Heuristic: round the LP solution of the partition MIP.",
            run=f"{_HERE}.heuristics:round_lp",
            solvers=("highs", "scip"),
            parts={"local-search": "Improve the rounded solution by inserts and swaps."},
        ),
    }
    options = (
        COLUMNS_OPTION,
        Option("index", int, "Which instance of an sch file or the generator.", default=1, least=1),
        Option("jobs", int, "Generate this many jobs, as OR-Library did.", least=1, most=10**5),
        Option("first", int, "Keep only the first N jobs.", least=1),
        Option(
            "due_date",
            float,
            "By default the table's column due, or else the sum of the processing times.",
            least=0,
            most=reading.LARGEST,
        ),
    )
    slot_type = DueDateSlot

    def load(self, path: Path | None, given: Options) -> Instance:
        columns, names, due_date = _source(path, given)
        first = given.get("first", columns.shape[1])
        if first > columns.shape[1]:
            raise OptionError(f"first is {first}, but there are only {columns.shape[1]} jobs")
        try:
            return Instance.of(columns[:, :first], given.get("due_date", due_date), names[:first])
        except OptionError as error:
            if path is None or "due_date" in given:
                raise
            raise FileError(path, str(error)) from None

    def instance_name(self, path: Path | None, given: Options) -> str:
        name = f"sch{given.get('jobs', '')}" if path is None else path.stem
        if "index" in given or (name.startswith("sch") and name[3:].isdecimal()):
            name += f"-{given.get('index', 1)}"
        if "first" in given:
            name += f"-first{given['first']}"
        return name + (f"-due{given['due_date']:.15g}" if "due_date" in given else "")

    def write(self, instance: Instance, stream: TextIO) -> None:
        columns = {name: getattr(instance, name) for name in reading.COLUMNS}
        if instance.due_date != instance.workload:
            columns["due"] = np.full(len(instance), instance.due_date)
        write_job_table(stream, instance.names, columns)

    def check(self, instance: Instance, schedule: Schedule) -> float:
        checking.require_complete(schedule, len(instance))
        checking.require_not_before(instance.names, schedule.starts, 0.0)
        # Times near 0 are counted back from the due date, and carry its rounding error.
        starts = schedule.starts + instance.workload * (instance.processing % 1).any()
        ends = starts + instance.processing
        checking.require_no_overlap(instance.names, schedule.machines, starts, ends)
        return float(_deviations(instance, schedule)[2].sum())

    def has_whole_costs(self, instance: Instance) -> bool:
        return instance.has_exact_costs and instance.due_date % 1 == 0

    def slots(self, instance: Instance, schedule: Schedule) -> Sequence[DueDateSlot]:
        starts, ends = schedule.starts, schedule.starts + instance.processing
        early_by, tardy_by, costs = _deviations(instance, schedule)
        return [
            DueDateSlot(
                job=instance.names[j],
                machine=0,
                start=float(starts[j]),
                end=float(ends[j]),
                cost=float(costs[j]),
                early_by=float(early_by[j]),
                tardy_by=float(tardy_by[j]),
            )
            for j in np.lexsort((ends, starts)).tolist()
        ]

    def draw(self, figure: "Figure", instance: Instance, schedule: Schedule) -> None:
        from smsbench.problems.common_due_date import chart

        slots = self.slots(instance, schedule)
        chart.draw(figure, slots, [slot.timing for slot in slots], instance.due_date)


def _source(path: Path | None, given: Options) -> tuple[Floats, tuple[str, ...], float | None]:
    """The columns, the names if there are any, and the due date if there is one."""
    if path is None:
        if "jobs" not in given:
            raise OptionError("name an sch file or a job table, or the number of jobs to generate")
        made = generate(given["jobs"], given.get("index", 1))
        return np.array([made.processing, made.earliness, made.tardiness]), (), None
    if "jobs" in given:
        raise OptionError("jobs is for the generator; to take a part of a file, use first")
    if reading.is_sch_file(path):
        return reading.read_sch(path, given.get("index")), (), None
    table = reading.read_jobs(path, given.get("columns"))
    if given.get("index", 1) != 1:
        raise OptionError(f"{path} is a job table, which holds one instance, so index must be 1")
    return table


def _deviations(instance: Instance, schedule: Schedule) -> tuple[Floats, Floats, Floats]:
    """Each job's earliness, tardiness and cost."""
    # Starts are compared, because (d - p) + p need not be d in floating point.
    on_time = instance.due_date - instance.processing
    early_by = np.maximum(on_time - schedule.starts, 0.0)
    tardy_by = np.maximum(schedule.starts - on_time, 0.0)
    return early_by, tardy_by, instance.earliness * early_by + instance.tardiness * tardy_by
