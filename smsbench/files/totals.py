"""Tell a row of totals from a job, by its label and by its numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from smsbench.arrays import Bools, Floats
from smsbench.files.rows import TOTAL_WORDS, is_total_label

_HAS_THE_WORD = re.compile(rf"(?<![^\W_])(?:{TOTAL_WORDS})(?![^\W_])", re.IGNORECASE)


class Suspect(NamedTuple):
    row: int
    is_sure: bool


def suspect(labels: Sequence[str], values: Floats) -> Suspect | None:
    """The row most like a total. `values` has a row per label, and NaN for an empty cell.

    A label such as "Total hours" needs one number that sums other rows. Any other label needs
    more numbers, and the first or last row.
    """
    filled, count = np.nan_to_num(values), len(labels)
    if count < 2:
        return None
    worded = [row for row, label in enumerate(labels) if _HAS_THE_WORD.search(label)]
    running = np.vstack([np.zeros(values.shape[1]), np.cumsum(filled, axis=0)])
    rest = running[-1] - filled[worded].sum(axis=0)
    for before, row, after in zip([-1, *worded], worded, [*worded[1:], count], strict=False):
        above, below = running[row] - running[before + 1], running[after] - running[row + 1]
        sums = [rest] if count - len(worded) > 1 or is_total_label(labels[row]) else []
        sums += [above] * (row - before > 2) + [below] * (after - row > 2)
        if re.search("av|mean|mittel", labels[row], re.IGNORECASE):
            sums = [rest / max(count - len(worded), 1)]
        if any(_equals(values[row], each).any() for each in sums):
            return Suspect(row, True)
    for row in (count - 1, 0):
        if count > 2 and not _is_named_like_another(labels, row):
            others = np.delete(values, row, axis=0)
            equal = _equals(values[row], running[-1] - filled[row])
            equal &= (np.nan_to_num(others) != 0).sum(axis=0) > 1
            differs = ~equal & (filled[row] != 0)
            has_gap = (np.isnan(values[row]) & ~np.isnan(others).any(axis=0)).any()
            evidence = equal.sum() * (count - 1)
            if equal.any() and not differs.any() and (has_gap or evidence >= 3):
                return Suspect(row, bool(has_gap or (equal.sum() > 1 and evidence >= 6)))
            if equal.sum() > 1 and evidence >= 6:
                return Suspect(row, False)
    return next((Suspect(row, False) for row in worded if is_total_label(labels[row])), None)


def _equals(row: Floats, sums: Floats) -> Bools:
    """Up to the rounding of a spreadsheet's display."""
    return np.asarray((abs(row - sums) <= 0.005 * np.minimum(abs(sums), 2)) & (row != 0))


def _is_named_like_another(labels: Sequence[str], row: int) -> bool:
    """As J4 is beside J3, and d beside c."""
    own, neighbour = (re.sub(r"\d+", "0", labels[k]) for k in (row, row - 1 if row else 1))
    return own == neighbour or (own.isalpha() and len(own) == len(neighbour) == 1)
