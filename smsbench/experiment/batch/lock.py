"""Keep a second runner out of a folder, also on a file system without locks."""

import errno
import fcntl
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from smsbench.errors import FileError

_BUSY = "another smsbench run is using this folder; wait for it, or change --out"
_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
_TRIES, _PAUSE_SECONDS = 20, 0.05  # the workers of a killed runner hold its lock for a moment


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees a lock however this process ends. Without locks, a file stands in."""
    with (folder / ".lock").open("a") as stream:
        if _took_lock(stream.fileno(), folder):
            _require_no_runner(folder / ".runner")  # of a host that mounts the folder without locks
            try:
                yield
            finally:
                fcntl.flock(stream, fcntl.LOCK_UN)  # forked processes share it
        else:
            with _marked(folder / ".runner"):
                yield


def has_record_locks(path: Path) -> bool:
    """Whether SQLite can lock this file."""
    with suppress(FileNotFoundError, PermissionError), path.open("rb") as stream:
        try:
            fcntl.lockf(stream, fcntl.LOCK_SH | fcntl.LOCK_NB, 1)
        except OSError as error:
            return error.errno not in _UNSUPPORTED
    return True


def _took_lock(descriptor: int, folder: Path) -> bool:
    for _ in range(_TRIES):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except BlockingIOError:
            time.sleep(_PAUSE_SECONDS)
        except OSError as error:
            if error.errno in _UNSUPPORTED:
                return False
            raise
    raise FileError(folder, _BUSY)


@contextmanager
def _marked(marker: Path) -> Iterator[None]:
    _require_no_runner(marker)
    try:
        with marker.open("x") as stream:
            stream.write(f"{socket.gethostname()} {os.getpid()}")
    except FileExistsError:
        raise FileError(marker.parent, _BUSY) from None
    try:
        yield
    finally:
        marker.unlink(missing_ok=True)


def _require_no_runner(marker: Path) -> None:
    """Removes the marker of a process that has ended on this host."""
    try:
        host, _, process = marker.read_text(errors="replace").partition(" ")
    except FileNotFoundError:
        return
    if host != socket.gethostname() or not process.isdecimal() or psutil.pid_exists(int(process)):
        cause = f"by {marker.name}, process {process} on {host} is running in this folder"
        remedy = "this file system has no locks, so delete that file if the run has ended"
        raise FileError(marker.parent, f"{cause}; {remedy}")
    marker.unlink(missing_ok=True)
