"""The break and the state formulation as published, for any solver."""

import numpy as np

from smsbench.arrays import expand
from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.models import precedence
from smsbench.problems.energy_job_shop.models.blocks import Draft, machine_periods, names
from smsbench.problems.energy_job_shop.models.breaks import Breaks
from smsbench.problems.energy_job_shop.shop import EnergyShop

_MOST_NONZEROS = 15_000_000
_STATES = ("off", "ramp_up", "setup", "processing", "standby", "ramp_down")


def break_model(shop: EnergyShop, breaks: Breaks) -> Mip:
    """In each period a machine holds a task, stands by or is in a break."""
    _require_small(shop, int((breaks.end - breaks.begin).sum()))
    draft = Draft("break", shop)
    m, t = machine_periods(shop)
    precedence.add_packing_rows(draft)
    periods = draft.add_rows(names("period", m, t), lower=1, upper=1).reshape(len(m), -1)
    for o, (s, p) in enumerate(zip(shop.setup, shop.processing, strict=True)):
        draft.put_starts(periods[shop.machine[o]], o, t - p + 1, t + s)

    can_idle = np.nonzero(np.isfinite(shop.standby_cost))
    cost = shop.standby_cost[can_idle]
    standby = draft.add_columns(names("standby", *can_idle), upper=1, cost=cost, integer=True)
    draft.put(periods[can_idle], standby)

    z = draft.add_columns(breaks.names(), upper=1, cost=breaks.costs(shop), integer=True)
    owner, covered = expand(breaks.begin, breaks.end - breaks.begin)
    # Nothing but an initial break covers period 0, and nothing but a final one the last period.
    draft.put(periods[breaks.machine[owner], covered], z[owner])
    return draft.build()


def state_model(instance: Instance, shop: EnergyShop) -> Mip:
    """A binary per machine, period and state, with distances between active and off periods.

    Nothing bounds a ramp from above, which negative prices exploit: then it is a relaxation.
    """
    horizon = shop.horizon
    ramps = np.minimum(shop.ramp_up, horizon) + np.minimum(shop.ramp_down, horizon)
    _require_small(shop, 5 * horizon * int(ramps.sum()))
    draft = Draft("state", shop)
    precedence.add_packing_rows(draft)
    t, framed = np.arange(horizon), np.arange(horizon + 2)  # `framed` adds the periods -1 and T
    is_inside = (framed > 0) & (framed <= horizon)
    prices = np.pad(instance.prices, 1)
    for m, machine in enumerate(instance.machines):
        power = machine.power  # the start columns bear the cost of setup and processing
        draws = {"ramp_up": power.ramp_up, "standby": power.standby, "ramp_down": power.ramp_down}
        y = {
            state: draft.add_columns(
                names(state, m, ["before", *t, "after"]),
                upper=is_inside | (state == "off"),
                cost=prices * draws.get(state, 0.0),
                integer=True,
            )
            for state in _STATES
        }
        draft.put(draft.add_rows(names("state", m, framed), lower=1, upper=1), list(y.values()))
        in_setup = draft.add_rows(names("in_setup", m, t), lower=0, upper=0)
        in_process = draft.add_rows(names("in_process", m, t), lower=0, upper=0)
        draft.put([in_setup, in_process], [y["setup"][1:-1], y["processing"][1:-1]], -1)
        for o in np.flatnonzero(shop.machine == m):
            draft.put_starts(in_setup, o, t + 1, t + shop.setup[o])
            draft.put_starts(in_process, o, t - shop.processing[o] + 1, t)

        now, behind = t + 1, np.minimum(machine.ramp_up, t + 1)
        spans = {
            ("stopping", "ramp_up"): (now + 1, np.minimum(machine.ramp_down, horizon - t)),
            ("starting", "ramp_down"): (now - behind, behind),
        }
        for (kind, wrong_ramp), span in spans.items():
            owner, q = expand(*span)
            rows = draft.add_rows(names(kind, m, owner, q), upper=1)
            draft.put(rows, [y[state][now[owner]] for state in ("setup", "processing", "standby")])
            draft.put(rows, [y["off"][q], y[wrong_ramp][q]])
    return draft.build()


def _require_small(shop: EnergyShop, machine_entries: int) -> None:
    widths = shop.latest - shop.earliest + 1
    per_start = shop.setup + shop.processing + widths * (shop.following >= 0)
    if (entries := machine_entries + int(widths @ per_start)) > _MOST_NONZEROS:
        raise UnfitMethodError(
            f"the model would have about {entries:,} nonzeros; use the method decomposition"
        )
