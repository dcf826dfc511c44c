"""The steps before the solver, each within its share of the time."""

from dataclasses import replace

from smsbench.cuts.modes import Strengthened
from smsbench.engines.mip.ceilings import search_below_ceilings
from smsbench.engines.mip.solver_step import run_solver
from smsbench.engines.plan import CutRequest, Plan
from smsbench.engines.strengthening import cut_machines
from smsbench.heuristics.warm_start import WarmStart
from smsbench.mip import Mip
from smsbench.recognition import Recognition
from smsbench.search import Clock, Search, Status
from smsbench.solvers.linear_program import LinearProgram, LpSolution

# Shares of the time limit. With these and recognition's spent, the solver still has a fifth.
_AUTO_CUT_SHARE = 0.1
_CHOSEN_CUT_SHARE = 0.3
_WARM_START_SHARE = 0.3


class MipEngine:
    """Cuts come from `for_cuts`, which the thesis's profile may have recognised."""

    def __init__(self, mip: Mip, plan: Plan, found: Recognition, for_cuts: Recognition) -> None:
        self._mip, self._plan, self._found, self._for_cuts = mip, plan, found, for_cuts
        self._model = mip
        self._lp: LpSolution | None = None

    def load(self) -> None:
        """Each step loads its own code."""

    def run(self, search: Search, clock: Clock) -> Status:
        plan, structure = self._plan, self._found.structure
        cuts = None if plan.cuts is None else self._add_cuts(plan.cuts, search, clock)
        if plan.warm_start and not structure.is_empty and not search.is_proved:
            self._warm_start(search, clock.share(_WARM_START_SHARE))
        if plan.goes_beyond_rows and search.best is None and self._model is not self._mip:
            self._model = search_below_ceilings(self._mip, structure, search, clock, self._model)
        status, separator = Status.OPTIMAL, cuts.separator if cuts and not search.relax else None
        if not search.is_proved:
            is_untouched = self._model is self._mip and search.best is None and separator is None
            search.same_model = search.same_model and is_untouched
            status = run_solver(self._mip, self._model, search, clock, separator=separator)
        else:
            search.same_model = False
        for count in cuts.counts if cuts else ():  # a separator has added to them
            search.count_cuts(count.family, count.generated, count.added, count.time_s)
        return status

    def _add_cuts(self, request: CutRequest, search: Search, clock: Clock) -> Strengthened:
        search.phase = "cuts"
        search.cuts.clear()  # those of an earlier run are not in this one's model
        share = _AUTO_CUT_SHARE if request.leaves_the_choice else _CHOSEN_CUT_SHARE
        with search.timed("cut"):
            cuts = cut_machines(self._mip, self._for_cuts, request, clock.share(share))
        self._model, search.exact = cuts.mip, cuts.exact
        self._take_lp(cuts.lp, search)
        return cuts

    def _take_lp(self, lp: LpSolution | None, search: Search) -> None:
        self._lp = lp
        if lp is not None and not search.relax:
            search.root_bound = lp.value
            search.raise_bound(lp.value)

    def _warm_start(self, search: Search, clock: Clock) -> None:
        with search.untimed("loading"):
            WarmStart.load()
        search.phase = "warm start"
        with search.timed("heuristic"):
            if self._lp is None:
                self._take_lp(LinearProgram(self._model).solve(clock.seconds_left / 4), search)
            warm = WarmStart(self._mip, self._found.structure, self._lp.point if self._lp else None)
            if warm.run(search, clock) is Status.OPTIMAL:
                search.root_bound = search.cost
            elif search.best is not None:
                tight = warm.tightened(search, clock)
                self._model = replace(
                    self._model,
                    col_lower=tight.col_lower,
                    col_upper=tight.col_upper,
                    integer=tight.integer,
                )
