"""From a config to its jobs, with the files that they need."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from smsbench.errors import FileError
from smsbench.experiment.batch.config import Config
from smsbench.experiment.batch.jobs import Job, expand
from smsbench.experiment.batch.problem_sources import find_problem_sources
from smsbench.experiment.batch.sources import Source, find_sources
from smsbench.experiment.known_results import KnownResults, read_solu
from smsbench.registry import MIPLIB_SOLU_FILE


@dataclass(frozen=True)
class Plan:
    """`skipped` instances have no jobs. `absent_solu` is MIPLIB's file, if it is still to fetch."""

    config: Config
    sources: list[Source]
    skipped: list[Source]
    jobs: list[Job]
    known: KnownResults | None
    absent_solu: Path | None


def make_plan(
    config: Config, home: Path, instance_dir: Path | None = None, *, skip_missing: bool = False
) -> Plan:
    """`home` is the config's folder. `instance_dir` overrides the config's."""

    def located(path: str) -> Path:
        return _within(home, path)

    if instance_dir is None and config.instance_dir is not None:
        instance_dir = located(config.instance_dir)
    if config.problem is None:
        found = _model_sources([located(str(path)) for path in config.instances], instance_dir)
    else:
        folder = instance_dir or home
        found = find_problem_sources(config.problem, config.instances, partial(_within, folder))
    sources = [source for source in found if not (skip_missing and source.absent)]
    skipped = [source for source in found if skip_missing and source.absent]

    known = absent_solu = None
    if config.solu is not None:
        solu = located(config.solu)
        if instance_dir is not None and not solu.exists():
            moved = instance_dir / solu.name
            solu = moved if moved.exists() or solu.name == MIPLIB_SOLU_FILE else solu
        if solu.name == MIPLIB_SOLU_FILE and not solu.exists():
            absent_solu = solu
        else:
            known = read_solu(solu)
    return Plan(config, sources, skipped, expand(config, sources), known, absent_solu)


def _within(folder: Path, path: str) -> Path:
    return folder / os.path.expanduser(path)  # noqa: PTH111 (Path's raises for a name like ~x)


def _model_sources(paths: list[Path], instance_dir: Path | None) -> list[Source]:
    for path in paths:
        if path.suffix.lower() == ".test" and not path.exists():
            raise FileError(path, "no such file")
    return find_sources(paths, instance_dir)
