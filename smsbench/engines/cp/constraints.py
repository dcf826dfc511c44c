"""Machines, rectangles and paths as CP-SAT's own constraints.

Each follows from the structure, so it holds at every feasible point. Where times are rounded, the
lattice says which way.
"""

import itertools
from collections.abc import Sequence

import numpy as np
from ortools.sat.python import cp_model
from scipy import sparse

from smsbench.arrays import Floats, Ints
from smsbench.cuts.inequalities import Rows
from smsbench.cuts.load import Load
from smsbench.solvers.cp_sat.lattice import Rounding
from smsbench.solvers.cp_sat.translation import ALWAYS, Translation
from smsbench.structure import NO_LITERAL, Machine, Maximum, Paths, Rectangles, Structure, Tasks
from smsbench.structure.literals import FALSE, TRUE, column_of, is_constant, value_of

_LARGEST_AREA = 2.0**62  # CP-SAT sums areas in 64 bits
_LOAD_ROWS = 6  # for each machine


def add_machine(translation: Translation, machine: Machine) -> None:
    """No overlap, and a row for each pair that has a setup or a fixed order."""
    tasks = machine.tasks
    intervals = _intervals(translation, tasks)
    if intervals is not None:
        translation.model.add_no_overlap(intervals)
    order = machine.order
    needs_row = (machine.setups > 0) | is_constant(order) | (intervals is None)
    i, j = np.nonzero((needs_row | needs_row.T) & (order != FALSE))
    gaps = (tasks.lengths - tasks.offsets)[i] + machine.setups[i, j] + tasks.offsets[j]
    when = np.column_stack([order[i, j], tasks.presence[i], tasks.presence[j]])
    _add_differences(translation, tasks.columns[i], tasks.columns[j], gaps, when)


def add_loads(translation: Translation, structure: Structure) -> None:
    """CP-SAT bounds a makespan only by tasks that it knows to be present."""
    family = Load()
    for line in family.views(structure):
        if len(keys := family.candidates(line, _LOAD_ROWS).keys[:_LOAD_ROWS]):
            rows = Rows.stack([family.rows(line, keys)], translation.mip.cols)
            translation.add_rows(rows.matrix, rows.lower, np.full(len(rows), np.inf))


def add_rectangles(translation: Translation, rectangles: Rectangles) -> bool:
    """False if CP-SAT has no constraint for them, so that the model's rows must stay."""
    first, second, *more = (_intervals(translation, axis) for axis in rectangles.axes)
    if first is None or second is None or more:
        return False
    (low, high), (left, right) = (_extent(translation, axis) for axis in rectangles.axes)
    if (high - low) * (right - left) * len(first) > _LARGEST_AREA:
        return False
    model = translation.model
    model.add_no_overlap_2d(first, second)
    # Across each axis, the items that overlap on it must fit side by side.
    for along, across, room in ((first, second, right - left), (second, first, high - low)):
        if sum(sizes := [item.proto.interval.size.offset for item in across]) > room:
            model.add_cumulative(along, sizes, int(room))
    return True


def add_area_rows(
    translation: Translation, rectangles: Rectangles, maxima: Sequence[Maximum]
) -> None:
    """A strip is at least as long as the area of its items over its width."""
    pairs = itertools.permutations(rectangles.axes) if len(rectangles.axes) == 2 else ()
    for (along, across), maximum in itertools.product(pairs, maxima):
        lags, sure = np.full(translation.mip.cols, -np.inf), maximum.when == TRUE
        np.maximum.at(lags, maximum.times[sure], maximum.lags[sure])
        beyond = (lags[along.columns] - along.lengths + along.offsets).min()
        width = across.deadlines.max() - across.releases.min()
        least = along.releases.min() + along.lengths @ across.lengths / width + beyond
        if np.isfinite(least):
            row = sparse.csr_array(([1.0], ([0], [maximum.column])), (1, translation.mip.cols))
            translation.add_rows(row, np.array([least]), np.array([np.inf]))


def _extent(translation: Translation, tasks: Tasks) -> tuple[float, float]:
    """The first and the last step that any of the tasks' intervals can cover."""
    lattice, steps = translation.lattice, translation.lattice.step[tasks.columns]
    first = lattice.lower[tasks.columns] * steps - tasks.offsets
    last = lattice.upper[tasks.columns] * steps - tasks.offsets + tasks.lengths
    return np.floor(first.min() / steps.min() + 1e-9), np.ceil(last.max() / steps.min() - 1e-9)


def add_paths(translation: Translation, paths: Paths) -> None:
    model, arcs = translation.model, []
    for tail, head, literal in zip(paths.tail, paths.head, paths.literal, strict=True):
        chosen = model.new_bool_var("") if literal == NO_LITERAL else _boolean(translation, literal)
        arcs.append((int(tail) + 1, int(head) + 1, chosen))  # the depot becomes node 0
    if paths.most > 1:
        model.add_multiple_circuit(arcs)
        return
    model.add_circuit(arcs)
    if (intervals := _intervals(translation, paths.tasks)) is not None:
        model.add_no_overlap(intervals)


def _intervals(translation: Translation, tasks: Tasks) -> list[cp_model.IntervalVar] | None:
    """None if the tasks' columns have no common step, or a task is shorter than a step."""
    lattice = translation.lattice
    steps = lattice.step[tasks.columns]
    step = float(steps.min())
    factors = np.round(steps / step)
    is_uneven = (abs(factors * step - steps) > 1e-9 * step) | (
        lattice.inexact[tasks.columns] & (factors > 1)
    )
    before, after = (
        lattice.steps_in(amount, step, up=lattice.rounding is Rounding.INWARDS)
        for amount in (tasks.offsets, tasks.lengths - tasks.offsets)
    )
    is_off_grid = abs((before + after) * step - tasks.lengths) > 1e-3 * step
    if (
        is_uneven | (before + after < 1) | (is_off_grid & (lattice.rounding is Rounding.NONE))
    ).any():
        return None
    return [
        translation.model.new_optional_fixed_size_interval_var(
            int(factor) * translation.variable(column) - int(lead),
            int(lead + rest),
            _boolean(translation, presence),
            "",
        )
        for column, factor, lead, rest, presence in zip(
            tasks.columns, factors, before, after, tasks.presence, strict=True
        )
    ]


def _add_differences(
    translation: Translation, tail: Ints, head: Ints, gaps: Floats, when: Ints
) -> None:
    """`x[head] - x[tail] >= gaps` wherever all literals in a line of `when` hold."""
    line = np.tile(np.arange(len(tail)), 2)
    entries = (np.repeat([1.0, -1.0], len(tail)), (line, np.append(head, tail)))
    matrix = sparse.csr_array(entries, shape=(len(tail), translation.mip.cols))
    guards, is_open = np.full(when.shape, ALWAYS), when != TRUE
    index = translation.indices(column_of(when[is_open]))
    guards[is_open] = np.where(value_of(when[is_open]), index, ~index)
    translation.add_rows(matrix, gaps, np.full(len(gaps), np.inf), guards)


def _boolean(translation: Translation, literal: int) -> cp_model.LiteralT:
    if literal in (FALSE, TRUE):
        return bool(literal == TRUE)
    variable = translation.variable(int(column_of(np.array(literal))))
    return variable if value_of(np.array(literal)) else ~variable
