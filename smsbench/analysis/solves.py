"""What a row of solves.csv counts as: solved or not, and in what time."""

import pandas as pd

from smsbench.analysis.objective import tolerances, with_objectives
from smsbench.analysis.tables import Row, rows_of
from smsbench.analysis.wording import bound
from smsbench.experiment.records import WRONG_VERDICTS

CONCLUSIVE = ("optimal", "infeasible", "unbounded")


def solve_label(row: Row) -> str:
    scope = "" if row.scope == "full" else f", {row.scope}"
    return f"{row.instance} ({row.variant}, {row.solver}, {row.settings}, seed {row.seed}{scope})"


def judged(solves: pd.DataFrame) -> pd.DataFrame:
    """The table with the columns by which its rows are counted; docs/reports.md lists them."""
    return with_objectives(_counted(_cross_checked(with_objectives(_counted(solves)))))


def inferred_scopes(solves: pd.DataFrame) -> pd.Series:
    """For a table without `scope`. One telling row decides for a variant, unless others object."""
    run = [solves[name] for name in ("variant", "solver", "settings", "time_limit_s")]

    def in_run(holds: pd.Series) -> pd.Series:
        return holds.groupby(run, dropna=False).transform("any")

    # Only a relaxation is optimal with a bound, but with no solution and none that was refused.
    has_solution = solves.primal_bound.notna() | (solves.verdict == "infeasible_solution")
    is_lp = (solves.status == "optimal") & solves.dual_bound.notna() & ~has_solution
    relax = is_lp | (in_run(is_lp) & ~in_run(solves.primal_bound.notna()))
    root = in_run(solves.status == "node_limit") & ~in_run(solves.nodes.fillna(0) > 1)
    return solves.scope.mask(root, "root").mask(relax, "relax")


def _counted(solves: pd.DataFrame) -> pd.DataFrame:
    status, limit, is_lp = solves.status, solves.time_limit_s, solves.scope == "relax"
    is_wrong = solves.verdict.isin(WRONG_VERDICTS)
    is_sound = ~is_wrong & ~status.isin(("error", "memory_limit"))
    as_asked = (status == "gap_limit") | ((solves.scope == "root") & (status == "node_limit"))
    is_finished = is_sound & (status.isin(CONCLUSIVE) | as_asked)
    ended_at_root = solves.nodes.astype(float) <= 1
    root_bound = solves.root_bound.fillna(solves.dual_bound.where(ended_at_root))
    # Such an integral covers less than the time limit, and would pass for a good one.
    integral = solves.primal_dual_integral.mask(status.isin(("interrupted", "solver_limit")))
    return solves.assign(
        is_wrong=is_wrong,
        is_sound=is_sound,
        is_inexact=~solves.cuts_exact.fillna(True).astype(bool),
        is_finished=is_finished,
        is_solved=is_sound & ~is_lp & status.isin(CONCLUSIVE),
        # With no limit to charge there is no time: an early failure is no quick solve.
        charged_s=solves.total_s.clip(upper=limit).where(is_finished, limit),
        charged_integral=integral.where(is_sound, limit),
        bound_at_root=root_bound.mask(is_lp, solves.dual_bound.where(is_finished)),
    )


def _cross_checked(solves: pd.DataFrame) -> pd.DataFrame:
    """A verdict is wrong too if another row's solution refutes it. No single job can see that."""
    solves = solves.assign(tolerance=tolerances(solves.dual_bound, solves.origin))
    cuts_off = solves.sign * (solves.dual_bound - solves.best) > solves.tolerance
    refuted = solves.is_sound & solves.best.notna() & (cuts_off | (solves.status == "infeasible"))
    if refuted.any():
        solves.loc[refuted, "verdict"] = "wrong_bound"
        solves.loc[refuted, "error"] = [_refutation(row) for row in rows_of(solves[refuted])]
    return solves.drop(columns="tolerance")


def _refutation(row: Row) -> str:
    claim = f"the dual bound is {bound(row.dual_bound, row.tolerance)}"
    claim = "reported infeasible" if row.status == "infeasible" else claim
    return f"{claim}, but another row has a checked solution of {bound(row.best, row.tolerance)}"
