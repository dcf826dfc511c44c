"""Rows that count binaries, such as a job's predecessors or the vehicles that leave a depot."""

import numpy as np

from smsbench.arrays import Bools, Ints
from smsbench.recognition.logic import is_exactly_one, most_true
from smsbench.recognition.sides import NONE, Sides
from smsbench.recognition.tables import common_by, count_by
from smsbench.structure.literals import negate


class Counts:
    """The logic sides. Side k allows `most[k]` of its literals to hold, unless that is NONE.

    `number` is its place among all sides. `side` and `literal` list the terms.
    """

    def __init__(self, sides: Sides) -> None:
        self.number = np.flatnonzero(sides.is_logic)
        logic = sides[self.number]
        self.most, self.size, self.row = most_true(logic), logic.size, logic.row
        self.is_one, self.is_equation = is_exactly_one(logic, self.most), logic.is_equation
        self.side, self.literal, _ = logic.terms

    def __len__(self) -> int:
        return len(self.size)

    def tally(self, is_counted: Bools) -> Ints:
        return count_by(self.side[is_counted], len(self))

    def shared(self, label: Ints) -> Ints:
        """The label that a side's labelled literals have in common, or NONE."""
        known = label[self.literal] != NONE
        return common_by(self.side[known], label[self.literal[known]], len(self))

    def range_of(self, members: Bools) -> tuple[int, int]:
        """Proved limits on how many of these literals hold."""
        count, is_even = int(members.sum()), self.most != NONE
        covers = is_even & (self.tally(members[self.literal]) == count)
        within = is_even & (self.tally(members[negate(self.literal)]) == self.size)
        return int((self.size - self.most)[within].max(initial=0)), int(
            self.most[covers].min(initial=count)
        )

    def filled_by(self, members: Bools, least: int) -> tuple[Bools, Ints]:
        """The equations that `least` of these literals fill, and their other literals, which fail.

        The depot's arc to itself is such a literal.
        """
        is_member = members[self.literal]
        is_filled = (
            (self.most == least) & (self.tally(is_member) == members.sum()) & self.is_equation
        )
        is_filled &= (self.size == members.sum() + 1) & (self.range_of(members)[1] <= least)
        return np.isin(self.row, self.row[is_filled]), self.literal[
            is_filled[self.side] & ~is_member
        ]

    def says_no_more(self, members: Bools, least: int, most: int) -> Bools:
        """The sides on just these literals that hold whenever `least` to `most` of them do."""
        is_all = (self.most != NONE) & (self.size == members.sum())
        caps = (self.tally(members[self.literal]) == self.size) & (self.most >= most)
        asks = (self.tally(members[negate(self.literal)]) == self.size) & (
            self.size - self.most <= least
        )
        return np.asarray(is_all & (caps | asks))
