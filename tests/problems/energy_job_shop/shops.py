"""Instances with known answers, and an enumeration that shares no code with the product."""

import functools
import itertools

import numpy as np

from smsbench.problems.contract import Schedule
from smsbench.problems.energy_job_shop import Instance, Job, Machine, Power, Task

PROBLEM = "energy-job-shop"
UNIT_MACHINE = Machine(1, 1, Power(1, 1, 1, 1, 1))


def instance_of(prices, machines, chains, releases=None, deadlines=None):
    releases = releases or [0] * len(chains)
    deadlines = deadlines or [len(prices)] * len(chains)
    jobs = (
        Job(str(j), releases[j], deadlines[j], tuple(Task(*task) for task in chain))
        for j, chain in enumerate(chains)
    )
    return Instance(np.array(prices, dtype=float), tuple(machines), tuple(jobs))


def schedule_for(instance, starts):
    return Schedule.of(starts, [task.machine for task in instance.tasks])


def tiny(peak):
    prices = [1, 1, 1, 1, peak, 1, 1, 1, 1, 1, 1]
    return instance_of(prices, [UNIT_MACHINE] * 2, [[(0, 1, 1), (1, 1, 1)]] * 3)


def thesis_example(prices):
    """The 21 tasks of Linß's thesis."""
    t = np.arange(72)
    curves = {
        "constant": np.ones(72),
        "sine": np.floor(10 * (np.sin(np.pi * t / 72) + 1)),
        "mixed": 7 * t % 24 - 6,
    }
    machines = [
        Machine(3, 2, Power(18, 5, 8, 20, 7)),
        Machine(3, 2, Power(10, 5, 8, 20, 1)),
        Machine(3, 2, Power(5, 5, 8, 20, 0.5)),
        Machine(2, 1, Power(4, 2, 3, 6, 0.5)),
        Machine(1, 1, Power(2, 2, 3, 6, 0.5)),
    ]
    chains = [
        [(0, 3, 4), (1, 3, 4), (3, 1, 6), (4, 1, 6), (1, 4, 4)],
        [(2, 3, 4), (1, 3, 4), (4, 1, 5), (3, 1, 5), (0, 3, 4)],
        [(0, 4, 5), (1, 4, 5), (2, 4, 8), (4, 3, 4)],
        [(2, 2, 5), (1, 2, 5), (3, 1, 4), (4, 1, 4)],
        [(0, 2, 3), (1, 2, 3), (2, 2, 3)],
    ]
    return instance_of(curves[prices], machines, chains, releases=[0, 8, 16, 24, 48])


def random_shop(seed):
    """By turns positive, mixed, mostly zero and decimal prices. Some have no schedule."""
    rng = np.random.default_rng(seed)
    horizon = int(rng.integers(10, 14))
    prices = (
        rng.integers(1, 10, horizon),
        rng.integers(-6, 9, horizon),
        rng.integers(-2, 6, horizon) * (rng.random(horizon) < 0.3),
        rng.integers(-300, 900, horizon) / 100,
    )[seed % 4]
    machines = [
        Machine(*rng.integers(1, 3, 2).tolist(), Power(*(rng.integers(0, 12, 5) / 2).tolist()))
        for _ in range(2)
    ]
    chains = [
        [tuple(rng.integers((0, 0, 1), (2, 2, 3)).tolist()) for _ in range(length)]
        for length in ((2, 2), (2, 2, 1), (3, 2), (2, 2, 2))[rng.integers(4)]
    ]
    releases = rng.integers(0, 4, len(chains)).tolist()
    deadlines = (horizon - rng.integers(0, 4, len(chains))).tolist()
    return instance_of(prices, machines, chains, releases, deadlines)


def all_schedules(instance):
    """Every feasible tuple of starts."""
    steps = [(job, k) for job in instance.jobs for k in range(len(job.tasks))]

    def extend(starts, taken):
        if len(starts) == len(steps):
            yield starts
            return
        job, k = steps[len(starts)]
        task = job.tasks[k]
        machine = instance.machines[task.machine]
        ready = starts[-1] + job.tasks[k - 1].processing if k else job.release
        due = min(job.deadline, instance.horizon - machine.ramp_down)
        for t in range(max(ready, machine.ramp_up + task.setup), due - task.processing + 1):
            needed = {(task.machine, q) for q in range(t - task.setup, t + task.processing)}
            if not needed & taken:
                yield from extend((*starts, t), taken | needed)

    return list(extend((), set()))


def all_fillings(machine, horizon, a, b):
    """Every list of breaks within the gap [a, b); 0 and the horizon stand for the machine off."""
    if a == b:
        return [[]]
    fillings = all_fillings(machine, horizon, a + 1, b) if 0 < a < horizon - 1 else []
    for end in range(a + 1, b + 1):
        if end - a >= machine.ramp_down * (a > 0) + machine.ramp_up * (end < horizon):
            fillings += [[(a, end), *rest] for rest in all_fillings(machine, horizon, end, b)]
    return fillings


def gaps_of(instance, starts, m):
    spans = sorted(
        (t - task.setup, t + task.processing)
        for task, t in zip(instance.tasks, starts, strict=True)
        if task.machine == m
    )
    edges = [0, *itertools.chain(*spans), instance.horizon]
    return list(zip(edges[::2], edges[1::2], strict=True))


def enumerated_costs(instance):
    """The cost of every schedule, with every filling of every gap tried."""
    prices, horizon = instance.prices.tolist(), instance.horizon

    @functools.cache
    def gap_cost(m, a, b):
        machine, costs = instance.machines[m], []
        for breaks in all_fillings(machine, horizon, a, b):
            draws = dict.fromkeys(range(a, b), machine.power.standby)
            for begin, end in breaks:
                draws |= dict.fromkeys(range(begin, end), 0)
                down = range(begin, begin + machine.ramp_down * (begin > 0))
                up = range(end - machine.ramp_up * (end < horizon), end)
                draws |= dict.fromkeys(down, machine.power.ramp_down)
                draws |= dict.fromkeys(up, machine.power.ramp_up)
            costs.append(sum(prices[t] * draw for t, draw in draws.items()))
        return min(costs)

    def cost(starts):
        machines = range(len(instance.machines))
        total = sum(gap_cost(m, *gap) for m in machines for gap in gaps_of(instance, starts, m))
        for task, t in zip(instance.tasks, starts, strict=True):
            power = instance.machines[task.machine].power
            total += power.setup * sum(prices[t - task.setup : t])
            total += power.processing * sum(prices[t : t + task.processing])
        return total

    return {starts: cost(starts) for starts in all_schedules(instance)}


@functools.cache
def enumerated(seed):
    instance = random_shop(seed)
    return instance, enumerated_costs(instance)
