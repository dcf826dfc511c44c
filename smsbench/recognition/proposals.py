"""Read big-M sides as guarded arcs: which literal picks the order, and which are conditions.

These are guesses. The prover in `check_binaries` works out each gap anew under the literals that
it assumes, so a wrong guess can only lose a pair.
"""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Ints, find, join
from smsbench.recognition.construct_graphs import Graphs
from smsbench.recognition.logic import is_clause
from smsbench.recognition.sides import ROUNDING
from smsbench.recognition.tables import Table, count_by, distinct, marked, rank_in_group
from smsbench.structure.literals import FALSE, TRUE, column_of, negate

_MOST_GUARDS = 3
_LONGEST_CLAUSE = 6
_MOST_REASONS = 64


@dataclass(frozen=True)
class Guarded(Table):
    """`side[k]` binds if all `guards[k]` hold. Of those, `order[k]` picks the order.

    `guards` has three columns and `conditions` has two, filled up with TRUE.
    """

    side: Ints
    guards: Ints
    order: Ints
    conditions: Ints


class Clauses:
    """Each line of `literals` has one that holds. Lines are filled up with FALSE."""

    def __init__(self, graphs: Graphs, is_switch: Bools) -> None:
        sides = graphs.sides
        logic = sides[sides.is_logic & (sides.size <= _LONGEST_CLAUSE) & (sides.size > 1)]
        logic = logic[is_clause(logic)]
        side, literals, _ = logic.terms
        self.literals = np.full((len(logic), _LONGEST_CLAUSE), FALSE)
        self.literals[side, rank_in_group(side)] = negate(literals)
        self.size = logic.size

        # What makes a "same machine" column hold is in no big-M row itself.
        short = self.literals[self.size <= 3, :3]
        is_in_arc = is_switch[short] | is_switch[negate(short)]
        is_effect = (is_in_arc.sum(axis=1)[:, None] == is_in_arc) & (short != FALSE)
        unit = graphs.choices.unit(short.ravel()).reshape(short.shape)
        is_effect &= (unit != np.roll(unit, 1, axis=1)) & (unit != np.roll(unit, 2, axis=1))
        is_effect &= (short[:, 2:] != FALSE) | (unit >= len(graphs.choices.size))
        clause, place = np.nonzero(is_effect)
        order = np.argsort(short[clause, place], kind="stable")
        clause, place = clause[order], place[order]
        self._effect = short[clause, place]
        self._causes = negate(short[clause[:, None], (place[:, None] + np.array([1, 2])) % 3])

    def causes(self, literals: Ints) -> tuple[Ints, Ints]:
        """Pairs of literals that make one of `literals` hold, each with the index of that one."""
        which, reason = join(literals, self._effect, _MOST_REASONS)
        return which, self._causes[reason]


def propose_arcs(graphs: Graphs) -> tuple[Guarded, Clauses]:
    sides = graphs.sides
    side, literals, relief = sides.terms
    is_live = (sides.is_arc & ~sides.is_spent)[side]
    is_big = (relief >= sides.gap[side] - ROUNDING) | (2 * relief >= sides.largest_relief[side])
    is_guard = is_live & is_big
    is_switch = marked(sides.relief.shape[1], literals[is_guard & sides.is_switched[side]])
    clauses = Clauses(graphs, is_switch)

    is_guard &= (count_by(side[is_guard], len(sides)) <= _MOST_GUARDS)[side]
    side, literals = side[is_guard], literals[is_guard]
    used, arc = np.unique(side, return_inverse=True)
    place = rank_in_group(side)
    guards = np.full((len(used), _MOST_GUARDS), TRUE)
    guards[arc, place] = literals
    is_condition = np.zeros(guards.shape, dtype=bool)
    shared = np.flatnonzero(guards[arc, 1] != TRUE)
    ends = sides.tail[side[shared]], sides.head[side[shared]]
    is_condition[arc[shared], place[shared]] = _is_condition(*ends, literals[shared])
    is_condition |= graphs.ledger.is_flag[column_of(guards)] & (guards != TRUE)
    # Where "same machine" has a column for each direction, only its causes tell it from the order.
    unsure = np.flatnonzero((~is_condition & (guards != TRUE)).sum(axis=1) == 2)
    which, _ = clauses.causes(guards[unsure].ravel())
    is_condition[unsure[which // _MOST_GUARDS], which % _MOST_GUARDS] = True

    order, has_order = packed(np.where(is_condition, TRUE, guards))
    conditions, fits = packed(np.where(is_condition, guards, TRUE))
    arcs = Guarded(used, guards, order[:, 0], conditions)
    return arcs[has_order & fits & (order[:, 0] != TRUE) & (order[:, 1] == TRUE)], clauses


def packed(literals: Ints) -> tuple[Ints, Bools]:
    """Each line's distinct literals in two columns, and whether they fit there and may all hold."""
    literals = np.ascontiguousarray(literals.T)
    first = literals.max(axis=0, initial=TRUE)
    rest = np.where(literals == first, TRUE, literals)
    second = rest.max(axis=0, initial=TRUE)
    fits = ((rest == TRUE) | (rest == second)).all(axis=0) & (first != negate(second))
    return np.column_stack([first, second]), fits


def _is_condition(tail: Ints, head: Ints, literals: Ints) -> Bools:
    """A condition guards both directions of a pair, or arcs from or to one time and several."""
    pair = np.unique(np.minimum(tail, head) << 32 | np.maximum(tail, head), return_inverse=True)[1]
    keys, is_upward = pair << 32 | literals, tail < head
    both = distinct(keys[is_upward])
    both = both[find(both, np.sort(keys[~is_upward])) >= 0]
    first = np.unique(keys, return_index=True)[1]
    touched = np.sort(np.append(tail[first], head[first]) << 32 | np.tile(literals[first], 2))
    owned = touched[1:][touched[1:] == touched[:-1]] & 0xFFFFFFFF
    return np.asarray((find(keys, both) >= 0) | np.isin(literals, owned))
