"""What the rows among binaries say: fixed and equal literals, choices, and clauses."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints, best_per_key, find
from smsbench.recognition.sides import NONE, OFF, ROUNDING, Sides
from smsbench.recognition.tables import common_by, count_by, largest_by, least_by, marked
from smsbench.structure.literals import FALSE, TRUE, negate

# A row rules out an assignment only if a solver would see the violation too.
_VISIBLE_VIOLATION = 1e-5
_ROUNDS = 8


@dataclass(frozen=True)
class Choices:
    """Disjoint groups of literals of which at most one holds, or exactly one.

    `group[l]` is the number of literal l's group, or NONE.
    """

    group: Ints
    size: Ints
    is_exact: Bools

    def unit(self, literals: Ints) -> Ints:
        """A number for each group with its negations, and for each binary outside the groups."""
        group = np.maximum(self.group[literals], self.group[negate(literals)])
        return np.where(group == NONE, len(self.size) + (literals >> 1), group)

    def implies(self, assumed: Ints, literals: Ints) -> Bools:
        group = self.group[assumed]
        is_rival = (group != NONE) & (group == self.group[negate(literals)])
        return np.asarray((assumed == literals) | (is_rival & (assumed != negate(literals))))

    def gap_under(self, sides: Sides, assumed: Ints) -> Floats:
        """The gap that side k is sure to have while all literals of `assumed[k]` hold."""
        side, literals, relief = sides.terms
        is_open = np.arange(len(side))
        for each in assumed.T:
            is_open = is_open[~self.implies(each[side[is_open]], literals[is_open])]
        return sides.gap - np.bincount(side[is_open], relief[is_open], len(sides))

    def levelled(self, sides: Sides) -> Sides:
        """In `4 a + 6 b + 9 c` with one of them chosen, 4 is sure: it moves into the gap."""
        side, literals, relief = sides.terms
        group = self.group[literals]
        term = np.flatnonzero((group != NONE) & ~sides.is_logic[side] & (sides.size[side] > 2))
        keys, which, count = np.unique(
            side[term] << 32 | group[term], return_inverse=True, return_counts=True
        )
        groups = keys & 0xFFFFFFFF
        least = least_by(which, relief[term], len(keys), np.inf)
        least[(count < self.size[groups]) | ~self.is_exact[groups] | (least > OFF / 2)] = 0
        if not least.any():
            return sides
        matrix = sides.relief.copy()
        matrix.data[term] -= least[which]
        matrix.eliminate_zeros()
        gap = sides.gap - np.bincount(keys >> 32, least * (count - 1), len(sides))
        return replace(sides, gap=gap, relief=matrix)

    def only(self, kept: Bools) -> "Choices":
        """Without the groups that have a literal outside `kept`."""
        is_lost = marked(len(self.size), self.group[~kept])
        return replace(self, group=np.where(np.append(is_lost, True)[self.group], NONE, self.group))

    def closure(self, columns: Bools) -> Bools:
        """These columns, and all that share a group with one."""
        group = self.group[2:].reshape(-1, 2).max(axis=1)
        return np.asarray(columns | np.append(marked(len(self.size), group[columns]), False)[group])


def is_clause(logic: Sides) -> Bools:
    """Whether a side rules out that all its literals hold. So one of their negations does."""
    return logic.gap > _margin(logic)


def most_true(logic: Sides) -> Ints:
    """How many of a side's literals may hold, if they all weigh the same; NONE otherwise."""
    side, _, relief = logic.terms
    weight = logic.largest_relief
    is_even = ~marked(len(logic), side[relief != weight[side]]) & (logic.size > 0)
    must_fail = np.ceil((logic.gap - _margin(logic)) / np.where(is_even, weight, 1))
    return np.where(is_even, logic.size - must_fail.clip(0, logic.size), NONE).astype(np.int64)


def is_exactly_one(logic: Sides, most: Ints) -> Bools:
    """Sides that allow one literal at most, where another side asks for one at least."""
    side, literals, _ = logic.terms
    tag = np.random.default_rng(0).integers(1 << 62, size=logic.relief.shape[1])
    own, opposite = np.zeros((2, len(logic)), dtype=np.int64)
    np.add.at(own, side, tag[literals])
    np.add.at(opposite, side, tag[negate(literals)])
    return np.asarray((most == 1) & (find(own, np.sort(opposite[is_clause(logic)])) >= 0))


def find_choices(logic: Sides, is_barred: Bools) -> Choices:
    """Where groups overlap, equations and long rows win. No `is_barred` literal is in a group."""
    most = most_true(logic)
    side, literals, _ = logic.terms
    is_exact = is_exactly_one(logic, most)
    fits = (most == 1) & (logic.size > 1) & ~marked(len(logic), side[is_barred[literals]])
    # Two literals that exclude each other are often an implication, such as `same <= a`.
    fits &= (logic.size > 2) | ~marked(len(logic), side[literals & 1 == 0])
    side, literals = side[fits[side]], literals[fits[side]]
    won = best_per_key(literals >> 1, (is_exact * len(is_barred) + logic.size)[side])
    groups = np.flatnonzero(fits & (count_by(side[won], len(logic)) == logic.size))
    group, number = np.full(len(is_barred), NONE), find(side, groups)
    group[literals[number >= 0]] = number[number >= 0]
    return Choices(group, logic.size[groups], is_exact[groups])


def equal_literals(logic: Sides, holding: Ints) -> Ints:
    """For each literal, one for all that equal it, given that those in `holding` hold.

    It is a constant where the literal is fixed, and commutes with negation.
    """
    size = logic.relief.shape[1]
    canonical = unchanged = np.arange(size)
    for _ in range(_ROUNDS):
        logic = logic[logic.gap > ROUNDING]
        side, literals, relief = logic.terms
        too_heavy = (logic.least_gap - _margin(logic))[side] + relief > 0
        holding = np.concatenate([holding, negate(literals[too_heavy])])
        pairs = literals[((logic.size == 2) & is_clause(logic))[side]].reshape(-1, 2)
        first = np.concatenate([negate(pairs[:, 0]), holding])
        second = np.concatenate([negate(pairs[:, 1]), np.full(len(holding), FALSE)])
        step = literals_under_clauses(size, first, second)
        if np.array_equal(step, unchanged):
            break
        canonical, logic, holding = step[canonical], logic.renamed(step), holding[:0]
    return canonical


def literals_under_clauses(size: int, first: Ints, second: Ints) -> Ints:
    """Given "first or second", literals that imply each other are equal; TRUE implies only TRUE."""
    literals = np.arange(size)
    if len(first) == 0:
        return literals
    from scipy.sparse import csgraph

    premise, conclusion = negate(np.append(first, second)), np.append(second, first)
    implications = sparse.csr_array((np.ones(len(premise)), (premise, conclusion)), (size, size))
    count, component = csgraph.connected_components(implications, connection="strong")
    canonical: Ints = least_by(component.astype(np.int64), literals, count, size)[component]
    implied = csgraph.breadth_first_order(implications, TRUE, return_predecessors=False)
    canonical[implied] = TRUE
    canonical[implied ^ 1] = FALSE
    consistent = canonical[negate(literals)] == negate(canonical)
    # Otherwise the model is infeasible, which is the solver's to report.
    return canonical if consistent.all() and canonical[TRUE] == TRUE else literals


def unit_count(sides: Sides, choices: Choices) -> tuple[Ints, Ints]:
    """The lowest unit of each side's terms, and the number of units: 0, 1, 2, or 3 for more."""
    side, literals, _ = sides.terms
    unit = choices.unit(literals)
    lowest = least_by(side, unit, len(sides), 1 << 40)
    is_other = unit != lowest[side]
    has_other = largest_by(side[is_other], unit[is_other], len(sides), NONE) != NONE
    has_many = has_other & (common_by(side[is_other], unit[is_other], len(sides)) == NONE)
    return lowest, (sides.size > 0).astype(np.int64) + has_other + has_many


def _margin(logic: Sides) -> Floats:
    side, _, relief = logic.terms
    return np.asarray(_VISIBLE_VIOLATION * least_by(side, relief, len(logic), 1e5).clip(1))
