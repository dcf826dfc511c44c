"""Machines, rectangles and paths as CP-SAT's own constraints.

Each follows from the structure, so it holds at every feasible point. Where times are rounded, the
lattice says which way.
"""

import numpy as np
from ortools.sat.python import cp_model
from scipy import sparse

from smsbench.arrays import Floats, Ints
from smsbench.cuts.inequalities import Rows
from smsbench.cuts.load import Load
from smsbench.solvers.cp_sat.lattice import Rounding
from smsbench.solvers.cp_sat.translation import ALWAYS, Translation
from smsbench.structure import NO_LITERAL, Machine, Paths, Rectangles, Structure, Tasks
from smsbench.structure.literals import FALSE, TRUE, column_of, is_constant, value_of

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
    axes = [_intervals(translation, axis) for axis in rectangles.axes]
    if len(axes) != 2 or axes[0] is None or axes[1] is None:
        return False
    translation.model.add_no_overlap_2d(axes[0], axes[1])
    return True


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
