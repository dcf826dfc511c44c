"""What recognition knows of a model's columns, as it rewrites the rows."""

from dataclasses import dataclass, field

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.recognition.domains import Domains
from smsbench.recognition.tables import marked
from smsbench.structure import ColumnRole
from smsbench.structure.description import Filler
from smsbench.structure.literals import column_of, literal_count, value_of


@dataclass(kw_only=True)
class Ledger:
    """Every rewriting yields consequences of the model. It is exact but for the rows it doubts.

    `is_special` marks semi-continuous columns and those of ordered sets, which nothing explains.
    `is_flag` marks columns that act as binaries without being declared so (see `flags`); they count
    as `binary`, but no literal of theirs may leave recognition. `is_defined` marks the columns that
    sides define. Each line of `deviations` is a row with its two columns (see `linear`). The
    `fillers` undo the rewritings, and so run last to first.
    """

    lower: Floats
    upper: Floats
    integer: Bools
    binary: Bools
    is_special: Bools
    is_flag: Bools
    is_defined: Bools
    rate: Floats
    cost: Floats
    constant: float
    canonical: Ints
    roles: Ints
    is_doubted: Bools
    deviations: Ints
    fillers: list[Filler] = field(default_factory=list)

    @staticmethod
    def of(mip: Mip, domains: Domains) -> "Ledger":
        sign = -1.0 if mip.maximize else 1.0
        in_sets = marked(mip.cols, *(each.columns for each in mip.ordered_sets))
        return Ledger(
            lower=domains.lower.copy(),
            upper=domains.upper.copy(),
            integer=mip.integer,
            binary=domains.binary.copy(),
            is_special=mip.semicontinuous | in_sets | (domains.lower > domains.upper),
            is_flag=np.zeros(mip.cols, dtype=bool),
            is_defined=np.zeros(mip.cols, dtype=bool),
            rate=np.ones(mip.cols),
            cost=sign * mip.cost,
            constant=sign * mip.offset,
            canonical=np.arange(literal_count(mip.cols)),
            roles=np.full(mip.cols, ColumnRole.TIME),
            is_doubted=np.zeros(mip.rows + len(mip.indicators or ()), dtype=bool),
            deviations=np.zeros((0, 3), dtype=np.int64),
        )

    @property
    def columns(self) -> int:
        return len(self.lower)

    @property
    def is_free(self) -> Bools:
        """The columns that are no binaries, and that no rewriting has claimed."""
        return np.asarray((self.roles == ColumnRole.TIME) & ~self.binary & ~self.is_special)

    def charge(self, literals: Ints, prices: Floats) -> None:
        """Add a cost for each literal that holds. Constants are allowed."""
        is_positive = value_of(literals) == 1
        self.constant += float(prices[(literals == 1) | (~is_positive & (literals > 1))].sum())
        real = literals > 1
        np.add.at(
            self.cost, column_of(literals[real]), np.where(is_positive, prices, -prices)[real]
        )
