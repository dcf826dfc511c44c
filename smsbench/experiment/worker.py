"""Run a call in a process of its own, so that a crash or a hang costs one result."""

import ctypes
import logging
import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection, wait
from pathlib import Path
from types import TracebackType
from typing import Generic, Self, TypeAlias, TypeVar

import psutil

from smsbench.errors import FileError, describe
from smsbench.search import Clock, Snapshot, Status

log = logging.getLogger(__name__)

T = TypeVar("T")

INTERRUPTED = "interrupted"  # the `error` of a row that Ctrl-C cut short
POLL_SECONDS = 0.05
_CTRL_C_SECONDS = 3.0
_LONGEST_PAUSE_SECONDS = 600.0
_PR_SET_PDEATHSIG = 1
_LINE_BUFFERED = 1

_to_parent: Connection | None = None  # set in a worker process only
_sending = threading.RLock()  # a solver may report from threads of its own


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


def is_worker() -> bool:
    return _to_parent is not None


def start_clock() -> None:
    """For a call in a worker: the input is read, and the time limit counts from now."""
    _send(_ClockStart())


def leave_fallback(result: object) -> None:
    """For a call in a worker: what is known so far, in case the call has to be killed."""
    _send(_Fallback(result))


def report(snapshot: Snapshot) -> None:
    """For a call in a worker: how its search stands. The parent goes by that search's clock."""
    _send(snapshot)


def _send(message: object) -> None:
    if _to_parent is not None:
        with _sending:
            _to_parent.send(message)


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
        self.got_ctrl_c = False
        self._reading_seconds = limits.reading_seconds
        self.snapshot: Snapshot | None = None
        self._clock, self._seconds_before = Clock(), 0.0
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
        is_paused = self.snapshot is not None and self.snapshot.paused
        excused = _LONGEST_PAUSE_SECONDS if is_paused else 0.0
        return self._seconds_before + max(self._clock.seconds - excused, 0.0)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.connection.close()

    def poll(self) -> T | Failure | None:
        """The result, or None while the call runs within its limits. Does not wait."""
        while self.connection.poll():
            try:
                message: T | Failure | _News = self.connection.recv()
            except (EOFError, OSError):
                return self._death()
            if isinstance(message, _ClockStart):
                self._clock, self._reading_seconds = Clock(), None
            elif isinstance(message, Snapshot):
                self._clock, self._seconds_before = Clock(), message.seconds
                self.snapshot = message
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

    def result(self, show: Callable[[Snapshot], object] = lambda _: None) -> T | Failure:
        """Wait for it. Ctrl-C asks a search to end with what it has, and is raised without one."""
        try:
            return self._wait(Clock(), show)
        except KeyboardInterrupt:
            if self.snapshot is None or self._process.pid is None:
                raise
            self.got_ctrl_c = True
            with suppress(ProcessLookupError):
                os.kill(self._process.pid, signal.SIGINT)
            with suppress(KeyboardInterrupt):
                ended = self._wait(Clock(_CTRL_C_SECONDS), show)
                if not isinstance(ended, Failure):
                    return ended
            return self._interruption()

    def _wait(self, clock: Clock, show: Callable[[Snapshot], object]) -> T | Failure:
        while True:
            with _ctrl_c_held():  # half a message would spoil all later ones
                result = self.poll()
            if result is not None:
                return result
            if clock.is_out:
                return self._interruption()
            if self.snapshot is not None:
                show(replace(self.snapshot, seconds=self.seconds))
            wait([self.connection], POLL_SECONDS)

    def _interruption(self) -> Failure:
        return Failure(Status.INTERRUPTED, INTERRUPTED, True, self.seconds, self.fallback)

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


_News: TypeAlias = _Notice | _Fallback | _ClockStart | Snapshot


class _Forwarder(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _send(_Notice(record.levelno, self.format(record)))


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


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
        logger.handlers, logger.propagate = [_Forwarder()], False
        logger.setLevel(level)
        result = call()
    except KeyboardInterrupt:
        result = Failure(Status.INTERRUPTED, INTERRUPTED, names_file=True)
    except Exception as error:
        log.debug("the job failed", exc_info=True)
        status = Status.MEMORY_LIMIT if isinstance(error, MemoryError) else Status.ERROR
        result = Failure(status, describe(error), names_file=isinstance(error, FileError))
    with suppress(OSError):
        sys.stdout.flush()
        ctypes.CDLL(None).fflush(None)  # SCIP's log waits in the C library's buffer
    _send(result)
    os._exit(0)  # freeing a large search tree takes long and serves nobody


def _follow_parent(parent: int) -> None:
    """Ctrl-C is the parent's to handle; when the parent dies, so does this process."""
    os.setpgid(0, 0)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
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
