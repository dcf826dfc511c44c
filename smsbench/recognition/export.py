"""A description in the model's own names, ready for JSON. An infinite number becomes None."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.structure import NO_LITERAL, Machine, Paths, Structure, Tasks
from smsbench.structure.literals import FALSE, TRUE, column_of, value_of

Record = dict[str, Any]


def describe_machine(machine: Machine, col_names: Sequence[str]) -> Record:
    """One entry per job and one per pair."""
    names = _names(machine.columns, col_names)
    i, j = np.triu_indices(len(machine), 1)
    backwards = machine.order[i, j] == FALSE
    i, j = np.where(backwards, j, i), np.where(backwards, i, j)
    pairs = zip(i.tolist(), j.tolist(), _literals(machine.order[i, j], col_names), strict=True)
    orders = [
        {"before": names[a], "after": names[b], **(literal or {"binary": None, "value": None})}
        for a, b, literal in pairs
    ]
    return {"jobs": _tasks(machine.tasks, col_names), "orders": orders}


def describe_structure(
    structure: Structure, col_names: Sequence[str], row_names: Sequence[str]
) -> Record:
    """All but the machines whose jobs are always present. Those of two jobs are the `pairs`."""
    if structure.is_empty:
        return {}
    lags, windows, costs = structure.schedule_precedences, structure.windows, structure.costs
    hinges, paid = costs.hinges, np.flatnonzero(costs.linear)
    conditions = zip(*(_literals(each, col_names) for each in lags.when.T), strict=True)
    optional = [each for each in structure.machines if each.has_optional_tasks]
    pairs = [each for each in structure.machines if len(each) == 2 and not each.has_optional_tasks]
    return {
        "optional_machines": [describe_machine(each, col_names) for each in optional],
        "pairs": [describe_machine(each, col_names) for each in pairs],
        "alternatives": [
            {"exactly_one": each.exactly_one, "of": _literals(each.literals, col_names)}
            for each in structure.alternatives
        ],
        "paths": [_paths(each, col_names) for each in structure.paths],
        "rectangles": [
            {"axes": [_tasks(axis, col_names) for axis in each.axes]}
            for each in structure.rectangles
        ],
        "precedences": _records(
            before=_names(lags.tail, col_names),
            after=_names(lags.head, col_names),
            lag=_numbers(lags.lag),
            when=[[literal for literal in both if literal] for both in conditions],
        ),
        "windows": _records(
            column=_names(windows.column, col_names),
            lower=_numbers(windows.lower),
            upper=_numbers(windows.upper),
            when=_literals(windows.when, col_names),
        ),
        "costs": {
            "constant": costs.constant,
            "linear": dict(zip(_names(paid, col_names), _numbers(costs.linear[paid]), strict=True)),
            "hinges": _records(
                column=_names(hinges.column, col_names),
                kind=["late" if sign > 0 else "early" for sign in hinges.sign],
                at=_numbers(hinges.at),
                slope=_numbers(hinges.slope),
                jump=_numbers(hinges.jump),
                when=_literals(hinges.when, col_names),
            ),
            "maxima": [
                {
                    "column": col_names[each.column],
                    "weight": each.weight,
                    "floor": each.floor if math.isfinite(each.floor) else None,
                    "of": _records(
                        column=_names(each.times, col_names),
                        lag=_numbers(each.lags),
                        when=_literals(each.when, col_names),
                    ),
                }
                for each in costs.maxima
            ],
        },
        "rest": {
            "rows": _names(structure.rest.rows, row_names),
            "columns": _names(structure.rest.columns, col_names),
        },
    }


def _paths(paths: Paths, col_names: Sequence[str]) -> Record:
    names, real = [*_names(paths.tasks.columns, col_names), None], paths.literal != NO_LITERAL
    arcs = _records(
        before=[names[task] for task in paths.tail[real]],
        after=[names[task] for task in paths.head[real]],
        gap=_numbers(paths.gap[real]),
        vehicle=paths.vehicle[real].tolist(),
        when=_literals(paths.literal[real], col_names),
    )
    jobs = _tasks(paths.tasks, col_names)
    return {"jobs": jobs, "fewest": paths.fewest, "most": paths.most, "arcs": arcs}


def _tasks(tasks: Tasks, col_names: Sequence[str]) -> list[Record]:
    parts = {
        "column": _names(tasks.columns, col_names),
        "offset": _numbers(tasks.offsets),
        "length": _numbers(tasks.lengths),
        "release": _numbers(tasks.releases),
        "deadline": _numbers(tasks.deadlines),
    }
    if (tasks.presence != TRUE).any():
        return _records(**parts, presence=_literals(tasks.presence, col_names))
    return _records(**parts)


def _records(**parts: Sequence[Any]) -> list[Record]:
    return [dict(zip(parts, each, strict=True)) for each in zip(*parts.values(), strict=True)]


def _names(places: Ints, names: Sequence[str]) -> list[Any]:
    return [names[place] for place in places.tolist()]


def _numbers(values: Floats) -> list[Any]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _literals(literals: Ints, col_names: Sequence[str]) -> list[Record | None]:
    """None stands for a literal that always holds."""
    pairs = zip(column_of(literals).tolist(), value_of(literals).tolist(), strict=True)
    return [None if c < 0 else {"binary": col_names[c], "value": value} for c, value in pairs]
