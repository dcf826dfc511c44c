"""Phase CB: the prover. It finds arcs of which one must hold.

Its rule: take a clause, which may be "y or not y". If each of its literals either guards an arc or
is assumed false, then one of those arcs binds. Two opposite arcs keep two tasks apart, and the
assumptions become their presences. Arcs on several pairs of columns keep rectangles apart.
"""

from dataclasses import dataclass, replace

import numpy as np

from smsbench.arrays import Floats, Ints, best_per_key, find, join
from smsbench.recognition.cases import by_cases
from smsbench.recognition.construct_graphs import Graphs
from smsbench.recognition.proposals import Clauses, Guarded, packed, propose_arcs
from smsbench.recognition.tables import Table, at, common_by, count_by, marked, numbered
from smsbench.structure.literals import FALSE, TRUE, column_of, negate

# These keep joins linear where one literal or pair has a great many arcs. They can only lose pairs.
_MOST_ARCS_PER_LITERAL = 64
_MOST_PARTNERS = 16
_MOST_MODE_PAIRS = 250_000


@dataclass(frozen=True)
class Exclusions(Table):
    """If both `presence[k]` hold, the columns `ends[k]` keep a distance in one of two orders.

    If `order[k, 0]` holds, the second column is `gap[k, 0]` or more after the first. If
    `order[k, 1]` holds, the first is `gap[k, 1]` or more after the second. One of them does hold.
    `through[k]` is a "same machine" literal that the proof went by, or TRUE.
    """

    ends: Ints
    presence: Ints
    order: Ints
    gap: Floats
    through: Ints


@dataclass(frozen=True)
class Separations(Table):
    """Of the arcs with the same `clause`, one holds: the one whose two `guards` do."""

    clause: Ints
    tail: Ints
    head: Ints
    gap: Floats
    guards: Ints


def check_binaries(graphs: Graphs) -> tuple[Exclusions, Separations]:
    single, clauses = propose_arcs(graphs)
    single = single[np.argsort(single.order, kind="stable")]
    clause, place = np.nonzero(clauses.literals)
    entry, arc = join(clauses.literals[clause, place], single.order, _MOST_ARCS_PER_LITERAL)
    return (
        _exclusions(single, clause[entry], arc, clauses, graphs),
        _separations(single, clause[entry], arc, clauses, graphs)
        + _four_ways(len(clauses.size), graphs),
    )


def _exclusions(
    arcs: Guarded, clause: Ints, arc: Ints, clauses: Clauses, graphs: Graphs
) -> Exclusions:
    sides, literals, count = graphs.sides, arcs.order, len(clauses.size)
    is_short = clauses.size[clause] <= 4
    clause = np.append(clause[is_short], count + (literals >> 1))
    arc = np.append(arc[is_short], np.arange(len(arcs)))
    left, right = _opposite(arcs[arc], clause, graphs)
    forward, backward = arcs[arc[left]], arcs[arc[right]]
    order = np.column_stack([forward.order, backward.order])

    lines = np.vstack([clauses.literals[:, :4], np.full(4, FALSE)])[np.minimum(clause[left], count)]
    assumed = np.where((lines == order[:, :1]) | (lines == order[:, 1:]), TRUE, negate(lines))
    is_order = marked(graphs.ledger.columns, column_of(literals[sides.is_switched[arcs.side]]))
    conditions, fits = packed(np.hstack([forward.conditions, backward.conditions, assumed]))
    fits &= (order[:, 0] != order[:, 1]) & ~at(is_order, column_of(assumed), False).any(axis=1)

    # The lone condition of a single pair, if others make it hold, stands for each set of those.
    lone = np.flatnonzero(fits & (conditions[:, 0] != TRUE) & (conditions[:, 1] == TRUE))
    key = sides.tail[forward.side[lone]] << 32 | sides.head[forward.side[lone]]
    lone = lone[
        common_by(conditions[lone, 0], key, sides.relief.shape[1])[conditions[lone, 0]] >= 0
    ]
    which, causes = clauses.causes(conditions[lone, 0])
    resolved = lone[which]
    kept = np.flatnonzero(fits & ~marked(len(fits), resolved))
    pair, presence = np.append(kept, resolved), np.vstack([conditions[kept], causes])
    through = np.append(np.full(len(kept), TRUE), conditions[resolved, 0])
    twice = np.flatnonzero(fits & (conditions[:, 1] != TRUE))
    pair, presence, through = _with_common_causes(
        pair, presence, through, twice, conditions, clauses
    )

    gaps = [
        graphs.choices.gap_under(sides[each.side], np.hstack([each.guards, presence]))
        for each in (forward[pair], backward[pair])
    ]
    side = forward.side[pair]
    ends = np.column_stack([sides.tail[side], sides.head[side]])
    found = Exclusions(ends, presence, order[pair], np.column_stack(gaps), through)
    plain = np.flatnonzero((presence == TRUE).all(axis=1))
    found += _by_modes(found[plain], forward[pair[plain]], backward[pair[plain]], graphs)
    found = found[~at(graphs.ledger.is_flag, column_of(presence), False).any(axis=1)]
    return _with_owners(found, graphs)


def _by_modes(found: Exclusions, forward: Guarded, backward: Guarded, graphs: Graphs) -> Exclusions:
    """Where a length depends on a choice, the same exclusions for each pair of modes."""
    sides, choices = graphs.sides, graphs.choices
    varied = np.flatnonzero(np.maximum(sides.size[forward.side], sides.size[backward.side]) > 1)
    if len(varied) == 0:
        return found[varied]
    cases, modes = [], []
    for arcs in (forward[varied], backward[varied]):
        own = sides[arcs.side]
        relief = own.relief.copy()
        relief.data[own.terms[1] == arcs.order[own.terms[0]]] = 0
        relief.eliminate_zeros()
        own = replace(own, relief=relief)
        cases.append(by_cases(own, np.ones(len(own), dtype=np.int64), choices)[0])
        modes.append((choices.unit(own.terms[1]), own.tail[own.terms[0]], own.head[own.terms[0]]))
    # A mode is one job's: all its arcs leave that job, or all enter it.
    unit, tail, head = np.hstack(modes)
    units = len(choices.size) + len(choices.group)
    is_mode = (common_by(unit, tail, units) >= 0) != (common_by(unit, head, units) >= 0)
    cases = [
        each[is_mode[choices.unit(each.when[:, 0])] | (each.when[:, 0] == TRUE)] for each in cases
    ]

    one, other = join(cases[0].side, cases[1].side, _MOST_PARTNERS)
    presence = np.column_stack([cases[0].when[one, 0], cases[1].when[other, 0]])
    gap = np.column_stack([cases[0].gap[one], cases[1].gap[other]])
    is_kept = (choices.unit(presence[:, 0]) != choices.unit(presence[:, 1])) & (
        len(one) <= _MOST_MODE_PAIRS
    )
    return replace(found[varied[cases[0].side[one]]], presence=presence, gap=gap)[is_kept]


def _with_common_causes(
    pair: Ints, presence: Ints, through: Ints, twice: Ints, conditions: Ints, clauses: Clauses
) -> tuple[Ints, Ints, Ints]:
    """Two conditions with the same causes, one for each direction, give way to those causes."""
    (one, causes), (other, others) = (clauses.causes(conditions[twice, k]) for k in (0, 1))
    both = np.sort(np.vstack([causes, others]), axis=1)
    key = numbered(np.append(one, other), both[:, 0], both[:, 1])
    is_common = find(key[: len(one)], np.sort(key[len(one) :])) >= 0
    resolved = twice[one[is_common]]
    kept = ~np.isin(pair, resolved)
    return (
        np.append(pair[kept], resolved),
        np.vstack([presence[kept], causes[is_common]]),
        np.append(through[kept], conditions[resolved, 0]),
    )


def _opposite(arcs: Guarded, clause: Ints, graphs: Graphs) -> tuple[Ints, Ints]:
    """Arcs i -> j and j -> i of one clause, with i < j; those with equal conditions go first."""
    tail, head = graphs.sides.tail[arcs.side], graphs.sides.head[arcs.side]
    pair = numbered(np.minimum(tail, head) << 32 | np.maximum(tail, head), clause)
    same = numbered(pair, arcs.conditions[:, 0], arcs.conditions[:, 1])
    is_left, found = np.ones(len(arcs), dtype=bool), []
    for key in (same, pair):
        up, down = np.flatnonzero(is_left & (tail < head)), np.flatnonzero(is_left & (tail > head))
        down = down[np.lexsort((-graphs.sides.gap[arcs.side[down]], key[down]))]
        in_up, in_down = join(key[up], key[down], _MOST_PARTNERS)
        found.append(np.stack([up[in_up], down[in_down]]))
        is_left[found[-1]] = False
    left, right = np.hstack(found)
    return left, right


def _with_owners(found: Exclusions, graphs: Graphs) -> Exclusions:
    """Give each condition to the column that it is seen with most. Either way would be true."""
    if (found.presence == TRUE).all():
        return found
    sides, choices = graphs.sides, graphs.choices
    side, literals, _ = sides.terms
    is_other = ~sides.is_switched[side] & ~sides.is_logic[side]
    side, unit = side[is_other], choices.unit(literals[is_other])
    own = choices.unit(found.presence.ravel()).reshape(-1, 2)
    seen = [own[:, k] << 32 | found.ends[:, end] for k in (0, 1) for end in (0, 1)]
    # A lag by mode is more often that of its tail; a window is surely its column's.
    others = [unit << 32 | sides.tail[side] % (1 << 32)] * 2 + [
        unit << 32 | sides.head[side] % (1 << 32)
    ]
    _, which, count = np.unique(
        np.concatenate(seen + others), return_inverse=True, return_counts=True
    )
    votes = count[which[: 4 * len(found)]].reshape(2, 2, -1) * (found.presence != TRUE).T[:, None]
    is_crossed = votes[0, 1] + votes[1, 0] > votes[0, 0] + votes[1, 1]
    return replace(
        found, presence=np.where(is_crossed[:, None], found.presence[:, ::-1], found.presence)
    )


def _separations(
    arcs: Guarded, clause: Ints, arc: Ints, clauses: Clauses, graphs: Graphs
) -> Separations:
    kept = clauses.size[clause] > 2
    arcs = arcs[arc[kept]]
    guards = np.column_stack([arcs.order, np.full(len(arcs), TRUE)])
    found = _separations_of(arcs.side, guards, clause[kept], graphs)
    found = found[best_per_key(found.clause << 32 | found.guards[:, 0], found.gap)]
    return found[(count_by(found.clause, len(clauses.size)) == clauses.size)[found.clause]]


def _four_ways(first_clause: int, graphs: Graphs) -> Separations:
    """Two binaries have four values, and each may guard an arc."""
    sides = graphs.sides
    side, literals, relief = sides.terms
    is_big = sides.is_switched[side] & (2 * relief >= sides.largest_relief[side])
    is_big &= (count_by(side[is_big], len(sides)) == 2)[side]
    side, guards = side[is_big][::2], literals[is_big].reshape(-1, 2)
    clause = numbered(guards[:, 0] >> 1, guards[:, 1] >> 1)
    kept = best_per_key(4 * clause + (guards & 1) @ [2, 1], sides.gap[side])
    kept = kept[count_by(clause[kept], len(side))[clause[kept]] == 4]
    return _separations_of(side[kept], guards[kept], clause[kept] + first_clause, graphs)


def _separations_of(side: Ints, guards: Ints, clause: Ints, graphs: Graphs) -> Separations:
    sides = graphs.sides[side]
    gap = graphs.choices.gap_under(sides, guards)
    is_real = ~at(graphs.ledger.is_flag, column_of(guards), False)
    return Separations(
        clause, sides.tail, sides.head, np.where(is_real.all(axis=1), gap, 0), guards
    )
