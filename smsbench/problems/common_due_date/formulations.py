"""The partition MIP and its dominance rows, after Falq, Fouilhoux and Kedad-Sidhoum (2022).

Two early jobs i and j cost Q_ij = min(a_i p_j, a_j p_i) together, and two tardy ones
R_ij = min(b_i p_j, b_j p_i). A tardy job also costs b_j p_j by itself. With W = Q + R and
K_u = b_u p_u + sum_i R_ui, job u costs D_u(x) = K_u - sum_i W_ui x_i more tardy than early.

A dominance row removes exactly the partitions that one move improves strictly. It is not valid
for all partitions, but every optimal one satisfies it.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip, MipBuilder
from smsbench.problems.common_due_date.instance import Instance

MOST_JOBS = 500
MOST_JOBS_WITH_SWAPS = 200  # the swap rows have n^3 entries
# Outside this range, the solvers' tolerances no longer tell neighbouring costs apart.
_LEAST_COEFFICIENT = 1e-2
LARGEST_COEFFICIENT = 1e8


class Rows(NamedTuple):
    """`matrix @ x >= lower`, on the partition's columns alone."""

    names: list[str]
    matrix: Floats
    lower: Floats


def partition(instance: Instance) -> Mip:
    """Binaries x_j, and y_ij = 1 where jobs i and j lie on opposite sides.

    Both jobs are early if (x_i + x_j - y_ij) / 2 is 1, and tardy if (2 - x_i - x_j - y_ij) / 2 is.
    """
    _require_at_most(instance, MOST_JOBS, "the partition model")
    q, r = _pair_costs(instance)
    alone = instance.tardiness * instance.processing
    _require_moderate((q + r).sum(axis=1) + alone)
    i, j = np.triu_indices(len(instance), 1)
    pairs = [f"{u + 1}_{v + 1}" for u, v in zip(i.tolist(), j.tolist(), strict=True)]

    builder = MipBuilder("common_due_date")
    x = builder.add_columns(
        [f"early_{u + 1}" for u in range(len(instance))],
        upper=1,
        cost=(q - r).sum(axis=1) / 2 - alone,
        integer=True,
    )
    y = builder.add_columns([f"apart_{pair}" for pair in pairs], upper=1, cost=-(q + r)[i, j] / 2)
    for name, of_y, of_i, of_j, lower in (
        ("first_early", 1, -1, 1, 0),
        ("second_early", 1, 1, -1, 0),
        ("both_tardy", -1, 1, 1, 0),
        ("both_early", -1, -1, -1, -2),
    ):
        names = [f"{name}_{pair}" for pair in pairs]
        builder.add_rows(names, [(of_y, y), (of_i, x[i]), (of_j, x[j])], lower=lower)
    return builder.build(offset=float(r[i, j].sum() + alone.sum()))


def with_inserts(instance: Instance) -> Mip:
    return _extended(partition(instance), insert_rows(instance))


def with_swaps(instance: Instance) -> Mip:
    swaps = swap_rows(instance)
    return _extended(partition(instance), swaps)


def with_inserts_and_swaps(instance: Instance) -> Mip:
    swaps = swap_rows(instance)
    return _extended(with_inserts(instance), swaps)


def point_of(x: Floats) -> Floats:
    """The values of all columns at a partition."""
    i, j = np.triu_indices(len(x), 1)
    return np.concatenate([x, abs(x[i] - x[j])])


def insert_rows(instance: Instance) -> Rows:
    """No job gains by changing sides.

        D_u(x) >= -M_u (1 - x_u)    and    D_u(x) <= K_u x_u

    M_u = sum_i W_ui - K_u is the largest value of -D_u and K_u that of D_u, so the first row
    binds only if u is early, and the second only if it is tardy.
    """
    w, k = _move_costs(instance)
    m = w.sum(axis=1) - k
    names = [f"insert_{side}_{u + 1}" for side in ("early", "tardy") for u in range(len(k))]
    return Rows(names, np.vstack([-w - np.diag(m), w + np.diag(k)]), np.concatenate([-m - k, k]))


def swap_rows(instance: Instance) -> Rows:
    """No early job u and tardy job v gain by trading sides, which changes the cost by G_uv.

        G_uv(x) = K_u - K_v + sum_{i != u, v} (W_vi - W_ui) x_i  >=  -N_uv (x_v + 1 - x_u)

    N_uv is the largest value of -G_uv, so the row binds only if u is early and v is tardy.
    A swap with N_uv <= 0 never gains and needs no row.
    """
    _require_at_most(instance, MOST_JOBS_WITH_SWAPS, "a model with swap rows")
    w, k = _move_costs(instance)
    u, v = np.nonzero(~np.eye(len(k), dtype=bool))
    row = np.arange(len(u))
    matrix = w[v] - w[u]
    matrix[row, u] = matrix[row, v] = 0
    n = k[v] - k[u] - np.minimum(matrix, 0).sum(axis=1)
    matrix[row, u], matrix[row, v] = -n, n
    can_gain = n > 0
    names = [f"swap_{i + 1}_{j + 1}" for i, j in zip(u[can_gain], v[can_gain], strict=True)]
    return Rows(names, matrix[can_gain], (k[v] - k[u] - n)[can_gain])


def _pair_costs(instance: Instance) -> tuple[Floats, Floats]:
    """Q and R, with zero diagonals."""

    def smaller_delay(rate: Floats) -> Floats:
        delay = np.outer(rate, instance.processing)
        np.fill_diagonal(delay, 0)
        return np.minimum(delay, delay.T)

    return smaller_delay(instance.earliness), smaller_delay(instance.tardiness)


def _move_costs(instance: Instance) -> tuple[Floats, Floats]:
    """W and K."""
    q, r = _pair_costs(instance)
    return q + r, instance.tardiness * instance.processing + r.sum(axis=1)


def _extended(mip: Mip, rows: Rows) -> Mip:
    on_x = sparse.csr_array(rows.matrix)
    shape = (len(rows.names), mip.cols)
    matrix = sparse.csr_array((on_x.data, on_x.indices, on_x.indptr), shape=shape)
    return mip.with_rows(matrix, rows.lower, np.full(len(rows.names), np.inf), rows.names)


def _require_at_most(instance: Instance, most: int, model: str) -> None:
    if len(instance) > most:
        raise UnfitMethodError(
            f"{model} takes at most {most} jobs, not {len(instance)}; use the method search"
        )


def _require_moderate(coefficients: Floats) -> None:
    if 0 < coefficients.max() < _LEAST_COEFFICIENT:
        raise UnfitMethodError(
            f"all coefficients of the model would be below {_LEAST_COEFFICIENT:g}, where solvers "
            "report wrong optima; use the method search, or smaller units"
        )
    if coefficients.max() > LARGEST_COEFFICIENT:
        raise UnfitMethodError(
            f"the model would have coefficients up to {coefficients.max():.3g}, and a solver is "
            f"reliable up to {LARGEST_COEFFICIENT:g}; use the method search, or larger units"
        )
