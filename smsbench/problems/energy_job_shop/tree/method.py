"""The two exact methods: heuristics first, then break elimination, then the tree."""

from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.costs import cost_unit
from smsbench.problems.energy_job_shop.heuristics.method import search_locally
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.models.breaks import Breaks, all_breaks, needed_breaks
from smsbench.problems.energy_job_shop.opening import shop_method
from smsbench.problems.energy_job_shop.propagation import narrowed
from smsbench.problems.energy_job_shop.shop import Shop
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES
from smsbench.problems.energy_job_shop.tree.solver import Tree
from smsbench.solvers import Status

_OPENING_RUNS = 3
_OPENING_SHARE = 0.5
_MOST_BREAK_COLUMNS = 100_000


@shop_method
def branch_and_cut(instance: Instance, shop: Shop, search: Search) -> Status:
    return _solve(instance, shop, search, prices_breaks=False)


@shop_method
def branch_and_price(instance: Instance, shop: Shop, search: Search) -> Status:
    return _solve(instance, shop, search, prices_breaks=True)


def _solve(instance: Instance, shop: Shop, search: Search, prices_breaks: bool) -> Status:
    def tree(shop: Shop, breaks: Breaks) -> Tree:
        is_large = len(breaks) > _MOST_BREAK_COLUMNS
        if is_large and not prices_breaks and not search.relax:
            search.remarks.append(f"The {len(breaks)} breaks are generated as they are needed.")
        return Tree(shop, breaks, search, cost_unit(instance), prices_breaks or is_large)

    def breaks_of(shop: Shop) -> Breaks:
        breaks = all_breaks(shop)
        return needed_breaks(shop, breaks) if search.uses("elimination") else breaks

    tight = (narrowed(shop) if search.uses("propagation") else None) or shop
    if search.relax:
        every, needed = all_breaks(shop), breaks_of(shop)
        search.remarks.append(f"{len(needed)} of {len(every)} breaks are kept.")
        status = tree(shop, every).relax("all breaks")
        if status is Status.OPTIMAL and search.uses("elimination"):
            status = tree(shop, needed).relax("break elimination")
        if status is Status.OPTIMAL and any(map(search.uses, ("propagation", *FAMILIES))):
            status = tree(tight, breaks_of(tight)).relax("propagation and cuts", with_cuts=True)
        return status

    improver = search_locally(tight, search, _OPENING_RUNS, _OPENING_SHARE * search.seconds_left)
    if search.is_proved:
        search.root_bound = search.bound
        return Status.OPTIMAL
    if search.is_out_of_time:
        return Status.TIME_LIMIT
    return tree(tight, breaks_of(tight)).solve(improver)
