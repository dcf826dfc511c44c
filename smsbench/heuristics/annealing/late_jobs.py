"""Where a late job pays a fixed price, only the jobs on time need a place in the search."""

import numpy as np

from smsbench.arrays import Floats
from smsbench.structure import Machine, Structure
from smsbench.structure.literals import evaluate


def find_queues(structure: Structure) -> dict[Machine, Machine]:
    """Machines whose late jobs can wait until the end, each with the machine of those on time."""
    arcs, costs, queues = structure.schedule_precedences, structure.costs, {}
    tied = [arcs.tail, arcs.head, np.flatnonzero(costs.linear), costs.hinges.column]
    tied += [peak.times for peak in costs.maxima]
    plain = [machine for machine in structure.machines if not machine.is_implied]
    for on_time in (machine for machine in structure.machines if machine.is_implied):
        sharing = [each for each in plain if np.isin(each.columns, on_time.columns).any()]
        if len(sharing) != 1 or not np.array_equal(sharing[0].columns, on_time.columns):
            continue
        machine = sharing[0]
        end = machine.releases.max() + (machine.lengths + machine.setups.max(axis=0)).sum()
        is_free = not np.isin(machine.columns, np.concatenate(tied)).any()
        waits = machine.deadlines[on_time.presence != machine.presence]
        if is_free and not machine.has_optional_tasks and (waits >= end).all():
            queues[machine] = on_time
    return queues


def queue_late_jobs(values: Floats, machine: Machine, on_time: Machine) -> None:
    is_late, starts = evaluate(on_time.presence, values) < 0.5, machine.tasks.starts(values)
    free = (starts + machine.lengths)[~is_late].max(initial=-np.inf)
    for j in np.flatnonzero(is_late).tolist():
        start = max(free + machine.setups[:, j].max(), starts[j])
        values[machine.columns[j]], free = start + machine.offsets[j], start + machine.lengths[j]
