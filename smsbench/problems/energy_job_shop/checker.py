"""The cost of a schedule by the problem's definition. No method uses this code."""

import math
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby

import numpy as np

from smsbench.errors import InvalidScheduleError
from smsbench.problems import checking
from smsbench.problems.contract import Schedule
from smsbench.problems.energy_job_shop.costs import tidy
from smsbench.problems.energy_job_shop.instance import Instance, PoweredMachine


class State(StrEnum):
    OFF = "off"
    RAMP_UP = "ramp_up"
    SETUP = "setup"
    PROCESSING = "processing"
    STANDBY = "standby"
    RAMP_DOWN = "ramp_down"


@dataclass(frozen=True)
class Spell:
    """The periods from `start` up to `end`, which a machine spends in one state."""

    state: State
    start: int
    end: int
    cost: float


def cost_of(instance: Instance, schedule: Schedule) -> float:
    _require_feasible(instance, schedule)
    plans = machine_plans(instance, schedule)
    return tidy(math.fsum(spell.cost for plan in plans for spell in plan))


def machine_plans(instance: Instance, schedule: Schedule) -> list[list[Spell]]:
    """The cheapest way to run each machine around the tasks of a feasible schedule."""
    busy: list[dict[int, State]] = [{} for _ in instance.machines]
    for task, start in zip(instance.tasks, map(int, schedule.starts), strict=True):
        for t in range(start - task.setup, start + task.processing):
            busy[task.machine][t] = State.SETUP if t < start else State.PROCESSING
    prices = instance.prices.tolist()
    return [
        _spells(machine, prices, _cheapest_states(machine, prices, periods))
        for machine, periods in zip(instance.machines, busy, strict=True)
    ]


def _require_feasible(instance: Instance, schedule: Schedule) -> None:
    tasks, names = instance.tasks, instance.task_names
    checking.require_complete(schedule, len(tasks), len(instance.machines))
    o = 0
    for job in instance.jobs:
        ready = job.release
        for task in job.tasks:
            start, machine = float(schedule.starts[o]), instance.machines[task.machine]
            end = start + task.processing
            rules = {
                f"is not on machine {task.machine}": schedule.machines[o] == task.machine,
                "starts inside a period": start.is_integer(),
                f"starts before its job is ready at {ready}": start >= ready,
                f"ends after the deadline {job.deadline}": end <= job.deadline,
                "leaves no time to ramp up": start - task.setup >= machine.ramp_up,
                "leaves no time to ramp down": end + machine.ramp_down <= instance.horizon,
            }
            for breach, holds in rules.items():
                if not holds:
                    raise InvalidScheduleError(f"{names[o]} {breach}")
            ready, o = int(end), o + 1
    setups, lengths = np.array([(task.setup, task.processing) for task in tasks]).T
    starts = schedule.starts
    checking.require_no_overlap(names, schedule.machines, starts - setups, starts + lengths)


def _cheapest_states(
    machine: PoweredMachine, prices: list[float], busy: dict[int, State]
) -> list[State]:
    """A shortest path from (0, off) to (T, off) over the nodes (time, is the machine on)."""
    horizon = len(prices)
    reached = {(0, False): (0.0, (0, False), State.OFF)}  # the cost, the last node, the arc's state
    for t in range(horizon):
        arcs = (
            (False, State.OFF, 1, False),
            (False, State.RAMP_UP, machine.ramp_up, True),
            (True, busy.get(t, State.STANDBY), 1, True),
            (True, State.RAMP_DOWN, machine.ramp_down, False),
        )
        for is_on, state, length, ends_on in arcs:
            end = t + length
            if (t, is_on) not in reached or end > horizon:
                continue
            if not (is_on and ends_on) and any(period in busy for period in range(t, end)):
                continue
            cost = reached[t, is_on][0] + _draw(machine, state) * sum(prices[t:end])
            if (end, ends_on) not in reached or cost < reached[end, ends_on][0]:
                reached[end, ends_on] = (cost, (t, is_on), state)
    states, node = [State.OFF] * horizon, (horizon, False)
    while node[0] > 0:
        _, last, state = reached[node]
        states[last[0] : node[0]] = [state] * (node[0] - last[0])
        node = last
    return states


def _spells(machine: PoweredMachine, prices: list[float], states: list[State]) -> list[Spell]:
    spells, start = [], 0
    for state, periods in groupby(states):
        end = start + len(list(periods))
        spells.append(Spell(state, start, end, _draw(machine, state) * sum(prices[start:end])))
        start = end
    return spells


def _draw(machine: PoweredMachine, state: State) -> float:
    return 0.0 if state is State.OFF else float(getattr(machine.power, state.value))
