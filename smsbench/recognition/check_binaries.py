"""Phase CB: keep the opposite regular arcs of which one must hold."""

import numpy as np

from smsbench.arrays import Ints, best_per_key, find, join
from smsbench.recognition.arcs import Arcs, Disjunctions
from smsbench.recognition.binary_relations import BinaryRelations
from smsbench.recognition.construct_graphs import Graphs
from smsbench.recognition.profile import Profile
from smsbench.structure.literals import negate
from smsbench.structure.machine import MIN_LENGTH

# Keeps joins linear where one column or pair has a great many arcs. It can only lose pairs.
_MOST_PARTNERS = 16


def check_binaries(graphs: Graphs, profile: Profile) -> Disjunctions:
    arcs, relations = graphs.regular, graphs.relations
    forward, backward = _opposite_arcs(arcs, relations)
    if profile is Profile.THESIS:
        return Disjunctions(arcs[forward], arcs[backward])

    unpaired = np.ones(len(arcs), dtype=bool)
    unpaired[forward] = unpaired[backward] = False
    lengthened = _lengthen(arcs[unpaired], graphs.precedences, relations)
    more_forward, more_backward = _opposite_arcs(lengthened, relations)
    return _strongest_per_pair(
        arcs[forward] + lengthened[more_forward], arcs[backward] + lengthened[more_backward]
    )


def _opposite_arcs(arcs: Arcs, relations: BinaryRelations) -> tuple[Ints, Ints]:
    """Indices of arcs i -> j and j -> i, with i < j, one of whose literals always holds."""
    literals = relations.canonical[arcs.literal]
    upward = arcs.tail < arcs.head
    pair = np.unique(np.where(upward, arcs.keys(), arcs.reversed().keys()), return_inverse=True)[1]
    keys = pair << 32 | literals
    forward, backward = (
        side[best_per_key(keys[side], arcs.gap[side])]
        for side in (np.flatnonzero(upward), np.flatnonzero(~upward))
    )
    complement = find(negate(keys[forward]), keys[backward])
    found = complement >= 0

    left, right = (side[relations.in_some_clause(literals[side])] for side in (forward, backward))
    in_left, in_right = join(pair[left], pair[right], _MOST_PARTNERS)
    left, right = left[in_left], right[in_right]
    covered = relations.has_clause(literals[left], literals[right])
    return (
        np.concatenate([forward[found], left[covered]]),
        np.concatenate([backward[complement[found]], right[covered]]),
    )


def _lengthen(arcs: Arcs, precedences: Arcs, relations: BinaryRelations) -> Arcs:
    """`arcs`, and the same with a precedence arc put in front.

    Where a job has both a start and an end column, the big-M rows run from the end of one job to
    the start of the other. With "end >= start + length" in front they join starts, and pair up.
    """
    literals = relations.canonical[arcs.literal]
    used = np.zeros(len(relations.canonical), dtype=bool)
    used[literals] = True
    arcs = arcs[used[negate(literals)] | relations.in_some_clause(literals)]
    leads = precedences[np.isin(precedences.tail, arcs.head)]
    leads = leads[np.argsort(leads.head, kind="stable")]
    in_arcs, in_leads = join(arcs.tail, leads.head, _MOST_PARTNERS)
    lead, rest = leads[in_leads], arcs[in_arcs]
    longer = Arcs(lead.tail, rest.head, lead.gap + rest.gap, rest.literal)
    return arcs + longer[longer.tail != longer.head]


def _strongest_per_pair(forward: Arcs, backward: Arcs) -> Disjunctions:
    """Per pair, the disjunction that keeps the two furthest apart, with what the others add.

    If the chosen arc i -> j contradicts another disjunction's j -> i, then that one's i -> j
    holds whenever the chosen arc does, and the larger gap counts.
    """
    exclusive = forward.gap + backward.gap >= MIN_LENGTH
    forward, backward = forward[exclusive], backward[exclusive]
    keys = forward.keys()
    best = best_per_key(keys, forward.gap + backward.gap)
    pair = np.searchsorted(keys[best], keys)
    ahead, back = forward[best], backward[best]
    twin = forward.literal != ahead.literal[pair]
    for ours, same_way, other_way in ((ahead, forward, backward), (back, backward, forward)):
        implied = ours.gap[pair] + other_way.gap >= MIN_LENGTH
        np.maximum.at(ours.gap, pair[implied], same_way.gap[implied])
        twin &= implied
    twins = forward[twin]
    return Disjunctions(ahead, back, twins[np.argsort(twins.keys(), kind="stable")])
