"""The methods that hand one formulation to a solver, and their models for `generate`."""

import logging

import numpy as np

from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.faults import faults
from smsbench.problems.energy_job_shop.heuristics.method import first_schedule
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.models import formulations, precedence
from smsbench.problems.energy_job_shop.models.blocks import StartColumns
from smsbench.problems.energy_job_shop.models.breaks import all_breaks, needed_breaks
from smsbench.problems.energy_job_shop.models.flow import flow_model
from smsbench.problems.energy_job_shop.opening import shop_method
from smsbench.problems.energy_job_shop.shop import EnergyShop, build_shop, schedule_of
from smsbench.problems.mip_method import solve_mip
from smsbench.solvers import Status

log = logging.getLogger(__name__)

RELAXATION = "With negative prices the state model is only a relaxation"
_SMALLEST_USUAL_COST = 1e-4


@shop_method
def solve_break(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    return _solve(shop, search, formulations.break_model(shop, all_breaks(shop)))


@shop_method
def solve_reduced_break(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    breaks = needed_breaks(shop, all_breaks(shop))
    return _solve(shop, search, formulations.break_model(shop, breaks))


@shop_method
def solve_state(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    mip = formulations.state_model(instance, shop)
    if instance.prices.min() >= 0:
        return _solve(shop, search, mip)
    search.remarks.append(f"{RELAXATION}: its bound holds, and its schedule is priced anew.")
    status = _solve(shop, search, mip)
    # The solver's own values of its schedules are too low.
    search.progress = [
        step._replace(primal=None)
        if step.primal is not None and step.primal < search.cost
        else step
        for step in search.progress
    ]
    return status


def _solve(shop: EnergyShop, search: Search, mip: Mip) -> Status:
    """The first schedule is a fallback for short limits. The solver does not see it."""
    sizes = abs(mip.cost[mip.cost != 0])
    if len(sizes) and np.median(sizes) < _SMALLEST_USUAL_COST:
        raise UnfitMethodError(
            f"most costs are below {_SMALLEST_USUAL_COST:g}, where solvers report wrong optima; "
            "give prices in smaller units, or use --method decomposition"
        )
    if not search.relax:
        first_schedule(shop, search)
    x = StartColumns(shop)
    return solve_mip(search, mip, lambda point: schedule_of(shop, x.starts(point)))


def flow_mip(instance: Instance) -> Mip:
    shop = _shop_with_windows(instance)
    return flow_model(shop, needed_breaks(shop, all_breaks(shop)), precedence.add_waiting_rows).mip


def break_mip(instance: Instance) -> Mip:
    shop = _shop_with_windows(instance)
    return formulations.break_model(shop, all_breaks(shop))


def reduced_break_mip(instance: Instance) -> Mip:
    shop = _shop_with_windows(instance)
    return formulations.break_model(shop, needed_breaks(shop, all_breaks(shop)))


def state_mip(instance: Instance) -> Mip:
    if instance.prices.min() < 0:
        log.warning("%s: its optimum may be too low", RELAXATION)
    return formulations.state_model(instance, _shop_with_windows(instance))


def _shop_with_windows(instance: Instance) -> EnergyShop:
    shop = build_shop(instance)
    found = faults(instance, shop)
    if (shop.earliest > shop.latest).any():
        raise UnfitMethodError(f"there is no model, as the instance is infeasible: {found[0]}")
    if found:
        log.warning("the instance is infeasible: %s", found[0])
    return shop
