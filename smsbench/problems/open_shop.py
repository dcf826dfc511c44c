"""Jobs that visit every machine once, in any order; minimise the makespan."""

import numpy as np

from smsbench.mip import Mip, MipBuilder
from smsbench.problems.big_m import BigM, Style, numbered
from smsbench.problems.flow_shop import Instance, generate
from smsbench.problems.sequencing import Sequencing

__all__ = ["Instance", "big_m", "generate"]


def big_m(instance: Instance, style: Style = Style(), sequencing: Sequencing = Sequencing()) -> Mip:
    """A job is in one place at a time, so it is one more machine. `sequencing` is between jobs."""
    jobs, machines = instance.processing.shape
    style.require_size(machines, jobs)
    labels = [f"{job}_{machine}" for job in numbered(jobs) for machine in numbered(machines)]
    horizon = instance.processing.sum() + machines * sequencing.longest_setup_total()
    builder = MipBuilder("open_shop")
    model = BigM(builder, style, labels, instance.processing.ravel(), 0.0, horizon)
    tasks = np.arange(jobs * machines).reshape(jobs, machines)
    model.add_past_end("ends", tasks.ravel(), builder.add_columns(["makespan"], cost=1), 0.0)
    for visits in tasks.T:
        model.add_machine(visits, sequencing.setups, sequencing.precedences)
    for visits in tasks:
        model.add_machine(visits, suffix="_job")
    return builder.build()
