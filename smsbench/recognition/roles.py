"""From the roles of the sides to those of the model's own rows and columns."""

import numpy as np

from smsbench.arrays import Bools, Ints
from smsbench.mip import Mip
from smsbench.mip.conditions import Matrix
from smsbench.recognition.ledger import Ledger
from smsbench.recognition.sides import Sides
from smsbench.recognition.tables import components, entries, marked
from smsbench.structure import ColumnRole, RowRole
from smsbench.structure.literals import column_of

# A row whose sides have several roles takes the last of these.
_RANKING = (
    *(RowRole.CHOICE, RowRole.WINDOW, RowRole.PRECEDENCE, RowRole.DEGREE),
    *(RowRole.SUCCESSOR, RowRole.DEFINITION, RowRole.ORDER),
)


def settle_roles(
    mip: Mip, matrix: Matrix, sides: Sides, side_roles: Ints, is_used: Bools, ledger: Ledger
) -> Ints:
    """The rows' roles. Those of the columns are settled in the ledger.

    `is_used` marks the columns that some part of the description needs.
    """
    count, roles, row_of_side = matrix.shape[0], ledger.roles, sides.row
    is_in_sides = marked(mip.cols, column_of(sides.terms[1]))
    row, column, _ = entries(matrix)
    if mip.indicators is not None:
        row = np.append(row, np.arange(mip.rows, count))
        column = np.append(column, mip.indicators.column)
    stands_for = column_of(ledger.canonical[3::2])
    is_alias = (stands_for != np.arange(mip.cols)) & (stands_for >= 0)

    own = np.where(is_alias, stands_for, np.arange(mip.cols))

    def rows_with(columns: Bools) -> Bools:
        return marked(count, row[(columns | (is_alias & columns[stands_for]))[column]])

    row_roles = np.full(count, RowRole.BOUND)
    row_roles[rows_with(roles == ColumnRole.DERIVED)] = RowRole.DEFINITION
    for role in _RANKING:
        row_roles[row_of_side[side_roles == role]] = role
    roles[ledger.is_special] = ColumnRole.REST
    is_rest = ledger.is_doubted | marked(count, row_of_side[side_roles == RowRole.REST])
    is_rest |= rows_with(roles == ColumnRole.REST)
    split, columns = ledger.deviations[:, 0], ledger.deviations[:, 1:]
    is_rest[split[(roles[columns] != ColumnRole.DERIVED).any(axis=1)]] = True

    # A binary whose rows all hold anyway, as for a job that can never be present, orders nothing.
    has_role = is_rest | marked(count, row_of_side[side_roles != RowRole.ORDER])
    is_needed = (
        is_used
        | is_in_sides
        | (ledger.cost != 0)
        | marked(mip.cols, own[column[has_role[row]]], own[mip.cost != 0])
    )
    roles[(roles == ColumnRole.CHOICE) & ~is_needed] = ColumnRole.ORDER

    # Order binaries and copies can only be dropped together with all their rows.
    roles[is_alias & (roles[stands_for] == ColumnRole.ORDER)] = ColumnRole.ORDER
    is_inner = (roles == ColumnRole.ORDER) | (roles == ColumnRole.COPY)
    is_touched = rows_with(is_inner)
    row_roles[is_touched] = RowRole.ORDER
    if (is_touched & has_role).any():
        inner = is_inner[column]
        group = components(column[inner], mip.cols + row[inner], mip.cols + count)
        is_spoilt = marked(len(group), group[mip.cols :][is_touched & has_role])
        roles[is_inner & is_spoilt[group[: mip.cols]]] = ColumnRole.REST
        is_rest |= is_touched & is_spoilt[group[mip.cols :]]

    # What no part needs, and a row of the rest holds, is the rest's.
    is_idle = ((roles == ColumnRole.TIME) | (roles == ColumnRole.CHOICE)) & ~is_used
    is_held = marked(mip.cols, own[column[is_rest[row]]])
    is_grouped = marked(mip.cols, column[(row_roles == RowRole.CHOICE)[row]])
    roles[is_idle & is_held & ~is_grouped] = ColumnRole.REST
    is_rest |= rows_with(roles == ColumnRole.REST) & (row_roles != RowRole.BOUND)
    roles[is_alias & (roles[stands_for] == ColumnRole.REST)] = ColumnRole.REST
    row_roles[is_rest] = RowRole.REST
    return row_roles
