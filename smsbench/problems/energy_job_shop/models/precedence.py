"""Three ways to say that a task o ends before the next task o + 1 of its job starts."""

import numpy as np

from smsbench.arrays import Ints, expand
from smsbench.problems.energy_job_shop.models.blocks import Draft, names
from smsbench.problems.energy_job_shop.shop import EnergyShop


def contested_periods(shop: EnergyShop) -> tuple[Ints, Ints]:
    """Each pair (o, t) such that o + 1 may start at t while o may end after t."""
    tasks = np.flatnonzero(shop.following >= 0)
    first = shop.earliest[tasks + 1]
    owner, t = expand(first, (shop.latest[tasks] + shop.processing[tasks] - first).clip(0))
    return tasks[owner], t


def add_packing_rows(draft: Draft) -> None:
    """X(o; t-p+1..) + X(o+1; ..t) <= 1: o does not end after t if o + 1 has started by t."""
    shop = draft.shop
    o, t = contested_periods(shop)
    rows = draft.add_rows(names("order", o, t), upper=1)
    draft.put_starts(rows, o, t - shop.processing[o] + 1, shop.horizon)
    draft.put_starts(rows, o + 1, 0, t)


def add_waiting_rows(draft: Draft) -> None:
    """The packing rows as a flow: waits[o, t] = waits[o, t-1] + x[o, t-p] - x[o+1, t] >= 0.

    The LP bound is the same, with four entries a row in place of O(T).
    """
    shop = draft.shop
    o, t = contested_periods(shop)
    waits = draft.add_columns(names("waits", o, t))
    rows = draft.add_rows(names("order", o, t), lower=0, upper=0)
    goes_on = t > shop.earliest[o + 1]
    draft.put(rows, waits)
    draft.put(rows[goes_on], waits[goes_on] - 1, -1)
    draft.put_starts(
        rows, o, np.where(goes_on, t - shop.processing[o], 0), t - shop.processing[o], -1
    )
    draft.put_starts(rows, o + 1, t, t)


def add_aggregated_rows(draft: Draft) -> None:
    """The sum of t (x[o+1, t] - x[o, t]) is at least p: exact for whole x, but a weak bound."""
    shop, x = draft.shop, draft.x
    o = np.flatnonzero(shop.following >= 0)
    rows = draft.add_rows(names("order", o), lower=shop.processing[o])
    for tasks, sign in ((o + 1, 1), (o, -1)):
        owner, columns = x.between(tasks, 0, shop.horizon)
        draft.put(rows[owner], columns, sign * x.time[columns])
