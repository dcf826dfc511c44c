"""The `subtour` family (Dantzig, Fulkerson and Johnson 1954)."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Floats, Ints
from smsbench.cuts.family import MIN_VIOLATION, Candidates
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.structure import DEPOT, Paths, Structure
from smsbench.structure.literals import evaluate

_UNIT_FLOW = 1_000_000  # scipy's flows are whole numbers


class Subtour:
    """Successor arcs x_ij form no cycle, so for each set U of tasks:

    sum_{i,j in U} x_ij <= |U| - 1
    """

    exact = True
    upfront = False

    def views(self, structure: Structure) -> list[Paths]:
        return list(structure.paths)

    def candidates(self, paths: Paths, most: int) -> Candidates:
        """Of the exponentially many sets, the pairs with an arc each way."""
        tail, head, _ = _inner_arcs(paths)
        linked = np.zeros((len(paths), len(paths)), dtype=bool)
        linked[tail, head] = True
        keys = np.argwhere(np.triu(linked & linked.T, 1))
        return Candidates(keys, len(keys))

    def rows(self, paths: Paths, keys: Ints) -> Rows:
        return _rows_of_sets(paths, (keys[:, :, None] == np.arange(len(paths))).any(axis=1))

    def separate(self, paths: Paths, point: Floats) -> Rows | None:
        """A set violates its row if less than one unit leaves it: a minimum cut for each task."""
        depot, (tail, head, literals) = len(paths), _inner_arcs(paths)
        x = evaluate(literals, point).clip(0, 1)
        to_depot = (1 - np.bincount(tail, x, depot)).clip(0)
        arcs = (np.append(tail, np.arange(depot)), np.append(head, np.full(depot, depot)))
        amounts = np.round(_UNIT_FLOW * np.append(x, to_depot)).astype(np.int32)
        graph = sparse.csr_array((amounts, arcs), (depot + 1, depot + 1))
        graph.eliminate_zeros()
        sets, is_cut_off = [], to_depot > 1 - MIN_VIOLATION
        for task in range(depot):
            if is_cut_off[task]:
                continue
            flow = csgraph.maximum_flow(graph, task, depot)
            if flow.flow_value < _UNIT_FLOW * (1 - MIN_VIOLATION):
                reached = csgraph.breadth_first_order(graph - flow.flow > 0, task, True, False)
                sets.append(np.isin(np.arange(depot), reached))
                is_cut_off |= sets[-1]
        if not sets:
            return None
        rows = _rows_of_sets(paths, np.array(sets))
        return rows[rows.slack(point) < 0] or None


def _inner_arcs(paths: Paths) -> tuple[Ints, Ints, Ints]:
    inner = (paths.tail != DEPOT) & (paths.head != DEPOT)
    return paths.tail[inner], paths.head[inner], paths.literal[inner]


def _rows_of_sets(paths: Paths, members: Bools) -> Rows:
    tail, head, literals = _inner_arcs(paths)
    left = Inequalities(len(members))
    left.add_literals(-1.0 * (members[:, tail] & members[:, head]), literals)
    return left.at_least(1 - members.sum(axis=1, keepdims=True))
