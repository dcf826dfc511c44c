"""The fast path for LP files: HiGHS reads them, and its model is checked for its silent faults.

A file that fails a test goes to `lp_parser`, so a test may be too strict but never too lax.
"""

import re
from dataclasses import replace

import numpy as np

from smsbench.mip.highs_reader import read_quietly
from smsbench.mip.lp_headings import FIRST_WORDS
from smsbench.mip.lp_plain_words import has_plain_words
from smsbench.mip.lp_tokens import INFINITIES
from smsbench.mip.model import Mip
from smsbench.mip.naming import distinct_names

_UNNAMED = "HiGHS_R"
_TO_BRACES, _TO_BRACKETS = bytes.maketrans(b"[]", b"{}"), str.maketrans("{}", "[]")
_RESERVED = {*FIRST_WORDS, *INFINITIES, "nan", "free", "#", "d"}  # d is the rest of 1.0D+02
# The rest of `1,5` or `1/2` as a name, and a name cut in two at a sign inside its brackets.
_BROKEN_NAME = re.compile(r"\n[,/.;(\[{]")
_OPEN_BRACKET = re.compile(r"[(\[][^)\]\n]*\n")
_TERMS_ON_THE_RIGHT = re.compile(rb"[<>=]\s*[-+]?\s*[\d.]++(?:[eE][-+]?\d+)?+[ \t]*+[^\s\\<>=]")
_LIST_SECTION = re.compile(rb"(?<!\S)(bin(?:ary|aries)?|gen(?:erals?)?|int(?:egers?)?|end)(?!\S)")


def read_if_plain(data: bytes, name: str) -> Mip | None:
    if data[-64:].lower().split()[-1:] != [b"end"] or _UNNAMED.encode() in data:
        return None
    if not has_plain_words(data):
        return None
    # HiGHS takes braces in names but not Gurobi's brackets.
    swapped = b"[" in data and b"{" not in data and b"}" not in data
    mip = read_quietly(name, "lp", data.translate(_TO_BRACES) if swapped else data)
    if mip is None:
        return None
    if swapped:
        mip = replace(mip, col_names=_restored(mip.col_names), row_names=_restored(mip.row_names))
    names = "\n".join(["", *mip.col_names, ""])
    if (
        _BROKEN_NAME.search(names)
        or _OPEN_BRACKET.search(names)
        or not _RESERVED.isdisjoint(names.lower().split("\n"))
        or _has_unused_column(mip)  # perhaps a misspelt name or section
        or _has_wide_binary(mip, data)
    ):
        return None
    return _with_row_names(mip, data)


def _restored(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple("\n".join(names).translate(_TO_BRACKETS).split("\n")) if names else ()


def _has_unused_column(mip: Mip) -> bool:
    used = np.zeros(mip.cols, dtype=bool)
    used[mip.matrix.indices] = True
    # Columns are numbered by first mention, so those that only a declaration has come last.
    return not (used[-1] or mip.cost[-1])


def _has_wide_binary(mip: Mip, data: bytes) -> bool:
    """HiGHS lets the bounds section take a binary column beyond 0 and 1."""
    wide = np.flatnonzero(mip.integer & ((mip.col_lower < 0) | (mip.col_upper > 1)))
    if not len(wide) or (start := data.lower().find(b"bin")) < 0:
        return False
    suspects = {mip.col_names[j].encode().lower() for j in wide.tolist()}
    _, *parts = _LIST_SECTION.split(
        re.sub(rb"\\.*", b"", data[data.rfind(b"\n", 0, start) + 1 :]).lower()
    )
    return any(
        keyword.startswith(b"bin") and not suspects.isdisjoint(members.split())
        for keyword, members in zip(parts[::2], parts[1::2], strict=True)
    )


def _with_row_names(mip: Mip, data: bytes) -> Mip | None:
    if len(set(mip.row_names)) < mip.rows:
        return None
    if _UNNAMED not in "".join(mip.row_names):
        return mip
    # Without a label to stop at, terms after a right side become the start of the next row.
    bounds = re.search(rb"\n[ \t]*[bB](?i:ounds?)\s", data)
    if _TERMS_ON_THE_RIGHT.search(data, 0, bounds.start() if bounds else len(data)):
        return None
    names = ["" if name.startswith(_UNNAMED) else name for name in mip.row_names]
    return replace(mip, row_names=tuple(distinct_names(names, "R")))
