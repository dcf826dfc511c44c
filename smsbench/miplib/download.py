"""Download one file: with retries, checked, and under its name only once it is whole."""

import gzip
import logging
import os
import secrets
import shutil
import tempfile
import time
import urllib.error
import urllib.request
import zlib
from collections.abc import Callable
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from http.client import HTTPException
from pathlib import Path
from typing import IO

from smsbench import __version__
from smsbench.errors import FileError, SmsbenchError
from smsbench.files import os_cause

log = logging.getLogger(__name__)

PAUSES_SECONDS = (0.5, 2.0, 4.0)
_TIMEOUT_SECONDS = 30
_LONGEST_WAIT_SECONDS = 300
_CHUNK_BYTES = 1 << 16
_WORTH_A_RETRY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)

Check = Callable[[Path], object]  # raises FileError if the content is not what it should be
OnProgress = Callable[[int, int | None], None]  # the bytes so far, and all of them if known


class DownloadError(SmsbenchError):
    """`final` if another try would end the same way; `unreachable` if no server answers now.

    `wait` is the number of seconds that the server asks for before the next try.
    """

    def __init__(
        self, cause: str, *, final: bool = False, unreachable: bool = False, wait: float = 0.0
    ) -> None:
        super().__init__(cause)
        self.final = final
        self.wait = wait
        self.unreachable = unreachable


def download(url: str, target: Path, check: Check, on_progress: OnProgress) -> None:
    """Raises `DownloadError` for trouble with the server, `FileError` for trouble with the disk."""
    for pause in (*PAUSES_SECONDS, None):
        try:
            # The file has no name while it grows, so even kill -9 leaves nothing behind.
            with tempfile.TemporaryFile(dir=target.parent) as received:
                _receive(url, received, on_progress)
                _install(received, target, check)
            return
        except DownloadError as error:
            if error.final or pause is None:
                raise
            log.debug("%s: %s; trying again", url, error)
            if error.wait:
                log.warning("%s: %s; waiting %.0f s, as it asks", url, error, error.wait)
            time.sleep(max(pause, error.wait))
        except OSError as error:
            raise FileError(target, f"cannot write: {os_cause(error)}") from error


def check_gzip(path: Path) -> None:
    try:
        with gzip.open(path) as stream:
            if not stream.read(1):
                raise FileError(path, "the file is empty")
            while stream.read(1 << 22):
                pass
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise FileError(path, "the file is not gzip data, or is cut short or damaged") from None
    except OSError as error:
        raise FileError(path, os_cause(error)) from error


def _receive(url: str, sink: IO[bytes], on_progress: OnProgress) -> None:
    request = urllib.request.Request(url, headers={"User-Agent": f"smsbench/{__version__}"})
    try:
        response = urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS)
    except urllib.error.HTTPError as error:
        error.close()
        final = error.code < HTTPStatus.INTERNAL_SERVER_ERROR and error.code not in _WORTH_A_RETRY
        cause = f"the server answers {error.code} {error.reason}"
        wait = 0.0 if final else _seconds_to_wait(error.headers.get("Retry-After", ""))
        if wait > _LONGEST_WAIT_SECONDS:
            cause += f", and asks to come back in {wait / 60:.0f} minutes"
            raise DownloadError(cause, final=True, unreachable=True) from error
        raise DownloadError(cause, final=final, wait=wait) from error
    except urllib.error.URLError as error:
        raise DownloadError(f"cannot connect: {error.reason}", unreachable=True) from error
    except (OSError, HTTPException) as error:
        raise DownloadError(f"the server gave no answer: {error}") from error
    with response:
        size: int | None = response.length
        while True:
            try:
                chunk = response.read(_CHUNK_BYTES)
            except (OSError, HTTPException) as error:
                raise DownloadError(f"the transfer broke off: {error}") from error
            if not chunk:
                break
            sink.write(chunk)
            on_progress(sink.tell(), size)
    if size is not None and sink.tell() < size:
        raise DownloadError(f"the transfer broke off after {sink.tell()} of {size} bytes")


def _seconds_to_wait(header: str) -> float:
    """Retry-After is a number of seconds or a date."""
    if header.strip().isdecimal():
        return float(header)
    date = parsedate_tz(header)
    try:
        return max(mktime_tz(date) - time.time(), 0.0) if date else 0.0
    except (ValueError, OverflowError):
        return 0.0


def _install(received: IO[bytes], target: Path, check: Check) -> None:
    draft = target.with_name(f".smsbench-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("wb") as copy:
            received.seek(0)
            shutil.copyfileobj(received, copy)
            copy.flush()
            os.fsync(copy.fileno())
        try:
            check(draft)
        except FileError as error:
            raise DownloadError(error.cause) from error
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
