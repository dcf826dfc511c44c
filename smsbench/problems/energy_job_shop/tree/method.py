"""The exact methods: heuristics first, then break elimination, then the tree."""

from collections.abc import Callable

from smsbench.errors import UnfitMethodError
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds import decomposition
from smsbench.problems.energy_job_shop.bounds.root import Root, decompose
from smsbench.problems.energy_job_shop.costs import Grid
from smsbench.problems.energy_job_shop.heuristics.method import anneal_and_bound, search_locally
from smsbench.problems.energy_job_shop.instance import Instance
from smsbench.problems.energy_job_shop.models.breaks import Breaks, all_breaks, needed_breaks
from smsbench.problems.energy_job_shop.opening import shop_method
from smsbench.problems.energy_job_shop.propagation import allowed_starts, narrowed
from smsbench.problems.energy_job_shop.shop import EnergyShop
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES
from smsbench.problems.energy_job_shop.tree.solver import Tree
from smsbench.solvers import Status

_OPENING_RUNS, _RUNS_WITHOUT_TREE = 2, 20
_OPENING_SHARE = 0.5
_LP_PARTS = ("elimination", "precedence", "diving", "propagation", *FAMILIES)
_MOST_BREAK_COLUMNS = 100_000
_MOST_STARTS, _MOST_LP_STARTS = 80_000, 40_000


@shop_method
def by_decomposition(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    most_starts = _MOST_STARTS if decomposition.fits(shop) else _MOST_LP_STARTS
    if _start_count(shop) > most_starts and not search.relax:
        search.remarks.append("Only local-search is used, as the instance is too large for a tree.")
        return anneal_and_bound(shop, search, _RUNS_WITHOUT_TREE)
    return _solve(shop, search, Grid.of(instance), decomposes=True)


@shop_method
def branch_and_cut(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    return _solve(shop, search, Grid.of(instance))


@shop_method
def branch_and_price(instance: Instance, shop: EnergyShop, search: Search) -> Status:
    return _solve(shop, search, Grid.of(instance), prices_breaks=True)


def _start_count(shop: EnergyShop) -> int:
    return int((shop.latest - shop.earliest + 1).sum())


def _solve(
    shop: EnergyShop,
    search: Search,
    grid: Grid,
    *,
    prices_breaks: bool = False,
    decomposes: bool = False,
) -> Status:
    def tree(root: Root, breaks: Breaks) -> Tree:
        # A tree that solves no LP has no use for the columns of breaks.
        is_lean = prices_breaks or root.tolls is not None or len(breaks) > _MOST_BREAK_COLUMNS
        return Tree(root, breaks, search, grid, is_lean)

    if _start_count(shop) > _MOST_LP_STARTS and (search.relax or not decomposes):
        cause = f"the LP would have {_start_count(shop):,} start columns"
        raise UnfitMethodError(f"{cause}; use decomposition or local-search, without --relax")
    tight = (narrowed(shop, allowed_starts(shop)) if search.uses("propagation") else None) or shop
    root = Root(tight, allowed_starts(tight))
    if search.relax:
        return _relax(shop, root, search, tree, grid if decomposes else None)

    improver = search_locally(tight, search, _OPENING_RUNS, _OPENING_SHARE * search.seconds_left)
    if decomposes and decomposition.fits(tight) and search.best is not None:
        if idle := [part for part in _LP_PARTS if not search.uses(part)]:
            search.remarks.append(f"Use branch-and-cut to see the effect of {', '.join(idle)}.")
        root = decompose(root, search, improver, grid)
    elif decomposes and not search.is_proved and not search.is_out_of_time:
        cause = "there is no first schedule" if search.best is None else "a machine is too large"
        search.remarks.append(f"Branch-and-cut is used, as {cause} for the decomposition.")
    search.root_bound = search.bound
    if search.is_proved:
        return Status.OPTIMAL
    if search.is_out_of_time:
        return Status.TIME_LIMIT
    return tree(root, _breaks_of(root.shop, search)).solve(improver)


def _breaks_of(shop: EnergyShop, search: Search) -> Breaks:
    breaks = all_breaks(shop)
    return needed_breaks(shop, breaks) if search.uses("elimination") else breaks


def _relax(
    shop: EnergyShop,
    root: Root,
    search: Search,
    tree: Callable[[Root, Breaks], Tree],
    grid: Grid | None,
) -> Status:
    """Two LPs as published. Then the decomposition if it is given its `grid`, or else the cuts."""
    every, needed = all_breaks(shop), _breaks_of(shop, search)
    plain = Root(shop, allowed_starts(shop))
    search.remarks.append(f"{len(needed)} of {len(every)} breaks are kept.")
    status = tree(plain, every).relax("all breaks")
    if status is Status.OPTIMAL and search.uses("elimination"):
        status = tree(plain, needed).relax("break elimination")
    if status is not Status.OPTIMAL:
        return status
    if grid is not None and decomposition.fits(shop):
        improver = search_locally(root.shop, search, _OPENING_RUNS, search.seconds_left)
        if search.best is not None:
            decompose(root, search, improver, grid)
            search.reach_stage("decomposition", search.bound)
            return Status.TIME_LIMIT if search.is_out_of_time else status
    if any(map(search.uses, ("propagation", *FAMILIES))):
        breaks = _breaks_of(root.shop, search)
        return tree(root, breaks).relax("propagation and cuts", with_cuts=True)
    return status
