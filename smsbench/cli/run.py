"""smsbench run"""

import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smsbench import shipped
from smsbench.cli.reporting import Command, log, printable
from smsbench.errors import FileError, OptionError, SmsbenchError
from smsbench.miplib.catalog import DEFAULT_FOLDER

if TYPE_CHECKING:
    from smsbench.experiment.batch.finished import Finished
    from smsbench.experiment.batch.jobs import Job
    from smsbench.experiment.batch.plan import Plan
    from smsbench.experiment.batch.runner import Batch

_PATH = click.Path(path_type=Path)


@click.command(cls=Command)
@click.argument("config_path", metavar="CONFIG.yaml", type=_PATH)
@click.option("--out", type=_PATH, metavar="DIR", help="The result folder; results/NAME otherwise.")
@click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Run this many at once.")
@click.option("--retry-failed", is_flag=True, help="Run crashed and killed jobs again.")
@click.option("--fresh", is_flag=True, help="Run all jobs again, as after a change of the code.")
@click.option("--dry-run", is_flag=True, help="Count the jobs and their worst-case time.")
@click.option("--instance-dir", type=_PATH, metavar="DIR", help="Look up listed instances here.")
@click.option("--skip-missing", is_flag=True, help="Give absent instances no rows.")
@click.option("--time-limit", type=float, metavar="S", help="Lower longer time limits to this.")
@click.option("--variants", metavar="NAME,...", default="", help="Only these variants.")
def run(
    config_path: Path,
    out: Path | None,
    jobs: int | None,
    retry_failed: bool,
    fresh: bool,
    dry_run: bool,
    instance_dir: Path | None,
    skip_missing: bool,
    time_limit: float | None,
    variants: str,
) -> None:
    """Run the jobs of a config file, and write their tables.

    Finished jobs are stored at once, so the same command carries on after an interruption.
    The standard configs run by name: demo, miplib, thesis-recognition and thesis-solve.
    """
    from smsbench.cli import run_summary
    from smsbench.experiment.batch.config import read_config
    from smsbench.experiment.batch.folder import ResultFolder
    from smsbench.experiment.batch.overrides import Overrides
    from smsbench.experiment.batch.plan import make_plan
    from smsbench.experiment.batch.runner import Batch
    from smsbench.experiment.requests import require_time_limit

    context = click.get_current_context()
    if time_limit is not None:
        require_time_limit(time_limit)
    chosen = tuple(name.strip() for name in variants.split(",") if name.strip())
    overrides = Overrides(jobs=jobs, time_limit=time_limit, variants=chosen)
    standard = shipped.find(str(config_path), "configs")
    config_path = standard or config_path
    try:
        config = overrides.apply(read_config(config_path))
        if standard and any(str(each).endswith(".test") for each in config.instances):
            instance_dir = instance_dir or Path(DEFAULT_FOLDER)  # where `fetch` puts them
        plan = make_plan(config, config_path.parent, instance_dir, skip_missing=skip_missing)
    except (FileError, OptionError) as error:
        log.error("%s", error)
        context.exit(2)
    folder = ResultFolder(out or Path("results", config.name))
    _report_gaps(plan)
    if dry_run:
        batch = Batch(plan, folder, retry_failed=retry_failed, fresh=fresh)
        _warn_before_the_start(batch)
        run_summary.echo_forecast(batch)
        return
    if not any(source.digest for source in plan.sources) and (folder.published() or not plan.jobs):
        raise SmsbenchError(f"no instance is there to run, so {folder.path} is left as it was")
    with folder.claimed():
        batch = Batch(plan, folder, retry_failed=retry_failed, fresh=fresh)
        _warn_before_the_start(batch)
        _run_with_progress(batch)
    run_summary.echo_results(batch)
    if chosen and batch.stored_besides:
        log.warning(
            "the tables now hold only these variants; a run without --variants restores all"
        )
    if run_summary.report_trouble(batch):
        context.exit(1)


def _report_gaps(plan: "Plan") -> None:
    for source in plan.sources:
        if source.problem and not source.absent:
            log.error("%s: %s", source.path, source.problem)
    absent = plan.skipped or [source for source in plan.sources if source.absent]
    if absent:
        report = log.warning if plan.skipped else log.error
        total = len(plan.sources) + len(plan.skipped)
        others = f"; {len(absent)} of {total} instances are absent" if len(absent) > 1 else ""
        report("%s: no such file%s", absent[0].path.resolve(), others)
    if plan.absent_solu:
        log.warning("%s: no such file, so bounds are not compared", plan.absent_solu.resolve())
    for command in _fetch_commands(plan):
        click.echo(printable(f"to download from MIPLIB: {command}"), err=True)


def _fetch_commands(plan: "Plan") -> list[str]:
    """The commands that would bring what is absent, if MIPLIB has it."""
    from smsbench.mip import model_format
    from smsbench.miplib.catalog import SOLU_ALONE, fetch_command

    groups: dict[tuple[Path, Path | None], list[str]] = {}
    for source in (*plan.sources, *plan.skipped):
        if source.absent and model_format(source.path):
            groups.setdefault((source.path.parent, source.listing), []).append(source.name)
    if plan.absent_solu and not groups:
        return [fetch_command([SOLU_ALONE], plan.absent_solu.parent)]
    return [fetch_command(names, *place) for place, names in groups.items()]


def _warn_before_the_start(batch: "Batch") -> None:
    from smsbench.experiment.batch.environment import usable_cores

    if count := batch.reused_from_other_code:
        log.warning(
            "smsbench's code has changed since %d of the stored jobs ran; --fresh runs them again",
            count,
        )
    config, cores = batch.plan.config, usable_cores()
    if config.executor.kind == "local" and config.executor.jobs * config.threads > cores:
        log.warning(
            "jobs times threads (%d x %d) exceed the %d cores, which distorts all times",
            config.executor.jobs,
            config.threads,
            cores,
        )


def _run_with_progress(batch: "Batch") -> None:
    from tqdm import tqdm

    from smsbench.cli.run_summary import trouble_of

    total = len(batch.pending) + batch.reused
    bar = tqdm(total=total, initial=batch.reused, unit="job", leave=False, disable=None)

    def advance(job: "Job", finished: "Finished") -> None:
        bar.set_postfix_str(printable(job.source.name), refresh=False)
        bar.update()
        if trouble := trouble_of(batch, job, finished):
            log.error("%s", trouble)

    with bar, _each_warning_once(), _terminated_like_ctrl_c():
        try:
            batch.run(advance)
        except KeyboardInterrupt:
            log.warning("finished jobs are stored; the same command, without --fresh, carries on")
            raise


@contextmanager
def _each_warning_once() -> Iterator[None]:
    """Every job on an instance repeats what the reader has to say about it."""
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        repeated = record.levelno == logging.WARNING and record.getMessage() in seen
        seen.add(record.getMessage())
        return not repeated

    handler = log.handlers[-1]
    handler.addFilter(is_new)
    try:
        yield
    finally:
        handler.removeFilter(is_new)


@contextmanager
def _terminated_like_ctrl_c() -> Iterator[None]:
    """So that `kill` also writes the tables and gives Slurm its allocations back."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
