"""Compare a result folder with a baseline, in what does not depend on the computer."""

from dataclasses import dataclass, field

import pandas as pd

from smsbench.analysis.objective import tolerances, with_objectives
from smsbench.analysis.results import COUNTS, JOB, Results, recognition_label
from smsbench.analysis.solves import solve_label
from smsbench.analysis.tables import Row, rows_of
from smsbench.analysis.wording import bound

# LP solvers agree to about 1e-7. The 1e-4 of MIP objectives would hide a slightly weaker family.
LP_TOLERANCE = 1e-6


@dataclass(frozen=True)
class TimeRule:
    """A job may take `ratio` times the baseline's time, which counts as at least `floor_s`."""

    ratio: float
    floor_s: float


@dataclass(frozen=True)
class Remark:
    kind: str
    job: str
    detail: str = ""

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.kind, self.job, self.detail)))


@dataclass
class Check:
    """`findings` fail the check; `notes` do not. The counts say how much was compared."""

    findings: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    recognitions: int = 0
    solves: int = 0
    lp_bounds: int = 0
    new_rows: int = 0

    def find(self, kind: str, job: str, detail: str | None = None) -> None:
        self.findings.append(Remark(kind, job, detail or ""))


def check_results(results: Results, baseline: Results, time_rule: TimeRule | None = None) -> Check:
    check = Check()
    _check_solves(check, results.solves, baseline.solves, time_rule)
    _check_recognition(check, results.recognition, baseline.recognition, time_rule)
    _check_cuts(check, results.cuts, baseline.cuts)
    check.findings.sort(key=lambda finding: finding.kind != "wrong verdict")
    return check


def _check_recognition(
    check: Check, rows: pd.DataFrame, olds: pd.DataFrame, rule: TimeRule | None
) -> None:
    unmatched = {recognition_label(row): row for row in rows_of(rows)}
    for old in rows_of(olds):
        job = recognition_label(old)
        if (new := unmatched.pop(job, None)) is None:
            check.find("missing row", job)
            continue
        check.recognitions += 1
        if new.status != "ok" and old.status not in (new.status, "error"):
            check.find("failed", job, new.error or new.status)
        elif old.status == "ok":
            _check_counts(check, job, new, old, COUNTS)
            _check_time(check, job, new.total_s, old.total_s, rule)
        elif new.status != "ok":
            check.notes.append(Remark("no result in the baseline either", job, new.status))
    check.new_rows += len(unmatched)
    for job, new in unmatched.items():
        if new.status not in ("ok", "time_limit"):
            check.find("failed", job, new.error or new.status)


def _check_cuts(check: Check, rows: pd.DataFrame, olds: pd.DataFrame) -> None:
    """Only presence: how many rows a family adds may change, as long as the bound holds."""
    keys = ["instance", "variant", "solver", "settings", "seed", "family"]
    sought = olds[keys].drop_duplicates().merge(rows, how="left", on=keys)
    for row in rows_of(sought[sought.added.isna()]):
        job = f"{row.variant}, {row.solver}, {row.settings}, seed {row.seed}"
        check.find("missing row", f"{row.instance} ({job}, {row.family} cuts)")


def _check_solves(
    check: Check, rows: pd.DataFrame, olds: pd.DataFrame, rule: TimeRule | None
) -> None:
    for row in rows_of(rows[rows.is_wrong]):
        check.find("wrong verdict", solve_label(row), row.error or row.verdict)
    # Either folder may know the sense or the origin.
    olds = with_objectives(pd.concat([olds, rows], ignore_index=True)).head(len(olds))
    olds = olds.assign(
        tolerance=tolerances(olds.primal_bound, olds.origin),
        lp_tolerance=tolerances(olds.dual_bound, olds.origin, LP_TOLERANCE),
    )
    news, partners = rows_of(rows), _partners(rows, olds)
    for position, old in enumerate(rows_of(olds)):
        if position not in partners:
            check.find("missing row", solve_label(old))
        elif not (new := news[partners[position]]).is_wrong:
            _check_solve(check, solve_label(old), new, old, rule)
    added = rows.drop(index=list(partners.values()))
    check.solves += len(partners)
    check.new_rows += len(added)
    for new in rows_of(added[~added.is_sound & ~added.is_wrong]):
        check.find("failed", solve_label(new), new.error or new.status)


def _partners(rows: pd.DataFrame, olds: pd.DataFrame) -> dict[int, int]:
    """Limit and threads may differ, unless they are all that tells the baseline's rows apart."""
    new, old = rows.reset_index(names="new"), olds.reset_index(names="old")
    alike = old.drop_duplicates(JOB, keep=False).merge(new.drop_duplicates(JOB), on=JOB)
    same = old.merge(new, on=[*JOB, "time_limit_s", "threads"])
    return dict([*rows_of(alike[["old", "new"]]), *rows_of(same[["old", "new"]])])


def _check_solve(check: Check, job: str, new: Row, old: Row, rule: TimeRule | None) -> None:
    if not new.is_sound or new.status == "interrupted":
        if old.is_sound:
            check.find("failed", job, new.error or new.status)
        else:
            check.notes.append(Remark("no result in the baseline either", job, new.status))
        return
    if not old.is_sound:
        return
    if new.machines is not None and old.machines is not None:
        _check_counts(check, job, new, old, ("machines", "max_jobs"))
    if new.is_inexact and old.cuts_exact:
        check.find("inexact cuts", job, "the baseline's were exact")
    if old.scope == "relax":
        _check_lp_bound(check, job, new, old)
    elif new.is_solved and old.is_solved and not (new.is_inexact or old.is_inexact):
        _check_answer(check, job, new, old)
    elif old.is_finished and not new.is_finished:
        check.notes.append(Remark("no longer finishes", job, new.status))
    if old.is_finished:
        _check_time(check, job, new.total_s, old.total_s, rule)


def _check_counts(check: Check, job: str, new: Row, old: Row, names: tuple[str, ...]) -> None:
    pairs = [(name, getattr(new, name), getattr(old, name)) for name in names]
    changes = [
        f"{name} {'none' if now is None else now}, was {'none' if before is None else before}"
        for name, now, before in pairs
        if now != before
    ]
    if changes:
        check.find("changed recognition", job, "; ".join(changes))


def _check_lp_bound(check: Check, job: str, new: Row, old: Row) -> None:
    if not old.is_finished:
        return
    check.lp_bounds += 1
    now, before = new.dual_bound, old.dual_bound
    change = _change(now, before, old.lp_tolerance)
    if new.status != old.status:
        check.find("changed LP status", job, f"{new.status}, was {old.status}")
    elif before is None:
        return
    elif now is None:
        check.find("weaker LP bound", job, f"none, was {bound(before, old.lp_tolerance)}")
    elif abs(now - before) > old.lp_tolerance:
        if old.sign is None:
            check.find("changed LP bound", job, f"{change}, and the objective sense is unknown")
        elif old.sign * (now - before) < 0:
            check.find("weaker LP bound", job, change)
        else:
            check.notes.append(Remark("stronger LP bound", job, change))


def _check_answer(check: Check, job: str, new: Row, old: Row) -> None:
    """Two proofs that disagree: one is wrong, even where no .solu file can say which."""
    now, before = new.primal_bound, old.primal_bound
    if new.status != old.status:
        check.find("changed answer", job, f"{new.status}, was {old.status}")
    elif new.status != "optimal" or now is None or before is None:
        return
    elif abs(now - before) > old.tolerance:
        check.find("changed answer", job, f"optimum {_change(now, before, old.tolerance)}")


def _change(now: float | None, before: float | None, tolerance: float | None) -> str:
    return f"{bound(now, tolerance)}, was {bound(before, tolerance)}"


def _check_time(
    check: Check, job: str, now: float | None, before: float | None, rule: TimeRule | None
) -> None:
    if rule is None or now is None or before is None:
        return
    if now > rule.ratio * max(before, rule.floor_s):
        check.find("slower", job, f"{now:.2f} s, was {before:.2f} s")
