"""The instances of Linß's thesis: a classic job shop with setups, ramps and power draws added."""

import math

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems import job_shop
from smsbench.problems.energy_job_shop.instance import Job, Power, PoweredMachine, Task

HORIZONS = {"s": 1.5, "m": 1.75, "l": 2.0, "h": 2.25}  # times the mean load of a machine
RAMPS = {"s": (0.5, 0.5), "m": (1.0, 1.0), "l": (1.5, 1.5), "r": (1.0, 2.0)}  # range of factors
TARIFFS = ("sine", "constant")

Chains = list[tuple[Task, ...]]


def chains_of(classic: job_shop.Instance) -> Chains:
    """A classic length q becomes a setup of ceil(q / 30) periods and twice that of processing."""
    setups = np.ceil(classic.processing / 30).clip(1).astype(int).tolist()
    return [
        tuple(Task(m, s, 2 * s) for m, s in zip(route, row, strict=True))
        for route, row in zip(classic.machines.tolist(), setups, strict=True)
    ]


def horizon_of(chains: Chains, horizon_class: str) -> int:
    return math.floor(HORIZONS[horizon_class] * _work(chains) / len(chains[0]))


def jobs_of(chains: Chains, release: int, horizon: int) -> tuple[Job, ...]:
    return tuple(Job(str(j), release, horizon, tasks) for j, tasks in enumerate(chains))


def machines_of(chains: Chains, ramp_class: str, seed: int) -> tuple[PoweredMachine, ...]:
    """The class scales the ramps' lengths and draws; all classes share the other draws."""
    rng = np.random.default_rng([seed, _work(chains)])
    mean_length = _work(chains) / sum(map(len, chains))

    def draw(least: int, most: int) -> float:
        return float(rng.integers(least, most, endpoint=True))

    machines = []
    for _ in chains[0]:
        factor, processing = round(rng.uniform(*RAMPS[ramp_class]), 1), int(draw(5, 20))
        power = Power(
            ramp_up=round(factor * draw(1, 20), 1),
            ramp_down=round(factor * draw(1, 20), 1),
            setup=draw(2, processing // 2 + 1),
            processing=float(processing),
            standby=draw(1, processing),
        )
        ramp_up = math.ceil(round(factor * mean_length, 9))
        machines.append(PoweredMachine(ramp_up, math.ceil(ramp_up / 2), power))
    return tuple(machines)


def tariff(name: str, horizon: int) -> Floats:
    if name == "constant":
        return np.ones(horizon)
    arch: Floats = np.floor(10 * (np.sin(np.pi * np.arange(horizon) / horizon) + 1))
    return arch


def _work(chains: Chains) -> int:
    return sum(task.setup + task.processing for tasks in chains for task in tasks)
