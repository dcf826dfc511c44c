"""Sides that depend on one or two choices, written out for each case."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints, expand
from smsbench.recognition.logic import Choices, unit_count
from smsbench.recognition.sides import NONE, OFF, Sides
from smsbench.recognition.tables import Table, at, count_by, marked
from smsbench.structure.literals import TRUE, negate

_LARGEST_GROUP = 64


@dataclass(frozen=True)
class Cases(Table):
    """`side[k]` has `gap[k]` if both literals of `when[k]` hold."""

    side: Ints
    when: Ints
    gap: Floats


def by_cases(sides: Sides, most_units: Ints, choices: Choices) -> tuple[Cases, Bools]:
    """The cases, and the sides that they stand for in full. The other sides get none.

    A side's cases exclude each other, unless one of them is TRUE: that is where none of a group's
    literals need hold, and the side's least gap is then asked in any case.
    """
    side, literals, _ = sides.terms
    lowest, units = unit_count(sides, choices)
    fits = units <= most_units
    slot = 2 * side + (choices.unit(literals) != lowest[side])
    slots, terms = 2 * len(sides), count_by(slot, 2 * len(sides))
    group = np.full(slots, NONE)
    group[slot] = np.maximum(choices.group[literals], choices.group[negate(literals)])
    is_listed = at(choices.is_exact & (choices.size <= _LARGEST_GROUP), group, False)
    is_single = ~is_listed & (terms == 1)
    is_open = ~is_listed & ~is_single
    fits &= ~marked(len(sides), side[is_open[slot] & (choices.group[literals] == NONE)])

    members = np.flatnonzero(choices.group != NONE)
    members = members[np.argsort(choices.group[members], kind="stable")]
    listed = np.flatnonzero(is_listed & np.repeat(fits, 2))
    first = np.searchsorted(choices.group[members], group[listed])
    which, member = expand(first, choices.size[group[listed]])
    own, single = ~is_listed[slot], is_single[slot]
    owner = np.concatenate([listed[which], slot[own], slot[single], np.flatnonzero(is_open)])
    option = np.concatenate(
        [members[member], literals[own], negate(literals[single]), np.full(is_open.sum(), TRUE)]
    )
    option, count = option[np.argsort(owner, kind="stable")], count_by(owner, slots)
    first = np.cumsum(count) - count

    side, case = expand(np.zeros(len(sides), dtype=np.int64), count[::2] * count[1::2] * fits)
    one, other = divmod(case, count[2 * side + 1])
    when = np.column_stack([option[first[2 * side] + one], option[first[2 * side + 1] + other]])
    cases = Cases(side, -np.sort(-when, axis=1), choices.gap_under(sides[side], when))
    return cases[cases.gap > -OFF / 2], fits
