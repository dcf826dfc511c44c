"""Look for a point under rising ceilings on the objective, before the solve without one."""

from typing import TYPE_CHECKING

from smsbench.heuristics.refit import refit
from smsbench.heuristics.warm_start import WarmStart
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.solvers import SolverOptions
from smsbench.solvers.capabilities import dives_along_cost, for_any_point, try_solving
from smsbench.structure import Structure

if TYPE_CHECKING:
    from smsbench.propagation.ceilings import Ceilings

# Shares of the time limit.
_FIRST_SCHEDULE_SHARE = 0.02
_WINDOW_BOUND_SHARE = 0.1
_FALLBACK_SHARE = 0.05
_CEILING_SHARE = 1 / 3  # of what is left
_WINDOW_SHARE = 0.1  # of what is left of that


def search_below_ceilings(
    mip: Mip, structure: Structure, search: Search, clock: Clock, model: Mip | None = None
) -> Mip:
    """`model` is `mip` with cuts. It is returned with bounds that keep its optimum.

    Ceilings may use up their time and find nothing. So a quick schedule comes first, and a better
    one follows if they fail.
    """
    from smsbench.propagation.ceilings import Ceilings

    model = model or mip
    if not Ceilings.fit(mip, structure, search.bound):
        return model
    fallback = WarmStart(mip, structure)
    with search.untimed("loading"):
        fallback.load()
    search.ceilings, search.phase = 0, "ceilings"
    with search.timed("heuristic"):
        fallback.anneal(search, clock.share(_FIRST_SCHEDULE_SHARE), most_rounds=1)
    with search.timed("cut"):
        ceilings = Ceilings(mip, structure, search.bound)
        ceilings.note_solution(search.cost)
        ceilings.raise_by_windows(clock.share(_WINDOW_BOUND_SHARE))
    search.raise_bound(min(ceilings.bound, search.cost))
    search.root_bound = search.bound
    capped = climb(ceilings, model, search, clock.share_of_rest(_CEILING_SHARE))
    if capped is None and not search.is_proved:
        with search.timed("heuristic"):
            fallback.anneal(search, clock.share(_FALLBACK_SHARE))
    return capped or ceilings.floored(model)


def climb(ceilings: "Ceilings", model: Mip, search: Search, clock: Clock) -> Mip | None:
    """The model under the first ceiling that has a point. That and all bounds go to the search."""
    assert search.solver is not None
    while not (clock.is_out or search.is_proved) and (level := ceilings.next_level()) is not None:
        capped = ceilings.capped(model, level, clock.share_of_rest(_WINDOW_SHARE))
        if capped is not None:
            search.ceilings = (search.ceilings or 0) + 1
            guided = ceilings.guided(capped) if dives_along_cost(search.solver) else capped
            options = for_any_point(search.solver, SolverOptions.within(clock, search.asked))
            found = try_solving(search.solver, guided, options)
            search.nodes += found.nodes
            search.lp_iterations += found.lp_iterations
            if found.point is not None:
                fitted = refit(capped, found.point, Clock(3))
                if (
                    fitted is not None
                    and search.offer(fitted) <= ceilings.value(level) + search.noise
                ):
                    return capped
            if found.status is not Status.INFEASIBLE or not ceilings.trusts_solvers:
                break
        ceilings.rule_out(level)
        search.raise_bound(min(ceilings.bound, search.cost))
    return None
