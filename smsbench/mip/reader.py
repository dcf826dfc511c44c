"""Read a model file faithfully or not at all.

The file is unpacked and decoded here. HiGHS parses it if a screen finds it plain; any other
file, and every faulty one, goes to the parser of its format.
"""

import logging

from smsbench.errors import FileError
from smsbench.files import StrPath
from smsbench.mip import (
    constant_column,
    content,
    lp_parser,
    lp_screen,
    mps_parser,
    mps_screen,
    spaced_names,
)
from smsbench.mip.draft import ParseError
from smsbench.mip.limits import Limits
from smsbench.mip.lp_origin import has_two_constants
from smsbench.mip.model import Mip
from smsbench.mip.naming import instance_name
from smsbench.mip.unpack import unpack

log = logging.getLogger(__name__)


def read(path: StrPath, limits: Limits | None = None) -> Mip:
    """The model in an MPS or LP file; format, compression and encoding are told by the content.

    Raises `FileError`, naming the file, the cause and the line, if it cannot be read faithfully.

    Args:
        path: The file, which may be compressed.
        limits: Bounds on its unpacked size, in place of those of the environment.
    """
    data = content.as_utf8(unpack(path, limits or Limits.from_environment()), path)
    is_lp = content.format_of(data, path) == "lp"
    if is_lp:
        data = content.with_plain_signs(data)
        if has_two_constants(data):
            cause = "Constant names both a column and the objective's constant"
            raise FileError(path, f"{cause}; rename the column, or have Gurobi write MPS")
    screen, parser = (lp_screen, lp_parser) if is_lp else (mps_screen, mps_parser)
    mip = screen.read_if_plain(data, instance_name(path))
    if mip is None:
        try:
            draft = parser.parse(data)
            mip = draft.build(instance_name(path))
        except ParseError as error:
            raise FileError(path, str(error)) from None
        for note in draft.notes.values():
            log.warning("%s: %s", path, note)
    if (crossed := (mip.col_lower > mip.col_upper) & ~mip.semicontinuous).any():
        name = mip.col_names[crossed.argmax()]
        log.warning("%s: the lower bound of %s is above its upper bound", path, name)
    return spaced_names.renamed(constant_column.removed(mip, data), spaced_names.originals(data))
