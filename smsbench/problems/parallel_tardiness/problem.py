"""The problem as `smsbench schedule` sees it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import OptionError
from smsbench.problems import checking
from smsbench.problems.contract import Method, Option, Options, Problem, Schedule
from smsbench.problems.contract.options import with_defaults
from smsbench.problems.job_table import COLUMNS_OPTION, MAX_JOBS, write_job_table
from smsbench.problems.parallel_tardiness.instance import Instance, generate, read_jobs, read_wt
from smsbench.problems.parallel_tardiness.slot import DueSlot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HERE = "smsbench.problems.parallel_tardiness"
_MODELS = {
    "rz": "Time-indexed MIP: a capacity row per period, a binary for 'done by t'.",
    "ry": "Time-indexed MIP: a capacity row per period, a binary for 'ends at t'.",
    "fz": "Time-indexed MIP: a flow of machines, a binary for 'done by t'.",
    "fy": "Time-indexed MIP: a flow of machines, a binary for 'ends at t'.",
}
_GENERATOR_ONLY = ("max_length", "tardiness_factor", "due_range")


class ParallelTardiness(Problem[Instance]):
    """Identical parallel machines; minimise the weighted sum of tardiness.

    FILE is a table with the columns job, processing, weight and due; weight may be left out. Or
    it is an OR-Library file such as wt40.txt, whose due dates are divided by the number of
    machines and rounded down. Without a file, --jobs generates an instance of that kind.
    """

    slot_type = DueSlot
    methods: ClassVar = {
        "branch-cut-price": Method(
            summary="Column generation over arcs in time, with arc fixing and cuts.",
            run=f"{_HERE}.branch_cut_price:solve",
            solvers=("highs", "scip"),
            relaxes=True,
            options=(
                Option(
                    "finish",
                    str,
                    "What closes the root's gap: branching, or a time-indexed MIP on --solver.",
                    default="branch",
                    choices=("branch", "mip"),
                ),
                Option("model", str, "The MIP of --finish mip.", "rz", choices=tuple(_MODELS)),
                Option("candidates", int, "Splits that strong branching tries.", 1, least=1),
                Option(
                    "tailing",
                    float,
                    "Stop cutting when three rounds close less than this share of the gap.",
                    default=0.3,
                    least=0,
                    most=1,
                ),
            ),
            parts={
                "capacity": "Rounded homogeneous extended capacity cuts.",
                "overload": "Overload elimination cuts.",
                "triangle": "Triangle clique cuts.",
                "projected": "The projected cuts of --finish mip.",
                "fixing": "Deleting arcs by their reduced costs.",
                "dominance": "Deleting the worse order of two adjacent jobs.",
                "balance": "Deleting arcs that leave the machines' loads far apart.",
                "local-search": "Iterated local search; list schedules remain.",
            },
        ),
        "local-search": Method(
            summary="Iterated local search alone: any size, but no proof.",
            run=f"{_HERE}.heuristic:solve",
        ),
        **{
            name: Method(
                summary=summary,
                run=f"{_HERE}.mip_methods:solve_{name}",
                model=f"{_HERE}.mip_methods:model_{name}",
                solvers=("highs", "scip"),
                relaxes=True,
            )
            for name, summary in _MODELS.items()
        },
    }
    options = (
        COLUMNS_OPTION,
        Option("machines", int, "How many machines there are.", default=2, least=1),
        Option("index", int, "Which instance of a wt file, or the generator's seed.", 1, least=0),
        Option(
            "jobs", int, "Jobs to generate, or per instance of a wt file.", least=1, most=MAX_JOBS
        ),
        Option("max_length", int, "The longest generated job.", default=100, least=1),
        Option("tardiness_factor", float, "How early generated jobs are due.", 0.6, (), 0, 1),
        Option("due_range", float, "How far generated due dates spread.", 0.6, (), 0, 1),
    )

    def load(self, path: Path | None, given: Options) -> Instance:
        chosen = with_defaults(given, self.options)
        if path is None:
            if "jobs" not in given:
                raise OptionError("name a job table, a wt file, or the number of jobs to generate")
            shape = (chosen[name] for name in _GENERATOR_ONLY)
            return generate(chosen["jobs"], chosen["machines"], chosen["index"], *shape)
        for name in sorted(given.keys() & _GENERATOR_ONLY):
            raise OptionError(f"{name} is for generated jobs and does not go with a file")
        if _is_wt_file(path, given):
            return read_wt(path, chosen["index"], chosen["machines"], chosen["jobs"])
        for name in sorted(given.keys() & {"index", "jobs"}):
            raise OptionError(
                f"{name} does not go with a job table; a wt file is known by a name like "
                "wt40.txt, or by --jobs and an ending other than .csv"
            )
        return read_jobs(path, chosen["machines"], chosen["columns"])

    def instance_name(self, path: Path | None, given: Options) -> str:
        chosen = with_defaults(given, self.options)
        if path is None:
            shape = "{max_length}-{tardiness_factor:g}-{due_range:g}".format(**chosen)
            return "pt{jobs}-{machines}m-{shape}-{index}".format(shape=shape, **chosen)
        name = f"{path.stem}-{chosen['machines']}m"
        return f"{name}-{chosen['index']}" if _is_wt_file(path, given) else name

    def write(self, instance: Instance, stream: TextIO) -> None:
        columns = {
            "processing": instance.processing,
            "weight": instance.weights,
            "due": instance.due,
        }
        write_job_table(stream, instance.names, columns)

    def check(self, instance: Instance, schedule: Schedule) -> float:
        checking.require_complete(schedule, len(instance.names), instance.machines)
        ends = schedule.starts + instance.processing
        checking.require_not_before(instance.names, schedule.starts, 0.0)
        checking.require_no_overlap(instance.names, schedule.machines, schedule.starts, ends)
        return float(instance.weights @ _tardiness(instance, schedule))

    def has_whole_costs(self, instance: Instance) -> bool:
        return instance.has_whole_costs

    def fixed_cost(self, instance: Instance) -> float:
        return instance.unavoidable

    def slots(self, instance: Instance, schedule: Schedule) -> Sequence[DueSlot]:
        ends, tardiness = schedule.starts + instance.processing, _tardiness(instance, schedule)
        return [
            DueSlot(
                job=instance.names[j],
                machine=int(schedule.machines[j]),
                start=float(schedule.starts[j]),
                end=float(ends[j]),
                cost=float(instance.weights[j] * tardiness[j]),
                due=float(instance.due[j]),
                tardiness=float(tardiness[j]),
            )
            for j in np.lexsort((ends, schedule.starts, schedule.machines)).tolist()
        ]

    def draw(self, figure: "Figure", instance: Instance, schedule: Schedule) -> None:
        from smsbench.problems.parallel_tardiness.chart import draw_machines

        draw_machines(figure, self.slots(instance, schedule))


def _is_wt_file(path: Path, given: Options) -> bool:
    is_named = re.match(r"wt\d+$", path.stem, re.IGNORECASE) is not None
    return path.suffix.lower() != ".csv" and (is_named or "jobs" in given)


def _tardiness(instance: Instance, schedule: Schedule) -> Floats:
    late = schedule.starts + instance.processing - instance.due
    # A job that ends at 0.1 + 0.2 is on time for 0.3.
    noise = 0.0 if instance.has_whole_costs else 1e-14 * abs(instance.due)
    return np.where(late > noise, late, 0.0)
