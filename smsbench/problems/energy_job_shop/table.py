"""A schedule as rows: one per task, with what its machine does before it."""

from dataclasses import dataclass

from smsbench.problems.contract import Schedule, Slot
from smsbench.problems.energy_job_shop.checker import Spell, State, machine_plans
from smsbench.problems.energy_job_shop.costs import tidy
from smsbench.problems.energy_job_shop.instance import Instance

_IDLE = (State.RAMP_UP, State.STANDBY, State.RAMP_DOWN)


@dataclass(frozen=True, kw_only=True)
class TaskSlot(Slot):
    """`start`, `end` and `cost` are the task's own; the cost includes its setup.

    `idle_cost` and `switching` cover the machine since its last task, and for its final task
    also the rest of the horizon. `switching` gives the periods in which ramps begin.
    """

    task: int
    setup_start: int
    idle_cost: float
    switching: str


def task_slots(instance: Instance, schedule: Schedule) -> list[TaskSlot]:
    """Machine after machine, in order of time."""
    starts = iter(map(int, schedule.starts))
    placed = [
        (task.machine, next(starts), job.name, k, task)
        for job in instance.jobs
        for k, task in enumerate(job.tasks)
    ]
    slots = []
    for m, plan in enumerate(machine_plans(instance, schedule)):
        own = sorted((each for each in placed if each[0] == m), key=lambda each: each[1])
        power, since = instance.machines[m].power, 0
        for _, start, name, k, task in own:
            begin, end = start - task.setup, start + task.processing
            until = instance.horizon if start == own[-1][1] else begin
            idle = [
                spell for spell in plan if spell.state in _IDLE and since <= spell.start < until
            ]
            cost = power.setup * instance.prices[begin:start].sum()
            cost += power.processing * instance.prices[start:end].sum()
            slots.append(
                TaskSlot(
                    job=name,
                    machine=m,
                    start=float(start),
                    end=float(end),
                    cost=tidy(cost),
                    task=k,
                    setup_start=begin,
                    idle_cost=tidy(sum(spell.cost for spell in idle)),
                    switching=_switching(idle),
                )
            )
            since = end
    return slots


def _switching(spells: list[Spell]) -> str:
    words = {State.RAMP_UP: "up", State.RAMP_DOWN: "down"}
    return " ".join(f"{words[each.state]}@{each.start}" for each in spells if each.state in words)
