"""The problem as `smsbench schedule` sees it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

import numpy as np

from smsbench.errors import OptionError
from smsbench.problems import checking
from smsbench.problems.contract import Method, Option, Options, Problem, Schedule, Slot
from smsbench.problems.contract.options import with_defaults
from smsbench.problems.job_table import write_job_table
from smsbench.problems.weighted_completion.instance import Instance, generate, read_jobs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HERE = "smsbench.problems.weighted_completion"


class WeightedCompletion(Problem[Instance]):
    """One machine with release dates; minimise the weighted sum of completion times.

    FILE is a table with the columns job, processing, weight and release; the last two may be
    left out. Without a file, --jobs generates an instance.
    """

    methods: ClassVar = {
        "big-m": Method(
            summary="A start time per job and a binary per pair.",
            run=f"{_HERE}.mip_methods:solve_big_m",
            model=f"{_HERE}.formulations:big_m",
            solvers=("highs", "scip"),
            relaxes=True,
        ),
    }
    options = (
        Option("jobs", int, "Generate this many jobs.", least=1, most=10**6),
        Option("max_length", int, "The longest generated job.", default=20, least=1),
        Option("index", int, "Which generated instance: the generator's seed.", default=1, least=0),
    )

    def load(self, path: Path | None, given: Options) -> Instance:
        if path is not None:
            for name in given:
                raise OptionError(f"{name} is for generated jobs and does not go with a file")
            return read_jobs(path)
        if "jobs" not in given:
            raise OptionError("name a job table, or the number of jobs to generate")
        chosen = with_defaults(given, self.options)
        return generate(chosen["jobs"], chosen["index"], chosen["max_length"])

    def instance_name(self, path: Path | None, given: Options) -> str:
        if path is not None:
            return path.stem
        return "wc{jobs}-{max_length}-{index}".format(**with_defaults(given, self.options))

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
            for j in np.argsort(schedule.starts).tolist()
        ]

    def draw(self, figure: "Figure", instance: Instance, schedule: Schedule) -> None:
        from smsbench.problems import gantt

        figure.set_size_inches(gantt.WIDTH_INCHES, 2)
        axes, slots = figure.subplots(), self.slots(instance, schedule)
        gantt.draw_slots(axes, slots, ["#56b4e9"] * len(slots))
        gantt.name_lanes(axes, ["machine"])
