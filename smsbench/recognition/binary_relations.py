"""What two-binary rows and fixed binaries say about literals."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from smsbench.arrays import Bools, Ints, find
from smsbench.mip import Mip
from smsbench.recognition.domains import Domains
from smsbench.recognition.profile import Profile
from smsbench.structure.literals import FALSE, TRUE, literal, literal_count, negate

# A row rules out an assignment only if a solver would see the violation too.
_VISIBLE_VIOLATION = 1e-5


@dataclass(frozen=True)
class BinaryRelations:
    """`canonical[l]` is one literal for all that equal l at every feasible point.

    It is a constant where l is fixed, and commutes with negation. `clauses` holds the sorted keys
    of the pairs of canonical literals of which at least one holds, each pair in both orders.
    """

    canonical: Ints
    clauses: Ints

    def has_clause(self, first: Ints, second: Ints) -> Bools:
        return find(first << 32 | second, self.clauses) >= 0

    def in_some_clause(self, literals: Ints) -> Bools:
        member = np.zeros(len(self.canonical), dtype=bool)
        member[self.clauses >> 32] = True
        return member[literals]


def relate_binaries(
    mip: Mip, rows: Ints, domains: Domains, wanted: Ints, profile: Profile
) -> BinaryRelations:
    """Relations from `rows`, which have two binaries and nothing else.

    Nothing is worked out unless some literals are `wanted`.
    """
    size = literal_count(mip.cols)
    if len(wanted) == 0:
        return BinaryRelations(np.arange(size), np.zeros(0, dtype=np.int64))
    if profile is Profile.THESIS:
        rows = rows[_states_equivalence(mip, rows)]
    first, second = _clauses(mip, rows)
    fixed = np.flatnonzero(domains.binary & (domains.lower == domains.upper))
    holds = literal(fixed, domains.lower[fixed] > 0)
    first = np.concatenate([first, holds])
    second = np.concatenate([second, np.full(len(holds), FALSE)])
    first, second = np.concatenate([first, second]), np.concatenate([second, first])

    canonical = _canonical_literals(size, negate(first), second)
    first, second = canonical[first], canonical[second]
    proper = (first != negate(second)) & (first > TRUE) & (second > TRUE)
    return BinaryRelations(canonical, np.sort(first[proper] << 32 | second[proper]))


def _states_equivalence(mip: Mip, rows: Ints) -> Bools:
    """Rows that read y = y' or y + y' = 1, at any scale."""
    entry = mip.matrix.indptr[rows]
    a, b, side = mip.matrix.data[entry], mip.matrix.data[entry + 1], mip.row_lower[rows]
    equal, opposite = (a == -b) & (side == 0), (a == b) & (side == a)
    return np.asarray((side == mip.row_upper[rows]) & (equal | opposite))


def _clauses(mip: Mip, rows: Ints) -> tuple[Ints, Ints]:
    """Each of the four assignments that a row rules out gives "first or second"."""
    entry = mip.matrix.indptr[rows]
    y, z = mip.matrix.indices[entry].astype(int), mip.matrix.indices[entry + 1].astype(int)
    a, b = mip.matrix.data[entry], mip.matrix.data[entry + 1]
    slack = _VISIBLE_VIOLATION * np.maximum(1, np.minimum(abs(a), abs(b)))
    lower, upper = mip.row_lower[rows] - slack, mip.row_upper[rows] + slack
    first, second = [], []
    for y_value, z_value in ((0, 0), (0, 1), (1, 0), (1, 1)):
        activity = a * y_value + b * z_value
        ruled_out = (activity < lower) | (activity > upper)
        first.append(literal(y[ruled_out], 1 - y_value))
        second.append(literal(z[ruled_out], 1 - z_value))
    return np.concatenate(first), np.concatenate(second)


def _canonical_literals(size: int, premise: Ints, conclusion: Ints) -> Ints:
    """Literals that imply each other are equal, and what TRUE implies is TRUE."""
    implications = sparse.csr_array((np.ones(len(premise)), (premise, conclusion)), (size, size))
    count, component = csgraph.connected_components(implications, connection="strong")
    literals = np.arange(size)
    least = np.full(count, size)
    np.minimum.at(least, component, literals)
    canonical = least[component]
    implied = csgraph.breadth_first_order(implications, TRUE, return_predecessors=False)
    canonical[implied] = TRUE
    canonical[implied ^ 1] = FALSE
    consistent = canonical[negate(literals)] == negate(canonical)
    # Otherwise the model is infeasible, which is the solver's to report.
    return canonical if consistent.all() and canonical[TRUE] == TRUE else literals
