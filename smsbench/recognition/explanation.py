"""Why rows did not count, in words that tell a modeller what to change."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Ints, find
from smsbench.mip import Mip
from smsbench.recognition.check_binaries import check_binaries
from smsbench.recognition.construct_graphs import Graphs, construct_graphs
from smsbench.recognition.domains import column_domains
from smsbench.recognition.linear import all_rows
from smsbench.recognition.tables import common_by, count_by, entries, marked
from smsbench.structure import ColumnRole, RowRole, Structure
from smsbench.structure.literals import column_of
from smsbench.structure.machine import MIN_LENGTH

_TERMS_SHOWN = 6
_ONE_WAY = (
    "No row orders these two times the other way, so they may overlap. Two jobs of a "
    "machine need a row for each order."
)


@dataclass(frozen=True)
class Remark:
    """`count` rows did not count for this `reason`. `row` names one, and `text` is its algebra."""

    row: str
    text: str
    reason: str
    count: int

    def __str__(self) -> str:
        others = f" (and {self.count - 1} more like it)" * (self.count > 1)
        return f"row {self.row}{others}:  {self.text}\n  {self.reason}"


def explain(mip: Mip, structure: Structure) -> list[Remark]:
    """Why the rows of the rest are there: a remark for each reason, the nearest miss first.

    Args:
        mip: The model.
        structure: What the default profile found in it.
    """
    is_left, remarks = structure.row_roles == RowRole.REST, []
    graphs = construct_graphs(mip, column_domains(mip))
    names = (*mip.row_names, *(mip.indicators.names if mip.indicators else ()))
    for is_meant, reason in (
        *_of_big_m_rows(mip, graphs, structure),
        *_of_shapes(mip, graphs, structure),
    ):
        rows = np.flatnonzero(is_left & is_meant)
        if len(rows):
            remarks.append(Remark(names[rows[0]], _algebra(mip, rows[0]), reason, len(rows)))
            is_left[rows] = False
    return remarks


def _of_big_m_rows(mip: Mip, graphs: Graphs, structure: Structure) -> Iterator[tuple[Bools, str]]:
    count, size = len(structure.row_roles), mip.cols
    exclusions, separations = check_binaries(graphs)
    arcs = graphs.sides[graphs.sides.is_switched & ~graphs.sides.is_spent]
    side, literals, _ = arcs.terms
    column, pair = column_of(literals), _pairs(arcs.tail, arcs.head)

    def rows(is_meant: Bools) -> Bools:
        return marked(count, arcs.row[is_meant])

    def having(is_column: Bools) -> Bools:
        return marked(len(arcs), side[is_column[column]])

    is_order = marked(size, column_of(exclusions.order), column_of(separations.guards))
    is_proved = having(is_order)
    has_opposite = find(arcs.head << 32 | arcs.tail, np.sort(arcs.tail << 32 | arcs.head)) >= 0
    is_flat = marked(size, column_of(exclusions.order[exclusions.gap.sum(axis=1) < 2 * MIN_LENGTH]))
    yield (
        rows(has_opposite & ~is_proved & (arcs.size <= 3)),
        (
            "Another row orders the same two times the other way, but both can be off at once. "
            "Use one binary for both, or add a row such as y_ij + y_ji >= 1. For successor "
            "binaries, add rows that give each job one predecessor and one successor at most."
        ),
    )
    yield (
        rows(~has_opposite & ~is_proved),
        _ONE_WAY,
    )
    yield (
        rows(~is_proved),
        (
            "Too many binaries switch this row. One may pick the order, and two may say that the "
            "jobs are on the machine."
        ),
    )
    yield (
        rows(having(is_flat)),
        "The gaps of the two orders add up to nothing: the jobs have no length.",
    )
    if structure.is_empty:
        yield (
            rows(is_proved),
            (
                "This row and others do keep two jobs apart, but no three jobs all exclude each "
                "other. A machine needs rows for every pair of its jobs."
            ),
        )
    has_cost = marked(size, column_of(graphs.ledger.canonical[3::2][mip.cost != 0]))
    yield (
        rows(having(is_order & has_cost)),
        (
            "The jobs are kept apart, but the binary that orders them has a cost, which a machine "
            "does not express."
        ),
    )
    is_on_axes = having(marked(size, column_of(separations.guards)))
    yield (
        rows(having(is_order & (common_by(column, pair[side], size) < 0)) & ~is_on_axes),
        (
            "The jobs are kept apart, but their binary also orders other times, as in a "
            "permutation flow shop. A machine does not express that link."
        ),
    )
    yield (
        rows(is_proved),
        (
            "The jobs are kept apart, but this row asks more than that: its gap depends on "
            "another binary, its big M is too small to switch it off, or one of its columns is in "
            "a row below."
        ),
    )


def _of_shapes(mip: Mip, graphs: Graphs, structure: Structure) -> Iterator[tuple[Bools, str]]:
    count, ledger = len(structure.row_roles), graphs.ledger
    row, column, a = entries(all_rows(mip))
    is_time = ~ledger.binary[column] & (mip.col_lower < mip.col_upper)[column]
    times, binaries = count_by(row[is_time], count), count_by(row[ledger.binary[column]], count)
    has_both_signs = marked(count, row[is_time & (a > 0)]) & marked(count, row[is_time & (a < 0)])
    is_uneven = (times == 2) & (np.bincount(row[is_time], a[is_time], count) != 0)
    yield (
        marked(count, row[ledger.is_special[column]]),
        ("It has a semi-continuous column, one of an ordered set, or one whose bounds cross."),
    )
    yield (
        is_uneven & has_both_signs & (binaries > 0),
        ("Its two times have different factors. They must be exact opposites, as in s_j - s_i."),
    )
    yield (
        (times > 2) & (binaries > 0),
        (
            "It has more than two columns that are not binary. A big-M row counts if it compares "
            "two times; a length must be a number, or follow from binaries by an equation."
        ),
    )
    yield (times > 2) | is_uneven, "It bounds a sum of times, which is no precedence and no window."
    if structure.is_empty:
        yield (times == 2) & (binaries > 0), _ONE_WAY
        yield times == 2, "It is a plain precedence. Only a choice of order makes a machine."
        yield times == 1, "It limits one column. Scheduling shows in rows that compare two times."
        yield (
            times == 0,
            (
                "It has only binaries. Time-indexed, positional and linear ordering models have "
                "no column for a job's time, and are not recognised."
            ),
        )
    is_lost = structure.column_roles[column] == ColumnRole.REST
    yield (
        times == 0,
        (
            "It links binaries, and is neither a choice of one among several nor a count of "
            "successors."
        ),
    )
    yield (
        marked(count, row[is_lost & ledger.binary[column]]),
        "One of its binaries also orders two jobs, or is in another such row.",
    )
    yield (
        np.ones(count, dtype=bool),
        (
            "It depends on several choices at once, or gives a cost a shape other than a sum of "
            "times, tardiness, earliness or a maximum."
        ),
    )


def _pairs(tail: Ints, head: Ints) -> Ints:
    return np.asarray(np.minimum(tail, head) << 32 | np.maximum(tail, head))


def _algebra(mip: Mip, row: int) -> str:
    matrix, lower, upper, switch = mip.matrix, mip.row_lower, mip.row_upper, ""
    if row >= mip.rows and (more := mip.indicators) is not None:
        row, matrix, lower, upper = row - mip.rows, more.matrix, more.lower, more.upper
        switch = f"{mip.col_names[more.column[row]]} = {int(more.value[row])} -> "
    _, columns, factors = entries(matrix[[row]])
    terms = [
        f"{'-' if a < 0 else '+'} {f'{abs(a):.10g} ' * bool(abs(a) != 1)}{mip.col_names[column]}"
        for column, a in zip(columns[:_TERMS_SHOWN], factors, strict=False)
    ]
    left = " ".join(terms).removeprefix("+ ") + " + ..." * (len(columns) > _TERMS_SHOWN) or "0"
    low, high = f"{lower[row] + 0.0:.10g}", f"{upper[row] + 0.0:.10g}"
    if lower[row] == upper[row]:
        return f"{switch}{left} = {low}"
    if upper[row] == np.inf:
        return f"{switch}{left} >= {low}"
    return switch + f"{low} <= " * bool(lower[row] > -np.inf) + f"{left} <= {high}"
