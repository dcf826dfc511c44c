"""What kind of text a model file holds, whatever its name says."""

import re

from smsbench.errors import FileError
from smsbench.files import StrPath, decode
from smsbench.mip.naming import model_format

_COMMENTS = re.compile(rb"(?:\s++|\\\*[^\\]*\*\\|/\*(?s:.*?)\*/|(?:[*\\$#]|//).*+)*+")
_MPS_START = re.compile(rb"(?:NAME|ROWS|OBJSEN(?:SE?)?|OBJNAME)\s", re.IGNORECASE)
_LP_START = re.compile(
    rb"(?:(?:min|max)(?:imi[sz]e|imum)?|subject\s+to|such\s+that|s\.?t)\b", re.IGNORECASE
)
_NOT_A_MODEL = (
    (rb"\Z", "the file is empty or holds only comments"),
    (rb"<", "this is a web page or XML, not a model; download it again"),
    (rb"version https://git-lfs", "this is a Git LFS pointer; run git lfs pull"),
    (rb"[{\[]\s*[\"{]", "this is JSON, not an MPS or LP model; export the model as MPS"),
    (rb"%PDF", "this is a PDF document, not a model"),
    (
        rb"/\*|(?i:m(?:in|ax)\w*)\s*:[^;:<>=]*;",
        "this is the LP format of lp_solve, not of CPLEX; convert it with lp_solve -wfmps",
    ),
)
# What word processors and web pages make of a typed model.
_TYPESET = {"\u2212": "-", "\u2264": "<=", "\u2265": ">="}
_TYPESET_SIGN = re.compile(r"[\u2212\u2264\u2265\u00a0\u2000-\u200a\u202f]")


def as_utf8(raw: bytes, path: StrPath) -> bytes:
    """The text in UTF-8 with newlines. Plain ASCII, the usual case, is not decoded."""
    if not raw.isascii() or b"\0" in raw or raw.endswith(b"\x1a"):
        return decode(raw, path).encode()
    return raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in raw else raw


def format_of(data: bytes, path: StrPath) -> str:
    """mps or lp, by the first words. If those fit neither, the name picks who reports them."""
    comments = _COMMENTS.match(data)
    start = comments.end() if comments else 0
    head = data[start : start + 4096]
    for pattern, cause in _NOT_A_MODEL:
        if re.match(pattern, head):
            raise FileError(path, cause)
    if _MPS_START.match(head):
        return "mps"
    if _LP_START.match(head):
        return "lp"
    if named := model_format(path):
        return named
    line = data.count(b"\n", 0, start) + 1
    cause = "not an MPS or LP model, which starts with NAME, ROWS, Minimize or Maximize"
    raise FileError(path, f"line {line}: {cause}")


def with_plain_signs(data: bytes) -> bytes:
    """LP text with typeset minus signs, relations and spaces in ASCII."""
    if data.isascii():
        return data
    return _TYPESET_SIGN.sub(lambda sign: _TYPESET.get(sign[0], " "), data.decode()).encode()
