"""What `smsbench run` prints. It is imported only when that command runs."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta

import click

from smsbench.analysis.wording import bound
from smsbench.cli.output import echo_table, number
from smsbench.cli.reporting import log, printable
from smsbench.experiment.batch.finished import Finished
from smsbench.experiment.batch.jobs import Job, RecognizeTask
from smsbench.experiment.batch.launch import log_name
from smsbench.experiment.batch.runner import Batch
from smsbench.experiment.batch.slurm import job_script
from smsbench.experiment.records import RecognitionRow, SolveResult
from smsbench.experiment.worker import kill_time
from smsbench.search.tolerance import OBJECTIVE_TOLERANCE, is_better, tolerance
from smsbench.solvers import Status

_MOST_ROWS_SHOWN = 40
_SOLVED = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED)


def echo_forecast(batch: Batch) -> None:
    plan, executor = batch.plan, batch.plan.config.executor
    recognitions = sum(isinstance(job.task, RecognizeTask) for job in plan.jobs)
    without_file = len(plan.jobs) - batch.reused - len(batch.pending)
    at_once = executor.jobs or 1
    limits = [job.task.time_limit for job in batch.pending]
    lines = [
        f"{len(plan.jobs)} jobs on {len(plan.sources)} instances: "
        f"{recognitions} to recognise, {len(plan.jobs) - recognitions} to solve",
        f"{batch.reused} stored in {batch.folder.path}, {len(batch.pending)} to run"
        + (f", {without_file} without their instance" if without_file else ""),
        f"worst case with {at_once} at once, reading aside: {_makespan(limits, at_once)} at the "
        f"time limits, {_makespan([kill_time(s) for s in limits], at_once)} if all must be killed",
    ]
    if absent := [job.task.time_limit for job in plan.jobs if job.source.absent]:
        lines.append(f"the absent instances would add {_makespan(absent, at_once)}")
    click.echo("\n".join(map(printable, lines)))
    if executor.kind == "slurm":
        click.echo(f"\n{job_script(plan.config, batch.pending)}")


def echo_results(batch: Batch) -> None:
    """Short tables whole, long ones as counts."""
    rows = [finished.row for _, finished in batch.results()]
    if recognitions := [row for row in rows if isinstance(row, RecognitionRow)]:
        _echo_recognitions(recognitions)
        click.echo()
    if solves := [row for row in rows if isinstance(row, SolveResult)]:
        (_echo_solves if len(solves) <= _MOST_ROWS_SHOWN else _echo_solve_counts)(solves)
        click.echo()
    counts = f"{len(rows)} jobs, {len(batch.pending)} run now, {batch.reused} from the store"
    click.echo(printable(f"{batch.folder.path}: {counts}"))


def trouble_of(batch: Batch, job: Job, finished: Finished) -> str | None:
    if finished.row.error is None:
        return None
    place = f"; see {batch.folder.logs / log_name(job)}" if finished.environment else ""
    return f"{job}: {finished.row.error}{place}"


def report_trouble(batch: Batch) -> bool:
    """Say what the user must know of the whole table. True if a job failed or is wrong."""
    results = batch.results()
    just_run = {job.key for job in batch.pending}
    bad = [(job, finished) for job, finished in results if _is_bad(finished)]
    earlier = [(job, each) for job, each in bad if job.key not in just_run and each.environment]
    for job, finished in earlier[:_MOST_ROWS_SHOWN]:
        log.error("%s", trouble_of(batch, job, finished))
    if broken := sum(each.broke_down for _, each in results if each.environment):
        log.warning("%d of the jobs broke down; --retry-failed runs them again", broken)
    if interrupted := sum(each.was_interrupted for _, each in results):
        log.warning(
            "%d of the jobs were interrupted; the same command runs them again", interrupted
        )
    places = {each.environment for _, each in results if each.environment}
    if len({(place.cpu, place.versions) for place in places}) > 1:
        log.warning("the rows come from different CPUs or versions; manifest.json lists them")
    if len({place.fingerprint for place in places}) > 1:
        log.warning("the tables mix rows from different code; manifest.json lists its fingerprints")
    _warn_of_disagreement(results)
    return bool(bad)


def _is_bad(finished: Finished) -> bool:
    """A time limit is a result, even if the solver had to be killed."""
    row = finished.row
    wrong = isinstance(row, SolveResult) and row.failed
    return wrong or row.status in (Status.ERROR, Status.MEMORY_LIMIT, Status.INTERRUPTED)


def _warn_of_disagreement(results: Sequence[tuple[Job, Finished]]) -> None:
    """A checked solution of one job refutes the bounds of another, also without a .solu file."""
    solves = [
        (j, f.row, f.row.sense == "max") for j, f in results if isinstance(f.row, SolveResult)
    ]
    best: dict[str, float] = {}
    for _, row, maximize in solves:
        if (value := row.primal_bound) is not None:
            best[row.instance] = (max if maximize else min)(value, best.get(row.instance, value))
    for job, row, maximize in solves:
        if (value := best.get(row.instance)) is None or row.failed:
            continue
        cuts_off = is_better(value, row.dual_bound, maximize, row.objective_origin or 0.0)
        if cuts_off or row.status is Status.INFEASIBLE:
            found = _objective(value, row)
            log.warning("%s is wrong: another job found a checked solution of %s", job, found)


def _objective(value: float | None, row: SolveResult) -> str:
    if value is None:
        return number(value)
    origin = row.objective_origin or 0.0
    return bound(value, tolerance(value, origin, OBJECTIVE_TOLERANCE, OBJECTIVE_TOLERANCE))


def _makespan(seconds: Sequence[float], at_once: int) -> str:
    ends = [0.0] * max(min(at_once, len(seconds)), 1)
    for length in seconds:
        heapq.heapreplace(ends, ends[0] + length)
    if max(ends) > timedelta.max.total_seconds() / 2:
        return "no end"
    return str(timedelta(seconds=math.ceil(max(ends))))


def _echo_recognitions(rows: Sequence[RecognitionRow]) -> None:
    shown = rows if len(rows) <= _MOST_ROWS_SHOWN else [r for r in rows if r.filtered_subproblems]
    lines = [
        [
            row.instance,
            row.profile,
            row.status,
            number(row.filtered_subproblems, "d"),
            number(row.filtered_max_jobs, "d"),
            number(row.total_s, ".3f"),
        ]
        for row in shown[:_MOST_ROWS_SHOWN]
    ]
    echo_table(["instance", "profile", "status", "machines", "max jobs", "total s"], lines, 3)
    if len(lines) < len(rows):
        statuses = Counter(row.status for row in rows)
        counts = ", ".join(f"{count} {status}" for status, count in statuses.items())
        click.echo(f"{len(shown)} of {len(rows)} rows have a machine ({counts})")


def _echo_solves(rows: Sequence[SolveResult]) -> None:
    varying = [key for key in ("settings", "seed") if len({getattr(r, key) for r in rows}) > 1]
    names = ["instance", "solver", *varying]
    lines = [
        [
            *(str(getattr(row, key)) for key in names),
            row.variant + (" (inexact)" if row.cuts_exact is False else ""),
            row.status,
            row.verdict,
            *(_objective(each, row) for each in (row.primal_bound, row.dual_bound, row.root_bound)),
            number(row.nodes, "d"),
            number(row.total_s, ".2f"),
        ]
        for row in rows
    ]
    texts = [*names, "variant", "status", "verdict"]
    echo_table([*texts, "primal", "dual", "root bound", "nodes", "total s"], lines, len(texts))


def _echo_solve_counts(rows: Sequence[SolveResult]) -> None:
    groups: dict[tuple[str, ...], list[SolveResult]] = defaultdict(list)
    for row in rows:
        groups[row.solver, row.settings, row.variant].append(row)
    lines = []
    for names, group in groups.items():
        failed = sum(row.failed or row.status is Status.MEMORY_LIMIT for row in group)
        solved = sum(row.status in _SOLVED and not row.failed for row in group)
        counts = (len(group), solved, len(group) - solved - failed, failed)
        lines.append([*names, *map(str, counts)])
    header = ["solver", "settings", "variant", "jobs", "solved", "at a limit", "failed"]
    echo_table(header, lines, text_columns=3)
