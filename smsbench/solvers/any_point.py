"""Options for a solve that ends at its first feasible point."""

from dataclasses import replace

from smsbench.solvers.protocol import SolverOptions

_ANY_GAP = 1e15
# There is no bound for SCIP's own cuts and strong branching to raise.
_NATIVE = {
    "scip": {
        "separating/maxroundsroot": 0,
        "separating/maxrounds": 0,
        "branching/inference/priority": 1_000_000,
    }
}


def for_any_point(solver: str, options: SolverOptions) -> SolverOptions:
    """Such a solve reports `optimal` for any point, and its bound means nothing."""
    native = {**_NATIVE.get(solver, {}), **options.native}
    return replace(options, absolute_gap=_ANY_GAP, native=native)
