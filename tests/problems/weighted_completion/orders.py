"""Small instances, and their optima by trying every order."""

from itertools import permutations

import numpy as np

from smsbench.problems.weighted_completion import Instance
from tests.support.scheduling import scheduled

# Switched off, these leave all the work to the part that is under test.
START = ("local-search", "preemptive-bound")
PAPER = (*START, "paths", "prefix-search")


def solved(instance, method=None, **choices):
    return scheduled("weighted-completion", instance, method, **choices)


def jobs(processing, weights, releases):
    return Instance(*(np.array(each, dtype=float) for each in (processing, weights, releases)))


def random_jobs(seed, count, longest=6, heaviest=9, least=1):
    rng = np.random.default_rng(seed)
    p, w = (rng.integers(least, most + 1, count) for most in (longest, heaviest))
    return jobs(p, w, rng.integers(0, rng.uniform(0.3, 0.9) * p.sum() + 1, count))


def all_schedules(instance):
    """The start times by job and the cost of every order, in dictionary order."""
    orders = np.array(list(permutations(range(instance.count))))
    starts, free = np.zeros(orders.shape), np.zeros(len(orders))
    for job in orders.T:
        begins = np.maximum(free, instance.releases[job])
        starts[np.arange(len(orders)), job] = begins
        free = begins + instance.processing[job]
    return starts, (starts + instance.processing) @ instance.weights


def optimum(instance):
    return all_schedules(instance)[1].min()


# Their LP bounds rise at each level of cuts.
FIRST = jobs([4, 2, 1, 1, 4, 5, 1], [4, 3, 8, 5, 2, 6, 9], [1, 1, 4, 1, 7, 6, 7])
SECOND = jobs([3, 1, 2, 5, 6, 2, 5], [7, 7, 3, 10, 4, 6, 4], [10, 3, 3, 10, 12, 3, 4])
