"""Small instances, and their costs by enumeration, which shares no code with the product."""

import itertools
from fractions import Fraction

import numpy as np

from smsbench.problems.common_due_date import Instance
from tests.support.scheduling import scheduled

PROBLEM = "common-due-date"

# Indices 1 to 10, from enumeration (10 and 20 jobs) and from a list of all local optima (50).
OPTIMA = {
    10: [818, 615, 793, 803, 521, 755, 1083, 540, 554, 671],
    20: [2986, 2980, 3583, 3040, 2173, 3010, 3878, 1638, 1965, 1995],
    50: [17934, 14040, 16497, 14080, 14605, 14066, 17616, 21329, 13942, 14363],
}
KINDS = ("wide", "ties", "twins", "symmetric", "equal", "decimal", "real", "spread", "huge")


def solved(instance, method=None, **choices):
    return scheduled(PROBLEM, instance, method, **choices)


def random_instance(kind, jobs, seed):
    rng = np.random.default_rng(seed)
    p, a, b = rng.integers(1, 4 if kind == "ties" else 21, (3, jobs)).astype(float)
    columns = {
        "wide": (p, a, b),
        "ties": (p, a, b),
        "zeros": rng.integers(0, 3, (3, jobs)),
        "twins": np.array([p, a, b])[:, rng.integers(0, min(3, jobs), jobs)],
        "symmetric": (p, a, a),
        "equal": (p, np.full(jobs, a[0]), np.full(jobs, b[0])),
        "decimal": (p / 10, a / 10, (a + b % 2) / 10),
        "real": rng.random((3, jobs)) + 0.01,
        "spread": (p, a * 10.0 ** rng.integers(-6, 7, jobs), b * 10.0 ** rng.integers(0, 13, jobs)),
        "huge": (p * 1e5 + a, a * 1e4 + b % 2, a * 1e4 + p % 2),
    }
    return Instance.of(np.array(columns[kind], dtype=float))


def small_instances(seeds, sizes=(2, 4, 6, 8), kinds=KINDS):
    for seed, kind in itertools.product(range(seeds), kinds):
        yield random_instance(kind, sizes[seed % len(sizes)], seed)


def all_partitions(jobs):
    """Row k has the binary digits of k, the lowest first."""
    return (np.arange(2**jobs)[:, None] >> np.arange(jobs) & 1).astype(float)


def row_of(x):
    return int(x @ 2 ** np.arange(len(x)))


def all_costs(instance):
    """Lays out both sides of each partition, job by job."""
    x, p = all_partitions(len(instance)), instance.processing
    costs = np.zeros(len(x))
    for rate, on_side, is_tardy in ((instance.earliness, x, 0), (instance.tardiness, 1 - x, 1)):
        distance = np.zeros(len(x))
        for j in sorted(np.flatnonzero(p), key=lambda j: -Fraction(rate[j]) / Fraction(p[j])):
            costs += on_side[:, j] * rate[j] * (distance + is_tardy * p[j])
            distance += on_side[:, j] * p[j]
    return costs


def optimum_over_sequences(instance):
    """Every order at every whole start time: this assumes nothing about partitions."""
    best, due = np.inf, instance.due_date
    for order in map(list, itertools.permutations(range(len(instance)))):
        ends = np.arange(due + 1)[:, None] + np.cumsum(instance.processing[order])
        costs = np.maximum(due - ends, 0) @ instance.earliness[order]
        best = min(best, (costs + np.maximum(ends - due, 0) @ instance.tardiness[order]).min())
    return best
