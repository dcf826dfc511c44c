"""Write a model in the format that the file's name asks for."""

import logging

from smsbench.errors import FileError
from smsbench.files import StrPath, replacing, require_writable
from smsbench.mip import constant_column, lp_format, mps_format, portability, spaced_names
from smsbench.mip.model import Mip
from smsbench.mip.naming import model_format

log = logging.getLogger(__name__)


def require_model_target(path: StrPath) -> None:
    """Fail unless a model can be written under this name."""
    if model_format(path) is None or str(path).lower().endswith((".bz2", ".xz", ".zip")):
        raise FileError(path, "the name must end in .mps, .lp, .mps.gz or .lp.gz")
    require_writable(path)


def write(mip: Mip, path: StrPath, *, constant_as_column: bool = False) -> None:
    """Write a model with every number exact, and warn of what another solver would misread.

    Args:
        mip: The model.
        path: Ends in .mps, .lp, .mps.gz or .lp.gz. The file is replaced whole or not at all.
        constant_as_column: Carry the objective's constant as a last, fixed column in MPS too,
            as in every LP file. GLPK needs that. Reading gives the constant back.
    """
    require_model_target(path)
    is_lp = model_format(path) == "lp"
    syntax = lp_format if is_lp else mps_format
    mark, stand_ins = syntax.COMMENT, spaced_names.stand_ins(mip)
    for name in spaced_names.all_names(mip):
        if not syntax.allows_name(stand_ins.get(name, name)):
            raise FileError(path, f"cannot hold the name {name!r}: {syntax.NAME_RULE}")
    if stand_ins:
        log.warning(
            "%s: other programs will see underscores for the spaces in %d names, such as %r",
            path,
            len(stand_ins),
            next(iter(stand_ins)),
        )
    mip, comments = spaced_names.renamed(mip, stand_ins), spaced_names.comments(mark, stand_ins)
    if mip.offset and (is_lp or constant_as_column):
        mip = constant_column.added(mip)
        comments.append(constant_column.comment(mark, mip))
    with replacing(path) as stream:
        stream.writelines(comments)
        stream.writelines(syntax.lines(mip))
    for caveat in portability.caveats(mip, "lp" if is_lp else "mps"):
        log.warning("%s: %s", path, caveat)
