"""Phase CG: classify rows, and build the two digraphs and the relations between binaries."""

from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints, best_per_key
from smsbench.mip import Mip
from smsbench.mip.conditions import Indicators, Matrix
from smsbench.recognition.arcs import Arcs
from smsbench.recognition.binary_relations import BinaryRelations, relate_binaries
from smsbench.recognition.domains import Domains, column_domains
from smsbench.recognition.profile import Profile
from smsbench.structure.literals import TRUE, is_constant, literal


@dataclass(frozen=True)
class Graphs:
    """`precedences` has one arc per ordered pair, sorted by key."""

    domains: Domains
    precedences: Arcs
    regular: Arcs
    relations: BinaryRelations


@dataclass(frozen=True)
class _Sides:
    """Finite sides of difference rows, in row order: x[head] - x[tail] + (T y) / c >= b / c."""

    row: Ints
    tail: Ints
    head: Ints
    y: Ints
    T: Floats
    b: Floats
    c: Floats


def construct_graphs(mip: Mip, profile: Profile) -> Graphs:
    domains = column_domains(mip, profile)
    rows = (mip.matrix, mip.row_lower, mip.row_upper)
    pairs = _rows_of_length(mip.matrix, 2, domains.binary)
    triples = _rows_of_length(mip.matrix, 3, domains.binary)
    plain = _difference_sides(*rows, pairs[0], 0, domains.binary)
    switched = _difference_sides(*rows, triples[1], 1, domains.binary)

    precedences = Arcs.fixed(plain.tail, plain.head, plain.b / plain.c)
    # The row binds when its binary lowers the left side most: y = 0 for T > 0, y = 1 for T < 0.
    gap = (switched.b - np.minimum(switched.T, 0)) / switched.c
    regular = Arcs(switched.tail, switched.head, gap, literal(switched.y, switched.T < 0))
    if mip.indicators is not None and profile is Profile.DEFAULT:
        regular += _indicator_arcs(mip.indicators, domains.binary)
    relations = relate_binaries(mip, pairs[2], domains, regular.literal, profile)

    if profile is Profile.THESIS:
        is_equality = mip.row_lower[switched.row] == mip.row_upper[switched.row]
        usual_signs = (switched.T > 0) == (switched.b >= 0)
        precedences = _last_per_pair(precedences[precedences.gap >= 0])
        regular = _last_per_pair(regular[usual_signs & ~is_equality])
    else:
        known = relations.canonical[regular.literal]
        always = regular[known == TRUE]
        precedences += Arcs.fixed(always.tail, always.head, always.gap)
        precedences = precedences[best_per_key(precedences.keys(), precedences.gap)]
        regular = regular[~is_constant(known)]
    return Graphs(domains, precedences, regular, relations)


def _indicator_arcs(indicators: Indicators, binary: Bools) -> Arcs:
    rows = _rows_of_length(indicators.matrix, 2, binary)[0]
    rows = rows[binary[indicators.column[rows]]]
    sides = _difference_sides(
        indicators.matrix, indicators.lower, indicators.upper, rows, 0, binary
    )
    switch = literal(indicators.column[sides.row], indicators.value[sides.row])
    return Arcs(sides.tail, sides.head, sides.b / sides.c, switch)


def _rows_of_length(matrix: Matrix, length: int, binary: Bools) -> list[Ints]:
    """The rows with `length` entries, listed by their number of binaries."""
    rows = np.flatnonzero(np.diff(matrix.indptr) == length)
    entry = matrix.indptr[rows]
    count = sum(binary[matrix.indices[entry + k]].astype(np.int8) for k in range(length))
    return [rows[count == binaries] for binaries in range(length + 1)]


def _difference_sides(
    matrix: Matrix, lower: Floats, upper: Floats, rows: Ints, binaries: int, binary: Bools
) -> _Sides:
    """Of `rows`, which have two other columns, those whose coefficients are exact opposites."""
    columns, values = matrix.indices, matrix.data
    entry = matrix.indptr[rows].astype(np.int64)
    first, second, switch = entry, entry + 1, entry
    if binaries:
        place = binary[columns[entry + 1]] + 2 * binary[columns[entry + 2]]
        first, second, switch = entry + (place == 0), entry + 2 - (place == 2), entry + place
    opposite = values[first] == -values[second]
    sides = np.stack([lower[rows], -upper[rows]], axis=1)
    which, is_upper = np.nonzero(np.isfinite(sides) & opposite[:, None])
    sign = 1 - 2 * is_upper
    first, second, switch = first[which], second[which], switch[which]
    first_is_head = sign * values[first] > 0
    return _Sides(
        row=rows[which],
        tail=columns[np.where(first_is_head, second, first)].astype(np.int64),
        head=columns[np.where(first_is_head, first, second)].astype(np.int64),
        y=columns[switch].astype(np.int64),
        T=sign * values[switch] * binaries,
        b=sides[which, is_upper],
        c=abs(values[first]),
    )


def _last_per_pair(arcs: Arcs) -> Arcs:
    return arcs[best_per_key(arcs.keys(), np.arange(len(arcs)))]
