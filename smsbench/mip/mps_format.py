"""Free-format MPS text. The solvers' own writers round numbers, and SCIP's reorders columns."""

import re
from collections.abc import Iterator

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip.model import Mip
from smsbench.mip.naming import unused_name
from smsbench.mip.numbers import spell
from smsbench.mip.switched_rows import unfold

COMMENT = "*"
NAME_RULE = "a name in an MPS file has no tabs or line breaks and does not start with $"
_NAME = re.compile(r"(?!'MARKER'\Z)[^\s$]\S*", re.ASCII)


def allows_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


def lines(mip: Mip) -> Iterator[str]:
    mip, switches = unfold(mip)
    row_names = set(mip.row_names)
    objective = unused_name("obj", row_names)
    kinds, right_sides, ranges = _row_kinds(mip)
    yield f"NAME {'_'.join(mip.name.split())}\n"
    if mip.maximize:
        yield "OBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    for kind, name in zip(kinds, mip.row_names, strict=True):
        yield f" {kind}  {name}\n"
    yield "COLUMNS\n"
    yield from _columns(mip, objective)
    # HiGHS takes a vector's label for a row or column of the same name.
    yield "RHS\n"
    yield from _vector(
        unused_name("RHS", row_names),
        (objective, *mip.row_names),
        np.append(-mip.offset, right_sides),
    )
    if ranges.any():
        yield "RANGES\n"
        yield from _vector(unused_name("RNG", row_names), mip.row_names, ranges)
    yield "BOUNDS\n"
    yield from _bounds(mip, unused_name("BND", set(mip.col_names)))
    if mip.ordered_sets:
        yield "SOS\n"
        yield from _ordered_sets(mip)
    if switches:
        yield "INDICATORS\n"
        for row, (column, value) in switches.items():
            yield f" IF {mip.row_names[row]:<8}  {mip.col_names[column]:<8}  {value:d}\n"
    yield "ENDATA\n"


def _ordered_sets(mip: Mip) -> Iterator[str]:
    for each in mip.ordered_sets:
        yield f" S{each.order} {each.name}\n"
        for column, weight in zip(each.columns, spell(each.weights), strict=True):
            yield f"    {mip.col_names[column]:<8}  {weight}\n"


def _row_kinds(mip: Mip) -> tuple[list[str], Floats, Floats]:
    lower, upper = mip.row_lower, mip.row_upper
    ranged = np.isfinite(lower) & np.isfinite(upper)
    ranges = np.subtract(upper, lower, out=np.zeros(mip.rows), where=ranged)
    # A reader adds the range to one side; start from the side that gives the other exactly.
    from_upper = np.where(ranged, lower + ranges != upper, np.isfinite(upper))
    kinds = np.where(lower == upper, "E", np.where(from_upper, "L", "G"))
    return kinds.tolist(), np.where(from_upper, upper, lower), ranges


def _entry(first: str, second: str, number: str) -> str:
    # Padded to the fixed format's fields, which some readers expect of short names.
    return f"    {first:<8}  {second:<8}  {number}\n"


def _columns(mip: Mip, objective: str) -> Iterator[str]:
    matrix = mip.matrix.tocsc()
    start, rows, values = matrix.indptr.tolist(), matrix.indices.tolist(), spell(matrix.data)
    in_marker, marker = False, unused_name("MARKER", set(mip.col_names))
    for j, (name, cost) in enumerate(zip(mip.col_names, spell(mip.cost), strict=True)):
        if mip.integer[j] != in_marker:
            in_marker = not in_marker
            yield _marker(marker, "INTORG" if in_marker else "INTEND")
        if cost != "0" or start[j] == start[j + 1]:
            yield _entry(name, objective, cost)
        for k in range(start[j], start[j + 1]):
            yield _entry(name, mip.row_names[rows[k]], values[k])
    if in_marker:
        yield _marker(marker, "INTEND")


def _marker(label: str, word: str) -> str:
    return f"    {label:<8}  'MARKER'                 '{word}'\n"


def _vector(label: str, names: tuple[str, ...], values: Floats) -> Iterator[str]:
    for name, value in zip(names, spell(values), strict=True):
        if value != "0":
            yield _entry(label, name, value)


def _bounds(mip: Mip, label: str) -> Iterator[str]:
    def bound(kind: str, column: int, number: str = "") -> str:
        return f" {kind} {label:<8}  {mip.col_names[column]:<8}  {number}".rstrip() + "\n"

    lower_texts, upper_texts = spell(mip.col_lower), spell(mip.col_upper)
    for j, (lower, upper) in enumerate(zip(mip.col_lower, mip.col_upper, strict=True)):
        semicontinuous = mip.semicontinuous[j]
        if lower == upper and not semicontinuous:
            yield bound("FX", j, lower_texts[j])
            continue
        if lower == -np.inf and upper == np.inf and not semicontinuous:
            yield bound("FR", j)
            continue
        if lower == -np.inf:
            yield bound("MI", j)
        elif lower != 0 or upper < 0:
            yield bound("LO", j, lower_texts[j])
        if semicontinuous:
            # HiGHS drops the integrality of a marked column with SC.
            yield bound("SI" if mip.integer[j] else "SC", j, upper_texts[j])
        elif upper < np.inf:
            yield bound("UP", j, upper_texts[j])
        elif mip.integer[j]:
            yield bound("PL", j)  # an integer column without bounds is read as binary
