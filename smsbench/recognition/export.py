"""Machines in the model's own names, ready for JSON."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from smsbench.structure.literals import FALSE, TRUE, column_of, value_of
from smsbench.structure.machine import Machine


def describe_machine(machine: Machine, col_names: Sequence[str]) -> dict[str, Any]:
    """One entry per job and one per pair; an infinite release date or deadline is None."""
    names = [col_names[column] for column in machine.columns]
    jobs = [
        {
            "column": name,
            "offset": float(machine.offsets[j]),
            "length": float(machine.lengths[j]),
            "release": _finite(machine.releases[j]),
            "deadline": _finite(machine.deadlines[j]),
        }
        for j, name in enumerate(names)
    ]
    i, j = np.triu_indices(len(machine), 1)
    backwards = machine.order[i, j] == FALSE
    i, j = np.where(backwards, j, i), np.where(backwards, i, j)
    literals = machine.order[i, j]
    pairs = zip(
        *(
            array.tolist()
            for array in (i, j, literals == TRUE, column_of(literals), value_of(literals))
        ),
        strict=True,
    )
    orders = [
        {
            "before": names[before],
            "after": names[after],
            "binary": None if fixed else col_names[column],
            "value": None if fixed else value,
        }
        for before, after, fixed, column, value in pairs
    ]
    return {"jobs": jobs, "orders": orders}


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
