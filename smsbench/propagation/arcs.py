"""The orders of a structure's tasks, as precedences that literals switch on."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.structure import DEPOT, Precedences, Structure, Tasks
from smsbench.structure.literals import FALSE, TRUE


def order_arcs(structure: Structure, *, optional: bool = False) -> Precedences:
    """Each has one literal. With `optional`, also those that need both tasks to be present."""
    parts = [structure.precedences[np.arange(0)]]
    for machine in structure.machines:
        kept = machine if optional else machine.restricted_to(machine.presence == TRUE)
        parts.append(_pairs(kept.tasks, kept.order, kept.setups))
    for each in structure.rectangles:
        for axis, before in zip(each.axes, each.before, strict=True):
            if optional or (axis.presence == TRUE).all():
                parts.append(_pairs(axis, before, np.zeros(before.shape)))
    for paths in structure.paths:
        inner, columns = (paths.tail != DEPOT) & (paths.head != DEPOT), paths.tasks.columns
        arcs = guarded(columns[paths.tail], columns[paths.head], paths.gap, paths.literal)
        parts.append(arcs[inner])
    return joined(parts)


def joined(parts: list[Precedences]) -> Precedences:
    columns = zip(*((part.tail, part.head, part.lag, part.when) for part in parts), strict=True)
    return Precedences(*map(np.concatenate, columns))


def guarded(tail: Ints, head: Ints, lag: Floats, literal: Ints) -> Precedences:
    return Precedences(tail, head, lag, np.column_stack([literal, np.full(len(literal), TRUE)]))


def _pairs(tasks: Tasks, order: Ints, setups: Floats) -> Precedences:
    i, j = np.nonzero(order != FALSE)
    lag = tasks.lengths[i] + setups[i, j] - tasks.offsets[i] + tasks.offsets[j]
    return guarded(tasks.columns[i], tasks.columns[j], lag, order[i, j])
