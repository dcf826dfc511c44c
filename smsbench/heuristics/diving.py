"""Compiled: fix one column after another, and let the rows narrow the bounds of the others."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined
from smsbench.mip import Mip

_TOLERANCE = 2e-6
_ROUNDING = 1e-15  # of the size of a row's terms
_PROGRESS = 1e-9
# In visits of matrix entries. A cycle of precedences would otherwise raise its bounds for ever.
_WORK_PER_ENTRY = 100
_LEAST_WORK = 2_000_000


class GuardedRows(NamedTuple):
    """A CSR matrix with sides. Row k holds if `switch[k]` is -1 or has the value `on[k]`."""

    first: Ints
    column: Ints
    coefficient: Floats
    lower: Floats
    upper: Floats
    switch: Ints
    on: Floats


class Box(NamedTuple):
    lower: Floats
    upper: Floats
    integer: Bools


class Agenda(NamedTuple):
    """The rows to look at, as a ring, and the bounds from before the last decision."""

    first_row: Ints  # by column, into `row`
    row: Ints
    ring: Ints
    is_queued: Bools
    changed: Ints
    old: Floats
    is_changed: Bools
    tally: Ints  # indexed by the four names below


_HEAD, _QUEUED, _CHANGED, _WORK = range(4)


class Diver:
    """A model's rows, laid out once for many dives. It does not see ordered sets."""

    def __init__(self, mip: Mip) -> None:
        blocks, switch, on = [mip.matrix], np.full(mip.rows, -1), np.zeros(mip.rows)
        lower, upper = mip.row_lower.copy(), mip.row_upper.copy()
        if (more := mip.indicators) is not None:
            blocks.append(more.matrix)
            lower, upper = np.append(lower, more.lower), np.append(upper, more.upper)
            switch, on = np.append(switch, more.column), np.append(on, more.value)
        matrix = sparse.vstack(blocks, format="csr")
        switched = np.flatnonzero(switch >= 0)
        switches = sparse.csr_array(
            (np.ones(len(switched)), (switched, switch[switched])), matrix.shape
        )
        uses = (abs(matrix) + switches).tocsc()
        first, column = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        self._rows = GuardedRows(first, column, matrix.data.copy(), lower, upper, switch, on)
        self._uses = uses.indptr.astype(np.int64), uses.indices.astype(np.int64)
        self._integer = mip.integer.copy()

    def dive(self, lower: Floats, upper: Floats, columns: Ints, upwards: Bools) -> int:
        """Fix `columns` in turn, in place: at the bound that `upwards` names, or else the other.

        Returns how many were fixed before a contradiction; -1 if the given bounds hold one.
        """
        rows, cols = len(self._rows.lower), len(lower)
        work = _LEAST_WORK + _WORK_PER_ENTRY * len(self._rows.column)
        agenda = Agenda(
            *self._uses,
            ring=np.arange(rows),
            is_queued=np.ones(rows, dtype=bool),
            changed=np.empty(cols, dtype=np.int64),
            old=np.empty((cols, 2)),
            is_changed=np.zeros(cols, dtype=bool),
            tally=np.array([0, rows, 0, work]),
        )
        return _dive(self._rows, Box(lower, upper, self._integer), agenda, columns, upwards)


@compiled(allocates=False)
def _dive(rows: GuardedRows, box: Box, agenda: Agenda, columns: Ints, upwards: Bools) -> int:
    if not _settle(rows, box, agenda):
        return -1
    for done, column in enumerate(columns):
        low, high = box.lower[column], box.upper[column]
        if low == high:
            continue
        for attempt in range(2):
            value = high if upwards[column] != (attempt == 1) else low
            if not np.isfinite(value):
                value = low if np.isfinite(low) else high if np.isfinite(high) else 0.0
            _narrow(box, agenda, column, value, value)
            if _settle(rows, box, agenda):
                break
            if attempt == 1:
                return done
    return len(columns)


@compiled(allocates=False)
def _settle(rows: GuardedRows, box: Box, agenda: Agenda) -> bool:
    """Work off the agenda. A contradiction undoes all changes since the last call."""
    count, holds = agenda.tally, True
    while count[_QUEUED]:
        row = agenda.ring[count[_HEAD]]
        count[_HEAD] = (count[_HEAD] + 1) % len(agenda.ring)
        count[_QUEUED] -= 1
        agenda.is_queued[row] = False
        count[_WORK] -= rows.first[row + 1] - rows.first[row]
        for sign in (1.0, -1.0):
            holds = holds and count[_WORK] > 0 and _apply_side(rows, box, agenda, row, sign)
    for column in agenda.changed[: count[_CHANGED]]:
        agenda.is_changed[column] = False
        if not holds:
            box.lower[column], box.upper[column] = agenda.old[column, 0], agenda.old[column, 1]
    count[_CHANGED] = 0
    return holds


@inlined
def _apply_side(rows: GuardedRows, box: Box, agenda: Agenda, row: int, sign: float) -> bool:
    """In `sign * row <= side`, each column may use only what the others leave at their least."""
    side = rows.upper[row] if sign > 0 else -rows.lower[row]
    switch, on = rows.switch[row], rows.on[row]
    if side == np.inf or (switch >= 0 and not box.lower[switch] <= on <= box.upper[switch]):
        return True
    least, size, endless = 0.0, 0.0, 0
    for entry in range(rows.first[row], rows.first[row + 1]):
        a, column = sign * rows.coefficient[entry], rows.column[entry]
        term = a * (box.lower[column] if a > 0 else box.upper[column])
        if term == -np.inf:
            endless += 1
        else:
            least, size = least + term, size + abs(term)
    slack, noise = side - least, _TOLERANCE + _ROUNDING * size
    fails = endless == 0 and slack < -noise
    if switch >= 0 and box.lower[switch] < box.upper[switch]:
        if fails:
            _narrow(box, agenda, switch, 1 - on, 1 - on)
        return True
    if fails or endless > 1:
        return not fails
    for entry in range(rows.first[row], rows.first[row + 1]):
        a, column = sign * rows.coefficient[entry], rows.column[entry]
        low, high = box.lower[column], box.upper[column]
        near = low if a > 0 else high
        if low == high or (endless == 1 and np.isfinite(near)):
            continue
        far = ((0.0 if endless else a * near) + slack + noise * box.integer[column]) / a
        if box.integer[column]:
            far = np.floor(far) if a > 0 else np.ceil(far)
        if a > 0 and far < high - _PROGRESS:
            _narrow(box, agenda, column, low, max(far, low))
        elif a < 0 and far > low + _PROGRESS:
            _narrow(box, agenda, column, min(far, high), high)
    return True


@inlined
def _narrow(box: Box, agenda: Agenda, column: int, low: float, high: float) -> None:
    count = agenda.tally
    if not agenda.is_changed[column]:
        agenda.is_changed[column], agenda.changed[count[_CHANGED]] = True, column
        agenda.old[column, 0], agenda.old[column, 1] = box.lower[column], box.upper[column]
        count[_CHANGED] += 1
    box.lower[column], box.upper[column] = low, high
    for row in agenda.row[agenda.first_row[column] : agenda.first_row[column + 1]]:
        if not agenda.is_queued[row]:
            agenda.is_queued[row] = True
            agenda.ring[(count[_HEAD] + count[_QUEUED]) % len(agenda.ring)] = row
            count[_QUEUED] += 1
