"""Compare a stored row with the known optima, so that a newer .solu file costs no solve."""

from dataclasses import replace

from smsbench.experiment.known_results import Known
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.experiment.verdict import confirms, contradiction


def with_known(row: SolveResult, known: Known | None) -> SolveResult:
    """The row that the solve would have given, had it been told `known`."""
    if known is None or row.error is not None:
        return row
    if reason := contradiction(row, known):
        return replace(row, verdict=Verdict.WRONG_BOUND, error=reason)
    return replace(row, verdict=Verdict.OK) if confirms(known, row.status) else row
