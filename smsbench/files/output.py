"""Replace output files whole or not at all."""

import gzip
import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from smsbench.errors import FileError
from smsbench.files.text import StrPath, os_cause


def require_writable(path: StrPath) -> None:
    """Fail now, not after an hour of solving, if `path` cannot be written."""
    target = Path(path)
    if target.is_dir():
        raise FileError(path, "cannot write: it is a folder")
    if _is_stream(target):
        return
    folder = target.resolve().parent
    if not folder.is_dir():
        raise FileError(path, f"cannot write: there is no folder {target.parent}")
    if not os.access(folder, os.W_OK):
        raise FileError(path, "cannot write: permission denied")


@contextmanager
def replacing(path: StrPath) -> Iterator[TextIO]:
    """Yield a UTF-8 stream whose content replaces `path` once the block has succeeded.

    A name ending in .gz is compressed, without a time stamp so that equal text gives equal bytes.
    """
    require_writable(path)
    target = Path(path)
    try:
        with _draft_of(target) as draft, draft.open("wb") as raw:
            packed = target.suffix.lower() == ".gz"
            binary = gzip.GzipFile("", "wb", 6, raw, mtime=0) if packed else raw
            with io.TextIOWrapper(binary, "utf-8", "backslashreplace", newline="") as text:
                yield text
    except OSError as error:
        raise FileError(path, f"cannot write: {os_cause(error)}") from error


def replace_with_bytes(path: StrPath, content: bytes) -> None:
    require_writable(path)
    try:
        with _draft_of(Path(path)) as draft:
            draft.write_bytes(content)
    except OSError as error:
        raise FileError(path, f"cannot write: {os_cause(error)}") from error


@contextmanager
def _draft_of(target: Path) -> Iterator[Path]:
    if _is_stream(target):
        yield target
        return
    target = target.resolve()  # write through a symbolic link, not over it
    draft = target.with_name(f".smsbench-{secrets.token_hex(8)}.tmp")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(target: Path) -> bool:
    """Pipes and devices such as /dev/stdout are written to, never replaced."""
    return target.exists() and not target.is_file()
