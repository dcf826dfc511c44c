"""A model's rows as ">=" inequalities, rid of the columns that only name a sum of others."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.mip.conditions import Matrix
from smsbench.recognition.domains import Domains
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.tables import Table, common_by, count_by, entries, marked
from smsbench.structure import ColumnRole
from smsbench.structure.literals import TRUE, literal

_MOST_MODES = 32
_ROUNDS = 2


@dataclass(frozen=True)
class Inequalities(Table):
    """If the literal `guard[k]` holds, then `matrix[k] @ x >= side[k]`."""

    matrix: Matrix
    side: Floats
    guard: Ints
    row: Ints
    is_equation: Bools

    @cached_property
    def entries(self) -> tuple[Ints, Ints, Floats]:
        return entries(self.matrix)

    def without_entries(self, dropped: Bools) -> "Inequalities":
        matrix = self.matrix.copy()
        matrix.data[dropped] = 0
        matrix.eliminate_zeros()
        return replace(self, matrix=matrix)

    def least_left(self, lower: Floats, upper: Floats) -> Floats:
        """The least left side between these bounds."""
        k, column, a = self.entries
        return np.asarray(
            np.bincount(k, a * np.where(a > 0, lower[column], upper[column]), len(self))
        )

    def keeps_whole(self, k: Ints, a: Floats, integer: Bools) -> Bools:
        """Whether inequality k, divided by a, has only whole numbers and integer columns."""
        own, column, value = entries(self.matrix[k])
        broken = ~integer[column] | (value / a[own] % 1 != 0)
        return np.asarray(~marked(len(k), own[broken]) & (self.side[k] / a % 1 == 0))


@dataclass(frozen=True)
class _Sums:
    columns: Ints
    matrix: Matrix
    constant: Floats

    def fill(self, point: Floats) -> None:
        point[self.columns] = self.matrix @ point + self.constant


def all_rows(mip: Mip) -> Matrix:
    """The ordinary rows, and below them the indicator rows."""
    if mip.indicators is None:
        return mip.matrix
    return sparse.csr_array(sparse.vstack([mip.matrix, mip.indicators.matrix], format="csr"))


def has_switched_difference(mip: Mip, domains: Domains) -> bool:
    """A quick look for what every form needs: a binary, and two times with opposite factors."""
    matrix = all_rows(mip)
    is_time = ~domains.binary[matrix.indices]
    times = np.diff(np.concatenate([[0], np.cumsum(is_time)])[matrix.indptr])
    is_switched = (np.diff(matrix.indptr) > times) | (np.arange(len(times)) >= mip.rows)
    rows = np.flatnonzero(is_switched & (times >= 2) & (times <= 4))
    k, column, a = entries(matrix[rows])
    kept = ~domains.binary[column]
    k, a = k[kept], a[kept]
    return any(((k[d:] == k[:-d]) & (a[d:] == -a[:-d])).any() for d in (1, 2, 3))


def read_inequalities(mip: Mip, ledger: Ledger) -> Inequalities:
    """Both sides of all rows, but for plain rows of one entry: those are in the bounds."""
    matrix, lower, upper = all_rows(mip), mip.row_lower, mip.row_upper
    guard = np.full(mip.rows, TRUE)
    is_used = np.diff(mip.matrix.indptr) != 1
    if (more := mip.indicators) is not None:
        lower, upper = np.append(lower, more.lower), np.append(upper, more.upper)
        guard = np.append(guard, literal(more.column, more.value))
        is_used = np.append(is_used, ledger.binary[more.column])
        ledger.is_doubted[mip.rows :] = ~ledger.binary[more.column]
    row, is_upper = np.nonzero(np.isfinite(np.column_stack([lower, upper])) & is_used[:, None])
    matrix, sign = matrix[row], 1.0 - 2 * is_upper
    matrix.data *= np.repeat(sign, np.diff(matrix.indptr))
    side = np.where(is_upper, -upper[row], lower[row])
    return Inequalities(matrix, side, guard[row], row, ((lower == upper) & (guard == TRUE))[row])


def simplify(rows: Inequalities, ledger: Ledger) -> Inequalities:
    fixed = ledger.is_free & (ledger.lower == ledger.upper)
    if fixed.any():
        # A job with a fixed start stays a job.
        k, column, a = rows.entries
        is_switched = (np.diff(rows.matrix.indptr) > 2) | (rows.guard != TRUE)
        is_head = (_are_differences(rows, ledger) & is_switched & ~rows.is_equation)[k] & (a > 0)
        fixed &= ~marked(ledger.columns, column[is_head])
        values = np.where(fixed, ledger.lower, 0)
        rows = replace(rows, side=rows.side - rows.matrix @ values)
        rows = rows.without_entries(fixed[rows.matrix.indices])
        ledger.constant += float(ledger.cost @ values)
        ledger.cost[fixed], ledger.roles[fixed] = 0, ColumnRole.FIXED
    for _ in range(_ROUNDS):
        before, rows = rows, _substitute_sums(_split_deviations(rows, ledger), ledger)
        if rows is before:
            break
    return rows


def at_shortest_lengths(rows: Inequalities, ledger: Ledger) -> Inequalities:
    """A length that a column can stretch or shorten counts at its least. That only relaxes."""
    k, column, a = rows.entries
    count, size, is_time = len(rows), ledger.columns, ~ledger.binary[column]
    times, heads = count_by(k[is_time], count), count_by(k[is_time & (a > 0)], count)
    is_big_m = (
        (times == 3) & (np.diff(rows.matrix.indptr) > 3) & (heads % 3 > 0) & ~rows.is_equation
    )
    if not is_big_m.any():
        return rows
    is_shared = is_time & (times[k] > 1)
    up, down = (count_by(column[is_shared & sign], size) for sign in (a > 0, a < 0))
    is_length = ledger.is_free & (up * down == 0) & (up + down > 1)
    most = a * np.where(a > 0, ledger.upper[column], ledger.lower[column])
    dropped = is_big_m[k] & is_length[column] & ((a > 0) == (heads[k] == 2)) & np.isfinite(most)
    dropped &= count_by(k[dropped], count)[k] == 1
    ledger.is_doubted[rows.row[k[dropped]]] = True
    side = rows.side - np.bincount(k[dropped], most[dropped], count)
    return replace(rows.without_entries(dropped), side=side)


def _are_differences(rows: Inequalities, ledger: Ledger) -> Bools:
    k, column, a = rows.entries
    is_time = ~ledger.binary[column]
    has_two = count_by(k[is_time], len(rows)) == 2
    return np.asarray(has_two & (np.bincount(k[is_time], a[is_time], len(rows)) == 0))


def _split_deviations(rows: Inequalities, ledger: Ledger) -> Inequalities:
    """`late - early = e` becomes `late >= e` and `early >= -e`, whose least values satisfy it."""
    k, column, a = rows.entries
    pushed_once = count_by(column[a > 0], ledger.columns) == 1
    may_pay = ledger.is_free & pushed_once & (ledger.lower == 0) & (ledger.cost >= 0)
    entry = np.flatnonzero(may_pay[column] & (a > 0) & rows.is_equation[k])
    entry = entry[count_by(k[entry], len(rows))[k[entry]] == 1]
    late, early = entry[:-1], entry[1:]
    is_private = count_by(column, ledger.columns) == 2
    fits = (rows.row[k[late]] == rows.row[k[early]]) & (a[late] == a[early])
    fits &= is_private[column[late]] | is_private[column[early]]
    fits &= ledger.cost[column[late]] + ledger.cost[column[early]] > 0
    late, early = late[fits], early[fits]
    if len(late) == 0:
        return rows
    found = np.column_stack([rows.row[k[late]], column[late], column[early]])
    ledger.deviations = np.vstack([ledger.deviations, found])
    is_split = marked(len(rows), k[late], k[early])
    dropped = is_split[k] & marked(ledger.columns, column[late], column[early])[column] & (a < 0)
    return replace(rows.without_entries(dropped), is_equation=rows.is_equation & ~is_split)


def _substitute_sums(rows: Inequalities, ledger: Ledger) -> Inequalities:
    """Replace columns by the sums that they equal: an objective's variable, a length by mode."""
    entry = _naming_entries(rows, ledger)
    if len(entry) == 0:
        return rows
    k, z, a = rows.entries
    k, z, a = k[entry], z[entry], a[entry]
    is_named = marked(ledger.columns, z)
    own = rows[k]
    own = own.without_entries(is_named[own.matrix.indices])
    sums = _Sums(z, sparse.csr_array(sparse.diags_array(-1 / a) @ own.matrix), own.side / a)
    ledger.fillers.append(sums)
    prices = ledger.cost[z]
    ledger.cost += np.asarray(sums.matrix.T @ prices)
    ledger.constant += float(prices @ sums.constant)
    ledger.cost[z], ledger.roles[z] = 0, ColumnRole.DERIVED

    is_own = marked(len(rows), k) | (rows.is_equation & np.isin(rows.row, own.row[own.is_equation]))
    rows = rows[~is_own]
    uses = rows.matrix[:, z]
    rows = rows.without_entries(is_named[rows.matrix.indices])
    rows = replace(
        rows, matrix=rows.matrix + uses @ sums.matrix, side=rows.side - uses @ sums.constant
    )
    for sign, bound in ((1, ledger.lower[z]), (-1, ledger.upper[z])):
        limit = sign * (bound - sums.constant)
        bounds = Inequalities(sums.matrix * sign, limit, own.guard, own.row, np.zeros(len(z), bool))
        rows += bounds[bounds.least_left(ledger.lower, ledger.upper) < limit]
    return rows


def _naming_entries(rows: Inequalities, ledger: Ledger) -> Ints:
    """Entries whose inequality gives their column its value; one for each column and row."""
    k, column, a = rows.entries
    is_time = ~ledger.binary[column]
    t, z, factor = k[is_time], column[is_time], a[is_time]
    times, size = count_by(t, len(rows)), np.diff(rows.matrix.indptr)
    is_difference = _are_differences(rows, ledger)
    is_in_difference = marked(ledger.columns, z[is_difference[t]])
    is_private = common_by(z, rows.row[t], ledger.columns) >= 0
    is_length = (times[t] == 1) & (size[t] <= _MOST_MODES) & ~is_in_difference[z]
    is_equal = rows.is_equation[t] & (is_private[z] | is_length)

    # An inequality binds if its own column is paid for, and its bound is never reached.
    is_alone = (count_by(z, ledger.columns) == 1)[z] & (rows.guard[t] == TRUE)
    is_bound = is_alone & ~is_difference[t] & (ledger.cost[z] > 0) & (ledger.lower[z] == -np.inf)
    is_open = ledger.is_free & ~marked(ledger.columns, ledger.deviations[:, 1:])
    entry = np.flatnonzero(is_time)[(is_equal | is_bound) & (factor > 0) & is_open[z]]
    is_whole = rows.keeps_whole(k[entry], a[entry], ledger.integer)
    entry = np.append(
        entry[is_whole | ~ledger.integer[column[entry]]],
        _degree_entries(rows, is_difference, ledger),
    )
    entry = entry[np.unique(rows.row[k[entry]], return_index=True)[1]]
    entry = entry[np.unique(column[entry], return_index=True)[1]]
    named = count_by(k[marked(ledger.columns, column[entry])[column]], len(rows))
    return np.asarray(entry[named[k[entry]] == 1])


def _degree_entries(rows: Inequalities, is_difference: Bools, ledger: Ledger) -> Ints:
    """Binaries that count successor arcs: "j is on machine m", and "machine m is idle".

    With the first replaced by j's arcs in, its other rows become a flow row and a degree row.
    """
    k, column, a = rows.entries
    size, count, is_binary = ledger.columns, len(rows), ledger.binary[column]
    is_count = rows.is_equation & (np.diff(rows.matrix.indptr) > 2)
    is_count &= ~marked(count, k[~is_binary | (abs(a) != abs(a[rows.matrix.indptr[k]]))])
    if not is_count.any():
        return k[:0]
    is_arc = is_difference[k] & is_binary & (a < 0)
    is_timed = marked(size, column[is_difference[k]])
    shared = []
    for is_end in (a < 0, a > 0):
        end = np.full(count, -1)
        end[k[is_end & ~is_binary]] = column[is_end & ~is_binary]
        end = common_by(column[is_arc], end[k[is_arc]], size)
        known = is_count[k] & (end[column] >= 0)
        shared.append(
            np.where(
                count_by(k[known], count) > 1, common_by(k[known], end[column[known]], count), -1
            )
        )
    has_tail, has_head = (each >= 0 for each in shared)

    is_open = is_count[k] & (a > 0) & (~is_timed & ~ledger.is_special)[column]
    is_open &= (ledger.roles == ColumnRole.TIME)[column]
    is_total = is_open & (rows.side == 0)[k] & (count_by(k[a > 0], count) == 1)[k]
    is_visit = (
        is_total & (has_head & ~has_tail)[k] & marked(size, column[is_total & has_tail[k]])[column]
    )
    is_near = marked(size, column[(has_tail ^ has_head)[k]]) & ~is_timed
    is_idle = is_open & (count_by(column, size) == 2)[column] & ~is_near[column]
    is_idle &= (count_by(k[~is_near[column]], count) == 1)[k]
    return np.flatnonzero(is_visit | is_idle)
