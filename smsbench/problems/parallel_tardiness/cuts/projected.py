"""Projected cuts, which carry the network's missing arcs over to the time-indexed model.

A job that starts at t >= 1 follows one that ends at t, along an arc of the network. For a job set
S, and N the jobs that have an arc to S at time t,

    sum over i in N of y[i, t] >= sum over j in S of y[j, t + p_j].
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Floats, Ints
from smsbench.mip.model import Matrix

_TOTAL_FLOW = 2**30  # scipy's capacities are 32-bit integers
_LEAST_VIOLATION = 1e-3


def separate(y: Floats, before: Ints, after: Ints, start: Ints) -> Matrix:
    """Violated rows `matrix @ y >= 0`, by minimum cuts; all times share one flow problem.

    The network's arcs lead from the columns `before` to the columns `after`. `start` has the time
    at which the job of each column starts.
    """
    count = len(y)
    capacity = (np.maximum(y, 0) * _TOTAL_FLOW / (y.sum() + 1)).astype(np.int32)
    used = np.flatnonzero(capacity)
    takers = used[start[used] > 0]
    is_open = (capacity[before] > 0) & (capacity[after] > 0)
    source, sink = 2 * count, 2 * count + 1
    tails = np.concatenate([np.full(len(used), source), before[is_open], count + takers])
    heads = np.concatenate([used, count + after[is_open], np.full(len(takers), sink)])
    unlimited = np.full(is_open.sum(), _TOTAL_FLOW, dtype=np.int32)
    capacities = np.concatenate([capacity[used], unlimited, capacity[takers]])
    graph = sparse.csr_array((capacities, (tails, heads)), shape=(sink + 1, sink + 1))
    residual = (graph - csgraph.maximum_flow(graph, source, sink).flow) > 0
    sink_side = csgraph.breadth_first_order(residual.T, sink, return_predecessors=False)
    short = sink_side[(sink_side >= count) & (sink_side < source)] - count

    times, row = np.unique(start[short], return_inverse=True)
    members = sparse.csr_array((np.ones(len(short)), (row, short)), shape=(len(times), count))
    arcs = sparse.csr_array((np.ones(len(after)), (after, before)), shape=(count, count))
    rows = sparse.csr_array((members @ arcs > 0).astype(np.float64) - members)
    return rows[np.flatnonzero(np.asarray(rows @ y) < -_LEAST_VIOLATION)]
