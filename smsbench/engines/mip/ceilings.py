"""Look for a point under rising ceilings on the objective, before the solve without one."""

from smsbench.heuristics.refit import refit
from smsbench.mip import Mip
from smsbench.propagation.ceilings import Ceilings
from smsbench.search import Clock, Search, Status
from smsbench.solvers import SolverOptions
from smsbench.solvers.capabilities import dives_along_cost, for_any_point, try_solving

_CEILING_SHARE = 1 / 3
_WINDOW_SHARE = 0.1  # of what is left of that


def climb(ceilings: Ceilings, model: Mip, search: Search, clock: Clock) -> Mip:
    """A model with the same optimum. Points and bounds on the way go to the search."""
    assert search.solver is not None
    search.ceilings, search.phase, clock = 0, "ceilings", clock.share_of_rest(_CEILING_SHARE)
    while not clock.is_out and (level := ceilings.next_level()) is not None:
        capped = ceilings.capped(model, level, _WINDOW_SHARE * clock.seconds_left)
        if capped is not None:
            search.ceilings += 1
            guided = ceilings.guided(capped) if dives_along_cost(search.solver) else capped
            options = for_any_point(search.solver, SolverOptions.within(clock, search.asked))
            found = try_solving(search.solver, guided, options)
            search.nodes += found.nodes
            search.lp_iterations += found.lp_iterations
            if found.point is not None:
                fitted = refit(capped, found.point, Clock(3))
                if fitted is not None and search.offer(fitted) <= level + search.noise:
                    return capped
            if found.status is not Status.INFEASIBLE or not ceilings.trusts_solvers:
                break
        ceilings.rule_out(level)
        search.raise_bound(ceilings.bound)
    return ceilings.floored(model)
