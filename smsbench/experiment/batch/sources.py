"""The instances of a run, each known by its content."""

import hashlib
import os
import stat
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from smsbench.errors import FileError, OptionError
from smsbench.experiment.instances import Instance, find_instances
from smsbench.experiment.scheduling.instance import Loaded
from smsbench.files import os_cause
from smsbench.mip import model_format


@dataclass(frozen=True)
class Source:
    """A file with its `digest`, or else the `problem` that keeps it from being read.

    The instance of a scheduling problem is small, and travels with its job as `loaded`.
    """

    name: str
    path: Path
    digest: str | None = None
    problem: str | None = None
    absent: bool = False
    listing: Path | None = None
    loaded: Loaded | None = field(default=None, compare=False)


def digest_of(path: Path) -> str:
    """The ending counts as content, because it decides how the bytes are read."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise FileError(path, "not a regular file")
        with path.open("rb") as stream:
            return f"{model_format(path)}:{hashlib.file_digest(stream, 'sha256').hexdigest()}"
    except OSError as error:
        raise FileError(path, os_cause(error)) from error


def find_sources(paths: Iterable[Path], folder: Path | None) -> list[Source]:
    return one_per_name(map(_identify, find_instances(paths, folder)))


def one_per_name(sources: Iterable[Source]) -> list[Source]:
    """The tables know an instance by nothing but its name."""
    found: dict[str, Source] = {}
    for source in sources:
        first = found.setdefault(source.name, source)
        if first.digest is None and source.digest is not None:
            found[source.name] = source
        elif source.digest not in (None, first.digest):
            raise OptionError(
                f"{first.path} and {source.path} differ, but both would be {source.name} in the "
                "tables; rename one"
            )
    return list(found.values())


def _identify(instance: Instance) -> Source:
    name, path = instance.name, instance.path.absolute()
    if (instance.listing and instance.problem) or not os.path.lexists(path):
        return Source(name, path, problem="no such file", absent=True, listing=instance.listing)
    if instance.problem is not None:
        return Source(name, path, problem=instance.problem.cause)
    try:
        return Source(name, path, digest_of(path))
    except FileError as error:
        return Source(name, path, problem=error.cause)
