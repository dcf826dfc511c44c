"""The problem as `smsbench schedule` sees it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

import numpy as np

from smsbench.errors import OptionError
from smsbench.problems import checking
from smsbench.problems.contract import Method, Option, Options, Problem, Schedule, Slot
from smsbench.problems.contract.options import with_defaults
from smsbench.problems.job_table import COLUMNS_OPTION, MAX_JOBS, write_job_table
from smsbench.problems.weighted_completion.instance import Instance, generate, read_jobs, size_fault

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HERE = "smsbench.problems.weighted_completion"
_USUAL_SPREAD = 0.5
_START_PARTS = {
    "local-search": "Improve each heuristic schedule; a solver starts from the best.",
    "preemptive-bound": "Begin with the bound of the ratio rule with preemption.",
}
_TREE_OPTIONS = (
    Option(
        "branching",
        str,
        "In SCIP's tree: split a job's starts (gub, the default), pick the next job, or a binary.",
        choices=("gub", "positional", "variable"),
    ),
    Option(
        "cut_scheme",
        str,
        "The right-hand sides separated at SCIP's root (R) and in its tree (T); default R12T1.",
        choices=("R12T12", "R12T1", "R12", "R1T1"),
    ),
    Option(
        "cut_level",
        str,
        "No cuts, family R1, or A, B and C too (all, the default); also the last level of --relax.",
        choices=("none", "R1", "all"),
    ),
)


def _formulation(summary: str, run: str, model: str) -> Method:
    return Method(
        summary=summary,
        run=f"{_HERE}.{run}",
        model=f"{_HERE}.{model}",
        solvers=("highs", "scip"),
        relaxes=True,
        parts=_START_PARTS,
    )


class WeightedCompletion(Problem[Instance]):
    """One machine with release dates; minimise the weighted sum of completion times.

    FILE is a table with the columns job, processing, weight and release; the last two may be
    left out. Without a file, --jobs generates an instance.
    """

    methods: ClassVar = {
        "branch-and-cut": Method(
            summary="Path bounds and a search of job orders, then the time-indexed model "
            "with facet cuts on SCIP's tree.",
            run=f"{_HERE}.branch_and_cut.method:solve",
            solvers=("scip",),
            relaxes=True,
            options=_TREE_OPTIONS,
            parts={
                **_START_PARTS,
                "paths": "Bound the cost and remove start times by shortest paths.",
                "prefix-search": "Before any LP, search as branch-and-bound does until memory is "
                "full. --branching, --cut-scheme, --cut-level and --root-only switch it off too.",
                "lp-orders": "Turn each LP point into three schedules.",
            },
        ),
        "time-indexed": _formulation(
            "A binary per job and start time.",
            "mip_methods:solve_time_indexed",
            "time_indexed:time_indexed",
        ),
        "big-m": _formulation(
            "A start time per job and a binary per pair.",
            "mip_methods:solve_big_m",
            "formulations:big_m",
        ),
        "big-m-cuts": _formulation(
            "big-m with the cuts of its recognised machine.", "big_m_cuts:solve", "big_m_cuts:model"
        ),
        "linear-ordering": _formulation(
            "A binary per pair, with triangle rows and no big M.",
            "mip_methods:solve_linear_ordering",
            "formulations:linear_ordering",
        ),
        "positional": _formulation(
            "A binary per job and position, and an end per position.",
            "mip_methods:solve_positional",
            "formulations:positional",
        ),
        "branch-and-bound": Method(
            summary="Search over job orders with no solver; for long horizons and any data.",
            run=f"{_HERE}.prefix_search:solve",
            parts={"local-search": _START_PARTS["local-search"]},
        ),
    }
    options = (
        COLUMNS_OPTION,
        Option("jobs", int, "Generate this many jobs.", least=1, most=MAX_JOBS),
        Option("max_length", int, "The longest generated job.", default=20, least=1),
        Option(
            "release_spread",
            float,
            "The latest generated release date, as a share of the workload.",
            default=_USUAL_SPREAD,
            least=0,
            most=100,
        ),
        Option("index", int, "Which generated instance: generate's --seed.", default=0, least=0),
    )

    def load(self, path: Path | None, given: Options) -> Instance:
        if path is not None:
            for name in sorted(given.keys() - {"columns"}):
                raise OptionError(f"{name} is for generated jobs and does not go with a file")
            return read_jobs(path, given.get("columns"))
        if "jobs" not in given:
            raise OptionError("name a job table, or the number of jobs to generate")
        chosen = with_defaults(given, self.options)
        del chosen["columns"]
        instance = generate(seed=chosen.pop("index"), **chosen)
        if fault := size_fault(instance):
            raise OptionError(fault)
        return instance

    def instance_name(self, path: Path | None, given: Options) -> str:
        if path is not None:
            return path.stem
        chosen = with_defaults(given, self.options)
        spread = "" if chosen["release_spread"] == _USUAL_SPREAD else "-r{release_spread:g}"
        return ("wc{jobs}-{max_length}" + spread + "-{index}").format(**chosen)

    def write(self, instance: Instance, stream: TextIO) -> None:
        columns = {
            "processing": instance.processing,
            "weight": instance.weights,
            "release": instance.releases,
        }
        write_job_table(stream, instance.job_names, columns)

    def check(self, instance: Instance, schedule: Schedule) -> float:
        names = instance.job_names
        checking.require_complete(schedule, len(names))
        ends = schedule.starts + instance.processing
        checking.require_not_before(names, schedule.starts, instance.releases)
        checking.require_no_overlap(names, schedule.machines, schedule.starts, ends)
        return float(instance.weights @ ends)

    def has_whole_costs(self, instance: Instance) -> bool:
        data = np.array([instance.processing, instance.weights, instance.releases])
        return not (data % 1).any()

    def fixed_cost(self, instance: Instance) -> float:
        return instance.unavoidable

    def slots(self, instance: Instance, schedule: Schedule) -> Sequence[Slot]:
        names, ends = instance.job_names, schedule.starts + instance.processing
        return [
            Slot(
                job=names[j],
                machine=0,
                start=float(schedule.starts[j]),
                end=float(ends[j]),
                cost=float(instance.weights[j] * ends[j]),
            )
            for j in instance.order_of(schedule.starts).tolist()
        ]

    def draw(self, figure: "Figure", instance: Instance, schedule: Schedule) -> None:
        from smsbench.problems.weighted_completion.chart import draw_schedule

        releases = instance.releases[instance.order_of(schedule.starts)]
        draw_schedule(figure, self.slots(instance, schedule), releases.tolist())
