"""The decomposition before any branching: a bound, a guide for the annealing, and fewer starts."""

from dataclasses import dataclass

from smsbench.arrays import Bools, Floats
from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds.decomposition import Decomposition, Effort
from smsbench.problems.energy_job_shop.costs import Grid
from smsbench.problems.energy_job_shop.heuristics.improver import Improver
from smsbench.problems.energy_job_shop.propagation import narrowed
from smsbench.problems.energy_job_shop.shop import EnergyShop

_EFFORTS = (Effort(300, 3.0, 1.0), Effort(400, 1.5, 0.3), Effort(400, 0.5, 0.04))


@dataclass(frozen=True)
class Root:
    """Every schedule that is cheaper than the best so far lies in these windows and starts.

    With `tolls`, the tree goes on with the decomposition in place of the LP.
    """

    shop: EnergyShop
    allowed: Bools
    tolls: Floats | None = None


def decompose(root: Root, search: Search, improver: Improver, grid: Grid) -> Root:
    for effort in _EFFORTS:
        if search.is_proved or search.is_out_of_time:
            break
        machines = Decomposition(root.shop, root.allowed, root.tolls)
        machines.ascend(search, grid.limit(search.cost), effort)
        search.raise_bound(grid.bound(machines.bound, search.cost))
        if search.is_proved:
            break
        with search.timed("heuristic"):
            improver.anneal(machines.ascent.starts)
        allowed = machines.starts_below(grid.limit(search.cost))
        if (tighter := narrowed(root.shop, allowed)) is None:
            search.raise_bound(search.cost)
            break
        root = Root(tighter, allowed, machines.ascent.best_tolls)
    return root
