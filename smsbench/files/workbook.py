"""The sheets of an Excel or OpenDocument workbook, as rows of text."""

import logging
import re
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

from smsbench.errors import FileError
from smsbench.files.numbers import readings
from smsbench.files.rows import Row, trimmed
from smsbench.files.text import WORKBOOK_MARKS, StrPath

log = logging.getLogger(__name__)

_MAX_UNPACKED_MB = 64
_MAX_CELLS = 20_000_000  # the reader fills the whole rectangle around a sheet's cells
_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_WITHOUT_VALUE = re.compile(
    rb'<c r="(\w+)"(?:[^>]* t="e"|[^>]*><f>[^<]*</f>(?:<v ?/>|<v></v>|</c>))'
)


def is_workbook(path: StrPath) -> bool:
    """Told by the content. A pipe can be read only once, so it is never taken for one."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            return stream.read(4).startswith(WORKBOOK_MARKS)
    except OSError:
        return False


def sheets(path: StrPath) -> dict[str, list[Row]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(path):
            _screen(path)
        with Path(path).open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError) as error:
        cause = f"cannot be read as a workbook ({error}); save it as .xlsx or CSV"
        raise FileError(path, cause) from None
    return {
        name: [
            (line, cells)
            for line, row in enumerate(grid, start=1)
            if (cells := trimmed([as_text(value) for value in row]))
        ]
        for name, grid in grids.items()
    }


def as_text(value: object) -> str:
    """A typed cell as text that has one reading.

    >>> [as_text(value) for value in (3.0, 1.234, timedelta(hours=25, minutes=30))]
    ['3', '1.2340', '25:30:00']
    """
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        return f"{text}0" if len(set(readings(text).values())) > 1 else text
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return value.isoformat("seconds") if isinstance(value, time) else str(value)


def _screen(path: StrPath) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith(".xml")]
        if sum(part.file_size for part in parts) > _MAX_UNPACKED_MB << 20:
            raise FileError(path, f"a workbook may hold {_MAX_UNPACKED_MB} MB unpacked; use CSV")
        for part in parts:
            data = archive.read(part) if "worksheets/" in part.filename else b""
            cells = _CELL.findall(data)
            width = 26 ** max((len(letters) for letters, _ in cells), default=0)
            if width * max((int(row) for _, row in cells), default=0) > _MAX_CELLS:
                raise FileError(path, "a sheet has cells far from its table; delete them")
            if cell := _WITHOUT_VALUE.search(data):
                cause = "holds a formula with no value, and counts as empty"
                log.warning("%s: the cell %s %s", path, cell[1].decode(), cause)
