"""A result as the few lines that `print` and a notebook show."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from smsbench.experiment.records import SolveResult

_CHECKS = {
    "ok": "passed the check",
    "infeasible_solution": "the solution breaks the model",
    "wrong_bound": "a bound is wrong",
    "unchecked": "",
}


def result_text(result: "SolveResult") -> str:
    seconds = "" if result.total_s is None else f" after {result.total_s:.2f} s"
    cuts = [f"{row.added} {row.family}" for row in result.cut_rows if row.added]
    facts = {
        "objective": _objective(result),
        "bound": _bound(result),
        "found by": _method(result),
        "machines": result.machines and f"{result.machines}, of up to {result.max_jobs} jobs",
        "cuts": ", ".join(cuts),
        "verdict": _CHECKS[result.verdict],
        "error": result.error,
    }
    lines = (f"\n  {label:<11}{fact}" for label, fact in facts.items() if fact)
    return f"{result.instance}: {result.status}{seconds}{''.join(lines)}"


def _objective(result: "SolveResult") -> str:
    return "" if result.primal_bound is None else f"{result.primal_bound:.12g} ({result.sense})"


def _bound(result: "SolveResult") -> str:
    gap = "" if result.gap is None else f", gap {100 * result.gap:.3g} %"
    return "" if result.dual_bound is None else f"{result.dual_bound:.12g}{gap}"


def _method(result: "SolveResult") -> str:
    nodes = f", {result.nodes} node{'s' * (result.nodes > 1)}" if result.nodes else ""
    if result.engine not in (None, "mip"):
        return f"engine {result.engine}{nodes}"
    return f"{result.variant} in {result.solver} {result.solver_version}{nodes}"
