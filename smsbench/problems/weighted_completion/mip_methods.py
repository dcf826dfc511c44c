"""The methods that hand one formulation to a solver."""

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.mip_method import solve_mip
from smsbench.problems.weighted_completion.formulations import big_m
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.solvers import Status


def solve_big_m(instance: Instance, search: Search) -> Status:
    def decode(point: Floats) -> Schedule:
        starts, free = np.zeros(len(instance.processing)), 0.0
        for j in np.argsort(point[: len(starts)]):
            starts[j] = max(free, instance.releases[j])
            free = starts[j] + instance.processing[j]
        return Schedule.of(starts)

    return solve_mip(search, big_m(instance), decode)
