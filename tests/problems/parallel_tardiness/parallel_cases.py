"""Small instances, and their answers by enumeration."""

import itertools
from functools import cache

import numpy as np

from smsbench.problems.contract import Search
from smsbench.problems.parallel_tardiness import Instance
from smsbench.problems.parallel_tardiness.grid import Goal, Grid
from smsbench.problems.parallel_tardiness.jobs import Incumbent, Jobs
from smsbench.problems.parallel_tardiness.problem import ParallelTardiness
from tests.support.scheduling import scheduled

SEVEN_A = Instance.of([7, 1, 9, 1, 7, 6, 6], [5, 10, 3, 7, 3, 2, 6], [12, 14, 10, 17, 0, 17, 15], 2)
SEVEN_B = Instance.of([1, 5, 1, 3, 4, 8, 4], [1, 2, 2, 1, 1, 2, 1], [4, 11, 7, 7, 7, 4, 2], 2)
ALL_CUTS = "capacity,overload,triangle"


def solved(instance, method=None, **choices):
    return scheduled("parallel-tardiness", instance, method, **choices)


def random_instance(seed, jobs, machines, longest=9):
    rng = np.random.default_rng(seed)
    p = rng.integers(1, longest, jobs, endpoint=True)
    due = rng.integers(0, p.sum() // machines, jobs, endpoint=True)
    return Instance.of(p, rng.integers(1, 9, jobs), due, machines)


def optimum(instance):
    """Over all subsets: the best order on one machine, then the best split among machines."""
    p, w, d = (each.tolist() for each in (instance.processing, instance.weights, instance.due))
    alone = [0.0]
    for jobs in range(1, 2 ** len(p)):
        members = [j for j in range(len(p)) if jobs >> j & 1]
        end = sum(p[j] for j in members)
        alone.append(min(alone[jobs ^ 1 << j] + w[j] * max(end - d[j], 0) for j in members))

    @cache
    def shared(jobs, machines):
        best, part = alone[jobs], jobs
        while part and machines > 1:
            best = min(best, alone[part] + shared(jobs ^ part, machines - 1))
            part = (part - 1) & jobs
        return best

    return shared(len(alone) - 1, min(instance.machines, len(p)))


def goal_of(instance):
    """Its incumbent is a list schedule."""
    search = Search(check=lambda each: ParallelTardiness().check(instance, each), whole_costs=True)
    jobs = Jobs.of(instance)
    return Goal(Grid.of(jobs), Incumbent(jobs, search))


def all_schedules(grid):
    """Each as its machines' paths: without idle time, and within the horizon."""
    for order in itertools.permutations(range(grid.n)):
        for breaks in itertools.combinations(range(1, grid.n), grid.m - 1):
            machines = [order[a:b] for a, b in itertools.pairwise((0, *breaks, grid.n))]
            fits = all(grid.p[list(jobs)].sum() <= grid.horizon for jobs in machines)
            if fits and machines == sorted(machines):
                yield [np.array([*jobs, grid.n]) for jobs in machines]
