"""A description that explains no row."""

from collections.abc import Sequence

import numpy as np

from smsbench.mip import Mip
from smsbench.structure import Costs, Hinges, Leeway, Machine, Precedences, Structure, Windows


def bare_structure(mip: Mip, machines: Sequence[Machine]) -> Structure:
    whole, real = np.zeros(0, dtype=np.int64), np.zeros(0)
    lower, upper = mip.hull_bounds()
    precedences = Precedences(whole, whole, real, whole.reshape(0, 2))
    sign = -1.0 if mip.maximize else 1.0
    hinges = Hinges(column=whole, sign=real, at=real, slope=real, jump=real, when=whole)
    indicators = 0 if mip.indicators is None else len(mip.indicators.column)
    usable = (machine.schedulable() for machine in machines)
    return Structure(
        machines=tuple(sorted((m for m in usable if len(m) > 1), key=len, reverse=True)),
        alternatives=(),
        paths=(),
        rectangles=(),
        precedences=precedences,
        windows=Windows(whole, real, real, whole),
        lower=lower,
        upper=upper,
        costs=Costs(constant=sign * mip.offset, linear=sign * mip.cost, hinges=hinges, maxima=()),
        leeway=Leeway(whole, whole, real, whole, whole.astype(bool)),
        row_roles=np.zeros(mip.rows + indicators, dtype=np.int64),
        column_roles=np.zeros(mip.cols, dtype=np.int64),
    )
