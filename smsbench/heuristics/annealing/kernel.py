"""Compiled: the annealing loop, which is the only way into `moves` and `timing`."""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats
from smsbench.compiled import compiled, inlined
from smsbench.heuristics.annealing.arrays import Layout, Plan, Scratch, State
from smsbench.heuristics.annealing.moves import propose, uniform
from smsbench.heuristics.annealing.timing import TOLERANCE, evaluate

_GAIN = 1e-9


class Record(NamedTuple):
    """The best plan so far. `score` holds its excess and its cost; less excess comes first."""

    plan: Plan
    score: Floats


class Weights(NamedTuple):
    """What the search pays for a unit of excess, and for a unit of busy time."""

    excess: float
    busy: float


@compiled(allocates=False)
def anneal(
    layout: Layout,
    state: State,
    spare: State,
    scratch: Scratch,
    record: Record,
    weights: Weights,
    temperatures: Floats,
    seed: int,
) -> None:
    """One move for each temperature, which is overwritten by how much the move would cost.

    With no temperatures, this only works out the state's timing and sets it against the record.
    """
    np.random.seed(seed)  # noqa: NPY002
    now, trial, value = spare, state, np.inf
    for step in range(-1, len(temperatures)):
        temperature = 0.0
        if step >= 0:
            temperature, temperatures[step] = temperatures[step], 0.0
            _copy(now.plan, trial.plan)
            if not propose(layout, now, trial.plan, scratch):
                continue
        cost, excess, busy = evaluate(layout, trial, scratch)
        excess = excess if excess > TOLERANCE else 0.0
        if excess < record.score[0] or (
            excess == record.score[0] and cost < record.score[1] - _GAIN
        ):
            record.score[0], record.score[1] = excess, cost
            _copy(trial.plan, record.plan)
        new_value = cost + weights.excess * excess + weights.busy * busy
        if step >= 0:
            temperatures[step] = new_value - value
        if new_value <= value or new_value <= value - temperature * np.log(1 - uniform()):
            now, trial, value = trial, now, new_value
    _copy(now.plan, state.plan)


@inlined
def _copy(source: Plan, target: Plan) -> None:
    for unit in range(len(source.order)):
        target.order[unit], target.rank[unit] = source.order[unit], source.rank[unit]
    for choice in range(len(source.option)):
        target.option[choice] = source.option[choice]
    for node in range(len(source.aim)):
        target.aim[node] = source.aim[node]
