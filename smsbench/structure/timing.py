"""Limits on one time, or on the distance between two."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.structure.literals import TRUE


@dataclass(frozen=True, eq=False)
class Precedences:
    """If both literals of `when[k]` hold, then `x[head[k]] - x[tail[k]] >= lag[k]`.

    `when` has two columns, filled up with TRUE. A lag that depends on the alternative has one entry
    for each. Lags may be negative, and an equality is two opposite entries.
    """

    tail: Ints
    head: Ints
    lag: Floats
    when: Ints

    def __len__(self) -> int:
        return len(self.tail)

    def __getitem__(self, which: Ints | Bools) -> "Precedences":
        return Precedences(self.tail[which], self.head[which], self.lag[which], self.when[which])

    @property
    def is_unconditional(self) -> Bools:
        return np.asarray((self.when == TRUE).all(axis=1))


@dataclass(frozen=True, eq=False)
class Windows:
    """If the literal `when[k]` holds, then `lower[k] <= x[column[k]] <= upper[k]`.

    The literal is never a constant. It may be a presence, whose tasks show the window too; the
    negation of one, as where an absent task's start is zero; or a choice of its own, such as
    "before or after the maintenance".
    """

    column: Ints
    lower: Floats
    upper: Floats
    when: Ints

    def __len__(self) -> int:
        return len(self.column)


@dataclass(frozen=True, eq=False)
class Leeway:
    """What big-M rows still ask when they are switched off, where the bounds do not ensure it.

    `x[head[k]] - x[tail[k]] >= lag[k]`, with a lag of about -M, is enough for row `row[k]` in all
    the cases that the description leaves out. A column of -1 stands for the time zero. Where
    `is_necessary[k]`, the inequality also holds at every feasible point, and may simply be added.
    """

    tail: Ints
    head: Ints
    lag: Floats
    row: Ints
    is_necessary: Bools

    def __len__(self) -> int:
        return len(self.tail)

    def may_bind(self, lower: Floats, upper: Floats) -> Bools:
        """The entries that a point between these column bounds can violate."""
        room = np.append(lower, 0.0)[self.head] - np.append(upper, 0.0)[self.tail]
        return np.asarray(room < self.lag)
