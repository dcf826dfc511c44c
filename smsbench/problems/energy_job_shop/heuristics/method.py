"""The local search as a method of its own, and as the opening of the exact ones."""

import numpy as np

from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds import rents
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.opening import shop_method
from smsbench.problems.energy_job_shop.shop import EnergyShop
from smsbench.solvers import Status

_REPAIRS_PER_TASK_PAIR = 1000
_BOUND_ROUNDS_PER_RUN = 200


def first_schedule(shop: EnergyShop, search: Search) -> Improver:
    """List scheduling and the weakest bound, which take no time to speak of."""
    improver = Improver(shop, search)
    with search.timed("heuristic"):
        if search.uses("list-scheduling"):
            improver.construct()
    rents.raise_bound(shop, search, rounds=1)
    return improver


def search_locally(shop: EnergyShop, search: Search, runs: int, seconds: float) -> Improver:
    """Some runs of annealing, and then the Lagrangian bound, in about this time at most."""
    improver, pairs = first_schedule(shop, search), len(shop.machine) ** 2
    with search.timed("heuristic"):
        if improver.best is None and search.uses("list-scheduling"):
            improver.find_first(_REPAIRS_PER_TASK_PAIR * pairs * runs)
        deadline = search.seconds + 0.85 * min(seconds, search.seconds_left)
        for _ in range(runs if search.uses("local-search") else 1):
            if improver.best is not None and search.seconds < deadline and not search.is_proved:
                improver.anneal(improver.best, deadline - search.seconds)
    if np.isfinite(search.cost) and not search.is_proved:
        rents.raise_bound(shop, search, _BOUND_ROUNDS_PER_RUN * runs, 0.15 * seconds)
    return improver


def anneal_and_bound(shop: EnergyShop, search: Search, runs: int) -> Status:
    search_locally(shop, search, runs, search.seconds_left)
    return Status.TIME_LIMIT if search.is_out_of_time else Status.FEASIBLE


@shop_method
def solve(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    return anneal_and_bound(shop, search, search.options["runs"])
