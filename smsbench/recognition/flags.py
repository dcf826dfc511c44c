"""Columns that act as binaries without being declared so, as in `same >= a_im + a_jm - 1`.

If binaries alone push such a column up, and only to 0 or 1, then rounding it down to one of these
keeps a point feasible. So what follows for the other columns with a binary in its place is true.
"""

import numpy as np

from smsbench.arrays import Bools
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.linear import Inequalities
from smsbench.recognition.tables import marked
from smsbench.structure.literals import TRUE


def find_flags(rows: Inequalities, ledger: Ledger) -> Bools:
    size, lower = ledger.columns, ledger.lower
    is_flag: Bools = (
        ledger.is_free & (ledger.cost == 0) & (ledger.upper >= 1) & np.isin(lower, (0, 1))
    )
    k, column, a = rows.entries
    pushes = np.flatnonzero(is_flag[column] & (a > 0))
    is_time = ~ledger.binary[column]
    times = np.bincount(k[is_time], minlength=len(rows))
    is_link = (np.diff(rows.matrix.indptr) == 2) & (times == 2) & (rows.side == 0)
    is_link &= (np.bincount(k, a, len(rows)) == 0) & (rows.guard == TRUE)
    links, pushes = pushes[is_link[k[pushes]]], pushes[~is_link[k[pushes]]]
    is_flag[column[pushes[times[k[pushes]] > 1]]] = False
    pushes = pushes[is_flag[column[pushes]]]

    pushing = rows[k[pushes]]
    most = (pushing.side - pushing.least_left(np.zeros(size), np.ones(size))) / a[pushes]
    is_whole = rows.keeps_whole(k[pushes], a[pushes], np.ones(size, dtype=bool))
    is_flag[column[pushes[(most > 1) | ~is_whole]]] = False

    # A link says that one flag is at least another.
    above = column[links]
    below = column[2 * rows.matrix.indptr[k[links]] + 1 - links]
    is_pushed = marked(size, column[pushes[most == 1]]) | (lower == 1)
    is_flag &= is_pushed | marked(size, above[is_pushed[below]])
    for _ in range(3):
        if not (lost := is_flag[above] & ~is_flag[below]).any():
            return is_flag
        is_flag[above[lost]] = False
    return is_flag & ~marked(size, above)
