"""Which engines suit a structure, in which order, and for how long at first."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from smsbench.engines.assignment.engine import AssignmentEngine
from smsbench.engines.cp.engine import CpEngine
from smsbench.engines.dedicated.engine import DedicatedEngine
from smsbench.engines.protocol import Engine
from smsbench.engines.sequence.engine import SequenceEngine
from smsbench.errors import UnfitMethodError
from smsbench.heuristics.warm_start import WarmStart
from smsbench.mip import Mip
from smsbench.mip.sides import all_rows
from smsbench.structure import ColumnRole, Structure
from smsbench.structure.literals import column_of, is_constant

Built = TypeVar("Built")

WARM_START = "warm start"
_LARGEST_REST = 0.25  # as a share of the rows, for a model to count as explained
_FEW_JOBS_ON_ONE, _FEW_JOBS_ON_SEVERAL = 60, 25
_BLIND_ROUNDS = 2
_FAVOURITE = 20.0  # seconds
_REASONS = {
    "dedicated": "the model is one of the problems of `schedule`",
    "assignment": "the cost depends mainly on which tasks each machine gets",
    "sequence": "the model comes down to an order of jobs on each machine",
    WARM_START: "its warm start found a schedule that the time windows cannot beat",
    "cp": "intervals propagate better than big-M rows",
    "mip": "no other engine gave a better bound than the solver with cuts",
}


@dataclass(frozen=True)
class Turn:
    """An engine with the seconds of its first round. With none, it waits for the others to end."""

    name: str
    engine: Engine
    seconds: float

    @property
    def reason(self) -> str:
        return _REASONS[self.name]


def turns_for(mip: Mip, structure: Structure, solver: Engine) -> Iterator[Turn]:
    """`solver` is the engine `mip`, which always has a turn."""
    costs, tasks = structure.costs, len(structure.start_columns)
    is_explained = len(structure.rest.rows) <= _LARGEST_REST * len(structure.row_roles)
    is_sum = bool(costs.linear.any())
    is_shop = len(structure.schedule_precedences) > 0
    assignment = _if_fit(lambda: AssignmentEngine(mip, structure, _BLIND_ROUNDS))

    dedicated = _if_fit(lambda: DedicatedEngine(mip, structure))
    sequence = _if_fit(lambda: SequenceEngine(mip, structure))
    by_choice = assignment if is_explained and not is_shop else None
    by_order = sequence if sequence and is_explained and _has_few_jobs(sequence) else None

    if by_order:
        yield Turn("sequence", by_order, 0.3 if dedicated or by_choice else 3)
    if dedicated:
        yield Turn("dedicated", dedicated, _FAVOURITE)
    yield Turn(WARM_START, WarmStart(mip, structure), max(0.1, 1e-5 * tasks**2))
    if by_choice:
        yield Turn("assignment", by_choice, _FAVOURITE)
    if sequence and not by_order:
        yield Turn("sequence", sequence, 1)

    without_lp, with_lp = (CpEngine(mip, structure, uses_lp) for uses_lp in (False, True))
    is_timed = len(costs.hinges) or costs.maxima or costs.linear[structure.start_columns].any()
    if not (
        _is_mostly_schedule(mip, structure) and (is_timed or not is_sum or by_choice or by_order)
    ):
        # The structure says little of the cost, so the solver should not have to start twice.
        yield Turn("cp", without_lp, 0.5 if is_sum or is_timed else _FAVOURITE)
        yield Turn("mip", solver, 3 * _FAVOURITE)
        yield Turn("cp", without_lp, _FAVOURITE)
        yield Turn("cp", with_lp, _FAVOURITE / 2)
    elif (structure.rectangles or not (is_sum or len(costs.hinges))) and not sequence:
        yield Turn("cp", without_lp, 5 if assignment else _FAVOURITE)
        if assignment and is_shop:
            yield Turn("assignment", assignment, 1.5)
        yield Turn("mip", solver, 0)
    else:
        both = [Turn("cp", with_lp, 0.5), Turn("cp", without_lp, 1 if is_sum else 3)]
        yield from both if is_sum else reversed(both)
        yield Turn("mip", solver, 0.7)


def _is_mostly_schedule(mip: Mip, structure: Structure) -> bool:
    """Rows of the rest do not count against it if they hold only times, choices and orders."""
    is_foreign = structure.column_roles == ColumnRole.REST
    for machine in structure.machines:
        is_foreign[column_of(machine.order[~is_constant(machine.order)])] = False
    rows = structure.rest.rows
    has_foreign = np.asarray(abs(all_rows(mip)[0][rows]) @ is_foreign) > 0
    return bool(has_foreign.sum() <= _LARGEST_REST * len(structure.row_roles))


def _has_few_jobs(engine: SequenceEngine) -> bool:
    machines, jobs = engine.reading.jobs.length.shape
    return bool(jobs <= (_FEW_JOBS_ON_SEVERAL if machines > 1 else _FEW_JOBS_ON_ONE))


def _if_fit(build: Callable[[], Built]) -> Built | None:
    with suppress(UnfitMethodError):
        return build()
    return None
