"""The hardware and the versions behind a figure. Nothing here identifies a host."""

import functools
import os
import platform
import re
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from smsbench import __version__, registry
from smsbench.fingerprint import source_fingerprint
from smsbench.solvers import get_solver

_LIBRARIES = ("highspy", "PySCIPOpt", "numpy", "scipy", "numba")


@dataclass(frozen=True)
class Environment:
    """`fingerprint` is that of smsbench's source. Jobs that release 0.1.0 stored have none."""

    cpu: str
    cores: int
    versions: tuple[tuple[str, str], ...]
    fingerprint: str | None = None


@functools.cache
def this_environment() -> Environment:
    versions = {
        "smsbench": __version__,
        "python": platform.python_version(),
        **{name: get_solver(name).version() for name in registry.SOLVERS},
        **{name: metadata.version(name) for name in _LIBRARIES},
    }
    return Environment(_cpu_model(), usable_cores(), tuple(versions.items()), source_fingerprint())


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _cpu_model() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1].strip()
    return platform.processor() or platform.machine()
