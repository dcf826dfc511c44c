"""Run a call in a process of its own, so that a crash or a hang costs one result."""

import ctypes
import logging
import math
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from types import TracebackType
from typing import Generic, Self, TypeVar

import psutil

from smsbench.errors import FileError, describe
from smsbench.solvers import Status

log = logging.getLogger(__name__)

T = TypeVar("T")

POLL_SECONDS = 0.05
_PR_SET_PDEATHSIG = 1
_LINE_BUFFERED = 1

_to_parent: Connection | None = None  # set in a worker process only


@dataclass(frozen=True)
class Failure:
    """Why a call gave no result. `names_file` if the cause already says which file it was.

    A call that overran has the `seconds` until it was killed, and its last `fallback`, if any.
    """

    status: Status
    cause: str
    names_file: bool = False
    seconds: float | None = None
    fallback: object = None

    def cause_for(self, file: object) -> str:
        return self.cause if self.names_file else f"{file}: {self.cause}"


@dataclass(frozen=True)
class Limits:
    """With `reading_seconds`, those apply until the call has said `start_clock()`."""

    seconds: float = math.inf
    memory_mb: float = math.inf
    reading_seconds: float | None = None


def kill_time(time_limit: float) -> float:
    """When to give up on a solver that overruns. It also needs time to be checked and freed."""
    return 1.05 * time_limit + 5


def start_clock() -> None:
    """For a call in a worker: the input is read, and the time limit counts from now."""
    if _to_parent is not None:
        _to_parent.send(_ClockStart())


def leave_fallback(result: object) -> None:
    """For a call in a worker: what is known so far, in case the call has to be killed."""
    if _to_parent is not None:
        _to_parent.send(_Fallback(result))


class Worker(Generic[T]):
    """Starts at once. Leaving the `with` block kills the process if it is still running.

    What the call prints goes to `log_path`, or else to standard error.
    """

    def __init__(self, call: Callable[[], T], limits: Limits, log_path: Path | None = None) -> None:
        # A fork inherits the loaded solvers and kernels, which saves a second a job.
        context = (
            multiprocessing.get_context("fork")
            if sys.platform == "linux"
            else multiprocessing.get_context("spawn")
        )
        self.connection, child_end = context.Pipe(duplex=False)
        level = logging.getLogger("smsbench").getEffectiveLevel()
        arguments = (call, child_end, log_path, os.getpid(), level)
        self._process = context.Process(target=_serve, args=arguments)
        self._limits = limits
        self.fallback: object = None
        self._reading_seconds = limits.reading_seconds
        self._started = time.monotonic()
        self._process.start()
        child_end.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self.stop()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()

    def poll(self) -> T | Failure | None:
        """The result, or None while the call runs within its limits. Does not wait."""
        while self.connection.poll():
            try:
                message: T | Failure | _Notice | _ClockStart | _Fallback = self.connection.recv()
            except (EOFError, OSError):
                return self._death()
            if isinstance(message, _ClockStart):
                self._started, self._reading_seconds = time.monotonic(), None
            elif isinstance(message, _Fallback):
                self.fallback = message.result
            elif isinstance(message, _Notice):
                log.log(message.level, "%s", message.text)
            else:
                return message
        seconds = self.seconds
        if self._reading_seconds is not None:
            if seconds > self._reading_seconds:
                return Failure(Status.ERROR, f"killed after {seconds:.0f} s of reading")
        elif seconds > self._limits.seconds:
            cause = f"killed after {seconds:.0f} s, having overrun its time limit"
            return Failure(Status.TIME_LIMIT, cause, seconds=seconds, fallback=self.fallback)
        if (used := self._memory_mb()) > self._limits.memory_mb:
            cause = (
                f"killed at {used:.0f} MB, over the memory limit of {self._limits.memory_mb:g} MB"
            )
            return Failure(Status.MEMORY_LIMIT, cause)
        return None

    def result(self) -> T | Failure:
        while (result := self.poll()) is None:
            wait([self.connection], POLL_SECONDS)
        return result

    def _memory_mb(self) -> float:
        with suppress(psutil.Error):
            return psutil.Process(self._process.pid).memory_info().rss / (1 << 20)
        return 0.0

    def _death(self) -> Failure:
        self._process.join(timeout=5)
        code = self._process.exitcode
        if code is None or code >= 0:
            return Failure(Status.ERROR, f"the worker process ended with exit status {code}")
        name = signal.Signals(-code).name if -code in set(signal.Signals) else f"signal {-code}"
        hint = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
        return Failure(Status.ERROR, f"the worker process was ended by {name}{hint}")


@dataclass(frozen=True)
class _Notice:
    level: int
    text: str


@dataclass(frozen=True)
class _Fallback:
    result: object


class _ClockStart:
    """The message of `start_clock`."""


class _Forwarder(logging.Handler):
    def __init__(self, connection: Connection) -> None:
        super().__init__()
        self._connection = connection

    def emit(self, record: logging.LogRecord) -> None:
        self._connection.send(_Notice(record.levelno, self.format(record)))


def _serve(
    call: Callable[[], T], connection: Connection, log_path: Path | None, parent: int, level: int
) -> None:
    global _to_parent
    _to_parent = connection
    result: T | Failure
    try:
        _follow_parent(parent)
        _redirect_output(log_path)
        logger = logging.getLogger("smsbench")
        logger.handlers, logger.propagate = [_Forwarder(connection)], False
        logger.setLevel(level)
        result = call()
    except KeyboardInterrupt:
        result = Failure(Status.ERROR, "the worker process was interrupted")
    except Exception as error:
        log.debug("the job failed", exc_info=True)
        status = Status.MEMORY_LIMIT if isinstance(error, MemoryError) else Status.ERROR
        result = Failure(status, describe(error), names_file=isinstance(error, FileError))
    with suppress(OSError):
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)  # SCIP's log waits in the C library's buffer
    connection.send(result)
    os._exit(0)  # freeing a large search tree takes long and serves nobody


def _follow_parent(parent: int) -> None:
    """Ctrl-C is the parent's to handle; when the parent dies, so does this process."""
    os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _redirect_output(log_path: Path | None) -> None:
    if log_path is not None:
        os.dup2(os.open(log_path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), 2)
    os.dup2(2, 1)
    if sys.platform == "linux":  # a solver that is killed cannot flush its log
        libc = ctypes.CDLL(None)
        libc.setvbuf(ctypes.c_void_p.in_dll(libc, "stdout"), None, _LINE_BUFFERED, 0)
    sys.stdout = sys.stderr = os.fdopen(
        2, "w", buffering=1, errors="backslashreplace", closefd=False
    )
