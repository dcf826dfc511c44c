"""The models in continuous time. The first columns of each hold the jobs' start times."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from smsbench.arrays import Floats, Ints
from smsbench.mip import Mip, MipBuilder
from smsbench.problems.big_m import BigM, Style, numbered
from smsbench.problems.sequencing import Sequencing
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.limits import require_few_jobs


def big_m(instance: Instance, style: Style = Style(), sequencing: Sequencing = Sequencing()) -> Mip:
    p, r = instance.processing, instance.releases
    horizon = r.max() + p.sum() + sequencing.longest_setup_total()
    builder = MipBuilder("weighted_completion")
    model = BigM(builder, style, numbered(len(p)), p, r, horizon, instance.weights)
    model.add_machine(np.arange(len(p)), sequencing.setups, sequencing.precedences)
    return builder.build(offset=model.constant)


def linear_ordering(instance: Instance) -> Mip:
    """A binary per pair; d(i, j) is 1 if i runs before j, and d(j, j) is 1.

    Triangle rows make d an order. For all i and j,

        S_j >= r_i d(i, j) + sum of p_k d(k, j)                  over k != j with r_k >= r_i
                           + sum of p_k (d(i, k) + d(k, j) - 1)  over k != j with r_k < r_i.

    If i runs before j, each job that is counted runs between r_i and S_j. If not, only
    predecessors of j are counted. The row is tight for the i that opens j's busy stretch.
    """
    p, r, count = instance.processing, instance.releases, instance.count
    require_few_jobs("linear-ordering", count)
    builder = MipBuilder("weighted_completion")
    starts = _add_starts(builder, instance)
    i, j = np.triu_indices(count, 1)
    y = np.zeros((count, count), dtype=np.int64)
    y[i, j] = y[j, i] = builder.add_columns(_names("y", i, j), upper=1, integer=True)

    i, j, k = np.array(list(combinations(range(count), 3)), dtype=np.int64).reshape(-1, 3).T
    triangle = [(1, y[i, j]), (1, y[j, k]), (-1, y[i, k])]
    builder.add_rows(_names("triangle", i, j, k), triangle, lower=0, upper=1)

    i, j = np.divmod(np.arange(count**2), count)
    terms: list[tuple[ArrayLike, ArrayLike]] = [(1, starts[j])]
    lower = np.zeros(count**2)

    def add_term(factor: Floats, a: Ints | int, b: Ints | int) -> None:
        """Add factor * d(a, b) to the right side; d is y above the diagonal and 1 - y below."""
        terms.append((-factor * np.sign(b - a), y[a, b]))
        lower[:] += factor * (a >= b)

    add_term(r[i], i, j)
    for job in range(count):
        length = p[job] * (j != job)
        add_term(length, job, j)
        add_term(-length * (r[job] < r[i]), job, i)  # d(i, k) - 1 is -d(k, i)
    builder.add_rows(_names("start", i, j), terms, lower=lower)
    return builder.build(offset=float(instance.weights @ p))


def positional(instance: Instance) -> Mip:
    """u(j, k) is 1 if job j takes position k, which ends at F_k.

    A job that takes position k or a later one ends no earlier than F_k. Nor does it start before
    the k - 1 shortest other jobs can be done.
    """
    p, r, count = instance.processing, instance.releases, instance.count
    require_few_jobs("positional", count)
    builder = MipBuilder("weighted_completion")
    starts, each = _add_starts(builder, instance), np.arange(count)
    j, k = np.divmod(np.arange(count**2), count)
    u = builder.add_columns(_names("u", j, k), upper=1, integer=True).reshape(count, count)
    latest = r.max() + np.cumsum(np.sort(p)[::-1])
    ends = builder.add_columns(_names("F", each), upper=latest)

    builder.add_rows(_names("once", each), [(1, column) for column in u.T], lower=1, upper=1)
    builder.add_rows(_names("filled", each), [(1, row) for row in u], lower=1, upper=1)
    released = [(-r[job] - p[job], u[job]) for job in each]
    builder.add_rows(_names("released", each), [(1, ends), *released], lower=0)
    lengths = [(-p[job], u[job, 1:]) for job in each]
    builder.add_rows(_names("next", each[1:]), [(1, ends[1:]), (-1, ends[:-1]), *lengths], lower=0)

    big_m = np.maximum(latest[k] - r[j] - p[j], 0.0)
    from_k_on = [(-big_m * (place >= k), u[j, place]) for place in each]
    link = [(1, starts[j]), (-1, ends[k]), *from_k_on]
    builder.add_rows(_names("link", j, k), link, lower=-p[j] - big_m)
    ahead = np.array([np.cumsum([r.min(), *np.sort(np.delete(p, job))]) for job in each])
    earliest = [(-np.maximum(r, ahead[:, place]), u[:, place]) for place in each]
    builder.add_rows(_names("earliest", each), [(1, starts), *earliest], lower=0)
    return builder.build(offset=float(instance.weights @ p))


def pairwise_point(instance: Instance, starts: Floats) -> Floats:
    """A schedule as a point of `big_m` in its default style, and of `linear_ordering`."""
    place = np.argsort(instance.order_of(starts))
    i, j = np.triu_indices(instance.count, 1)
    return np.append(starts, place[i] < place[j])


def positional_point(instance: Instance, starts: Floats) -> Floats:
    order = instance.order_of(starts)
    takes = np.arange(instance.count)[:, None] == order
    return np.concatenate([starts, takes.ravel(), (starts + instance.processing)[order]])


def _add_starts(builder: MipBuilder, instance: Instance) -> Ints:
    return builder.add_columns(
        _names("S", np.arange(instance.count)),
        lower=instance.releases,
        upper=np.maximum(instance.horizon - instance.processing, instance.releases),
        cost=instance.weights,
    )


def _names(prefix: str, *indices: Ints) -> list[str]:
    lines = (np.column_stack(indices) + 1).tolist()
    return ["_".join([prefix, *map(str, line)]) for line in lines]
