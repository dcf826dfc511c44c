"""What every method does first and last: look for faults, and explain an infeasible instance."""

from collections.abc import Callable
from functools import wraps

from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.faults import NO_SINGLE_FAULT, faults
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.shop import EnergyShop, build_shop
from smsbench.solvers import Status


def shop_method(
    solve: Callable[[Instance, EnergyShop, Search], Status],
) -> Callable[[Instance, Search], Status]:
    """Makes a method of a function that expects a shop whose windows show no fault."""

    @wraps(solve)
    def run(instance: Instance, search: Search) -> Status:
        shop = build_shop(instance)
        if found := faults(instance, shop):
            search.remarks += found
            return Status.INFEASIBLE
        search.remarks += [
            f"Machine {m} has no tasks, but earns {-cost:.10g} by running at negative prices."
            for m, cost in enumerate(shop.gap_cost[:, 0, -1])
            if cost < 0 and m not in shop.machine
        ]
        status = solve(instance, shop, search)
        if status is Status.INFEASIBLE:
            search.remarks.append(NO_SINGLE_FAULT)
        return status

    return run
