"""The break formulation as flows through time, which is what the tree solves.

Each period's row has the row before it subtracted. That keeps the LP bound, and leaves a start
or a break with two entries on its machine however long it lasts.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Ints
from smsbench.mip import Mip
from smsbench.problems.energy_job_shop.models.blocks import (
    Draft,
    StartColumns,
    machine_periods,
    names,
)
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.shop import EnergyShop


@dataclass(frozen=True)
class FlowModel:
    """`workload` holds the columns W[machine, period], which are 1 outside breaks.

    A break (a, b) has +1 in `switch_rows[machine, a]` and, unless it is final, -1 in that of b.
    """

    mip: Mip
    x: StartColumns
    workload: Ints
    break_columns: Ints
    switch_rows: Ints


def flow_model(
    shop: EnergyShop,
    breaks: Breaks,
    add_precedence: Callable[[Draft], None],
    whole_workload: bool = True,
) -> FlowModel:
    draft = Draft("flow", shop)
    add_precedence(draft)
    m, t = machine_periods(shop)
    shape = shop.standby_cost.shape
    can_run = np.isfinite(shop.standby_cost).ravel()
    idle_cost = np.where(can_run, shop.standby_cost.ravel(), 0.0)
    on = draft.add_columns(names("on", m, t), upper=can_run, integer=whole_workload).reshape(shape)
    idle = draft.add_columns(names("standby", m, t), upper=can_run, cost=idle_cost).reshape(shape)
    z = draft.add_columns(breaks.names(), upper=1, cost=breaks.costs(shop))

    def put_change(rows: Ints, columns: Ints, sign: int) -> None:
        draft.put(rows, columns, sign)
        draft.put(rows[:, 1:], columns[:, :-1], -sign)

    # W - standby is the number of tasks on the machine: it changes as they begin and end.
    work = draft.add_rows(names("work", m, t), lower=0, upper=0).reshape(shape)
    put_change(work, on, 1)
    put_change(work, idle, -1)
    o, start, x = draft.x.task, draft.x.time, np.arange(len(draft.x))
    draft.put(work[shop.machine[o], start - shop.setup[o]], x, -1)
    draft.put(work[shop.machine[o], start + shop.processing[o]], x, 1)

    # W + the breaks that cover the period = 1.
    side = np.broadcast_to(t == 0, shape).ravel()
    switch = draft.add_rows(names("switch", m, t), lower=side, upper=side).reshape(shape)
    put_change(switch, on, 1)
    draft.put(switch[breaks.machine, breaks.begin], z, 1)
    wakes = breaks.end < shop.horizon
    draft.put(switch[breaks.machine[wakes], breaks.end[wakes]], z[wakes], -1)
    return FlowModel(draft.build(), draft.x, on, z, switch)
