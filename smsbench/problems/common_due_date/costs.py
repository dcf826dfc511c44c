"""The cost of partitions in linear time and memory, for all jobs or for those left undecided.

The matrices Q, R and W of `formulations` are never stored. Every cost is a sum of terms that are
not negative, so its relative error is below `Jobs.noise`, however far the data's sizes spread.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.common_due_date.partition import outwards

Sides: TypeAlias = NDArray[np.int8]
TARDY, EARLY, FREE = 0, 1, 2

# Unless costs are whole, a partition counts as better if it saves this share.
RELATIVE_GAIN = 1e-9


class Jobs(NamedTuple):
    """Lengths `p` and rates `a` and `b`, with each side's order from the due date outwards.

    `own_early` and `own_tardy` are a job's cost on that side without these other jobs, but with
    all that were decided before. Those cost `constant` among themselves.
    """

    p: Floats
    a: Floats
    b: Floats
    early_order: Ints
    tardy_order: Ints
    own_early: Floats
    own_tardy: Floats
    constant: float
    noise: float
    is_whole: bool


def all_jobs(instance: Instance) -> Jobs:
    columns = (instance.processing, instance.earliness, instance.tardiness)
    p, a, b = (np.array(column, dtype=float) for column in columns)
    noise = 4 * (len(p) + 16) * float(np.finfo(float).eps)
    orders = outwards(a, b, p), outwards(b, a, p)
    return Jobs(p, a, b, *orders, np.zeros(len(p)), b * p, 0.0, noise, instance.has_exact_costs)


def undecided(jobs: Jobs, sides: Sides) -> Jobs:
    """The same problem over the free jobs alone."""
    is_early, is_tardy, free = (sides == EARLY) * 1.0, (sides == TARDY) * 1.0, sides == FREE
    early, tardy = side_costs(jobs, is_early, is_tardy)
    decided = float(is_early @ (jobs.own_early + early) + is_tardy @ (jobs.own_tardy + tardy)) / 2
    p, a, b = jobs.p[free], jobs.a[free], jobs.b[free]
    orders = outwards(a, b, p), outwards(b, a, p)
    constant = jobs.constant + decided
    return Jobs(p, a, b, *orders, early[free], tardy[free], constant, jobs.noise, jobs.is_whole)


@compiled(allocates=False)
def weight(jobs: Jobs, u: int, v: int) -> float:
    """W_uv; for u = v, the diagonal entry that makes W positive semidefinite."""
    p, a, b = jobs.p, jobs.a, jobs.b
    both: float = min(a[u] * p[v], a[v] * p[u]) + min(b[u] * p[v], b[v] * p[u])
    return both


@compiled(allocates=False)
def add_weights(jobs: Jobs, u: int, factor: float, target: Floats) -> None:
    """Add a multiple of row u of W, without its diagonal entry."""
    p, a, b, kept = jobs.p, jobs.a, jobs.b, target[u]
    p_u, a_u, b_u = p[u], a[u], b[u]
    for i in range(len(p)):
        target[i] += factor * (min(a_u * p[i], a[i] * p_u) + min(b_u * p[i], b[i] * p_u))
    target[u] = kept


@compiled()
def _one_side(p: Floats, rate: Floats, order: Ints, own: Floats, share: Floats) -> Floats:
    """A job waits for those closer to the due date, and delays those farther out."""
    costs = own.copy()
    closer = farther = 0.0
    for k in range(len(p)):
        u, v = order[k], order[len(p) - 1 - k]
        costs[u] += rate[u] * closer
        closer += p[u] * share[u]
        costs[v] += p[v] * farther
        farther += rate[v] * share[v]
    return costs


@compiled()
def side_costs(jobs: Jobs, early_share: Floats, tardy_share: Floats) -> tuple[Floats, Floats]:
    """What each job adds to either side, given how much of every other job lies there."""
    return (
        _one_side(jobs.p, jobs.a, jobs.early_order, jobs.own_early, early_share),
        _one_side(jobs.p, jobs.b, jobs.tardy_order, jobs.own_tardy, tardy_share),
    )


@compiled()
def priced(jobs: Jobs, x: Floats) -> tuple[float, Floats, Floats]:
    """The cost f(x) and the side costs at x, which may be fractional."""
    rest = np.empty(len(x))
    for j in range(len(x)):
        rest[j] = 1 - x[j]
    early, tardy = side_costs(jobs, x, rest)
    twice = 0.0  # each pair appears in the side costs of both its jobs
    for j in range(len(x)):
        twice += x[j] * (jobs.own_early[j] + early[j]) + rest[j] * (jobs.own_tardy[j] + tardy[j])
    return jobs.constant + twice / 2, early, tardy


@compiled(allocates=False)
def cutoff(jobs: Jobs, best_cost: float) -> float:
    """The most that a better partition can cost."""
    return best_cost - 1 if jobs.is_whole else best_cost * (1 - RELATIVE_GAIN)


def rounding_errors(jobs: Jobs) -> Floats:
    """For each job, a limit on the error of its side costs at any partition."""
    everywhere = np.ones(len(jobs.p))
    early, tardy = side_costs(jobs, everywhere, everywhere)
    return jobs.noise * (early + tardy)
