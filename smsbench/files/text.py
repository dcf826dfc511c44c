"""From bytes to text, whichever editor, shell or spreadsheet saved them."""

import codecs
import logging
import os
from pathlib import Path
from typing import TypeAlias

from smsbench.errors import FileError

log = logging.getLogger(__name__)

StrPath: TypeAlias = str | os.PathLike[str]

_MAX_BYTES = 1 << 28  # nothing that people type; it stops a device or a dump given by mistake
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # ahead of UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1252 leaves five bytes undefined. They keep their Latin-1 meaning, so no two names merge.
_WINDOWS_1252 = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}


def os_cause(error: OSError) -> str:
    """The system's reason, without the path and the error number."""
    return (error.strerror or str(error)).lower()


def read_text(path: StrPath) -> str:
    """The content of a text file, with line ends as newlines. See `decode`."""
    raw = bytearray()
    try:
        with Path(path).open("rb") as stream:
            while len(raw) <= _MAX_BYTES and (chunk := stream.read(1 << 20)):
                raw += chunk
    except OSError as error:
        raise FileError(path, os_cause(error)) from error
    if len(raw) > _MAX_BYTES:
        raise FileError(path, f"larger than {_MAX_BYTES >> 20} MB, so not a list, table or config")
    return decode(bytes(raw), path)


def decode(raw: bytes, path: StrPath) -> str:
    """UTF-8, UTF-16 or UTF-32; failing these Windows-1252, with a warning."""
    if raw.startswith(WORKBOOK_MARKS):
        raise FileError(path, "this is a workbook or an archive; save it as CSV or plain text")
    if encoding := wide_encoding(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            raise FileError(path, f"the {encoding.upper()} text is cut short or damaged") from None
    else:
        text = _narrow_text(raw.removeprefix(codecs.BOM_UTF8), path)
    # Files joined with cat have a byte-order mark each, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if (nul := text.find("\0")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise FileError(path, f"line {line}: holds NUL bytes, so the file is binary or damaged")
    return text


def wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the byte-order mark or by the zero bytes of Latin letters."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    head = raw[:256]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) <= len(head) / 32:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _narrow_text(raw: bytes, path: StrPath) -> str:
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError as error:
        if b"\0" not in raw:
            line = raw.count(b"\n", 0, error.start) + 1
            log.warning("%s: line %d is not UTF-8, so the file is read as Windows-1252", path, line)
        return raw.decode("latin-1").translate(_WINDOWS_1252)
