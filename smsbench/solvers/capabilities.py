"""What each solver is good for, so that no other package asks for a solver's name."""

import logging
from dataclasses import replace

from smsbench.errors import SolverError
from smsbench.mip import Mip
from smsbench.search.settings import NativeOptions, Settings
from smsbench.solvers import Outcome, SolverOptions, Status, get_solver

log = logging.getLogger(__name__)

# Its propagation finds a point in tight time windows soonest.
FOR_TIGHT_WINDOWS = "scip"

_ANY_GAP = 1e15
# There is no bound for SCIP's own cuts and strong branching to raise.
_ANY_POINT: dict[str, NativeOptions] = {
    "scip": {
        "separating/maxroundsroot": 0,
        "separating/maxrounds": 0,
        "branching/inference/priority": 1_000_000,
    }
}
# A small model with a start needs a quick proof more than the solver's own sub-MIPs.
_SMALL_MODEL: dict[str, NativeOptions] = {
    "highs": {
        "mip_heuristic_run_feasibility_jump": False,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_allow_restart": False,
        "mip_detect_symmetry": False,
        "mip_pscost_minreliable": 0,
    }
}


def solver_for(mip: Mip) -> str:
    """The solver that starts quickest among those that take all of the model."""
    return "scip" if mip.indicators or mip.ordered_sets or mip.semicontinuous.any() else "highs"


def solver_taking(mip: Mip, preferred: str) -> str:
    """For an engine that ends in a solver: `preferred`, unless it would refuse the model."""
    return solver_for(mip) if preferred == "highs" else preferred


def warn_of_limits(solver: str, asked: Settings) -> None:
    """Say where the solver will not do all that was asked."""
    if solver == "scip" and asked.threads > 1:
        log.warning("SCIP, as PySCIPOpt ships it, searches with one thread whatever is asked")
    if solver == "highs" and asked.plain:
        log.warning("plain settings leave HiGHS's root cuts and rounding on; it has no switch")


def dives_along_cost(solver: str) -> bool:
    """Whether a search for any point gains from a made-up cost. HiGHS's sub-MIPs lose by one."""
    return solver == "scip"


def for_any_point(solver: str, options: SolverOptions) -> SolverOptions:
    """Such a solve reports `optimal` for any point, and its bound means nothing."""
    native = {**_ANY_POINT.get(solver, {}), **options.native}
    return replace(options, absolute_gap=_ANY_GAP, native=native)


def for_small_model(solver: str, options: SolverOptions) -> SolverOptions:
    return replace(options, native={**_SMALL_MODEL.get(solver, {}), **options.native})


def try_solving(solver: str, mip: Mip, options: SolverOptions) -> Outcome:
    """For a step that can do without the answer: a solver's failure is the status `error`."""
    try:
        return get_solver(solver).solve(mip, options)
    except SolverError:
        return Outcome(status=Status.ERROR)
