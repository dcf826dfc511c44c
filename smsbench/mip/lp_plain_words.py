"""Whether HiGHS will take the words of an LP file as `lp_parser` does, judged before it reads.

HiGHS takes a keyword for a heading wherever it stands, and cuts every word at its signs.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from smsbench.mip.lp_headings import SECTIONS
from smsbench.mip.lp_origin import Origin, origin_of
from smsbench.mip.lp_parser import ARITHMETIC

_HEADINGS = {words[0].encode(): name for words, name in SECTIONS.items() if len(words) == 1}
_HEADINGS |= {b"subject": "rows", b"such": "rows"}
_COMMENT = re.compile(rb"\\.*")
_BACKSLASH_IN_A_WORD = re.compile(rb"\\(?<=[^\s*]\\)")
# A word of letters that starts as some heading does, also right after a number or an operator.
_LIKE_A_HEADING = re.compile(
    rb"[bBeEgGiImMsS](?<![A-Za-z_(\[,].)[aAeEiInNoOtTuU.][A-Za-z.]{0,8}+(?![\w(\[])"
)
_REST_OF_A_HEADING = re.compile(rb"(?i:[ \t]+(?:to|that))?[ \t]*(?:\n|\Z)")

_LETTER, _SIGN, _OPERATOR, _DIGIT, _EXPONENT = 1, 2, 4, 8, 16
_CLASSES = bytes(
    0
    if byte <= ord(" ")
    else _SIGN * (byte in b"+-")
    or _OPERATOR * (byte in b":<>=*^")
    or _DIGIT * (byte in b"0123456789.")
    or _EXPONENT * (byte in b"eE")
    or _LETTER
    for byte in range(256)
)
_SIGNED_NAME = re.compile(rb"[+-][^\d.+\-:<>=*^][^+\-:<>=*^]*")
_INFINITY = re.compile(rb"(?i:[+-]inf(?:inity)?)")
_BLOCK = 1 << 18  # small enough for the processor's cache
_SAMPLE = 1000


def has_plain_words(data: bytes) -> bool:
    origin = origin_of(data)
    if origin and _BACKSLASH_IN_A_WORD.search(data):
        return False
    text = _COMMENT.sub(b"", data)
    if not _has_plain_headings(text):
        return False
    # A sign before a name is no part of it, except to Gurobi.
    harmless = _INFINITY if origin is Origin.GUROBI else _SIGNED_NAME
    joined = (word for word in _joined_words(text) if not harmless.fullmatch(word))
    sample = list(islice(joined, _SAMPLE))
    if not sample:
        return True
    return not origin and any(
        ARITHMETIC.search(word.decode()) for word in sample if b"[" not in word
    )


def _has_plain_headings(text: bytes) -> bool:
    """Each heading has its own line and comes once, and the rows follow the objective."""
    sections: list[str] = []
    indent = 0
    for found in _LIKE_A_HEADING.finditer(text):
        if (section := _HEADINGS.get(found[0].lower())) is None:
            continue
        before = text[text.rfind(b"\n", 0, found.start()) + 1 : found.start()]
        if not sections:
            indent = len(before)
        elif len(before) > indent or not _REST_OF_A_HEADING.match(text, found.end()):
            return False
        if before.strip() or section in sections:
            return False
        sections.append(section)
    return sections[1:2] == ["rows"]


def _joined_words(text: bytes) -> Iterator[bytes]:
    """The words, labels aside, that join a name with a leading number or with an operator."""
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK) + 1 or len(text)
        block = b" %b " % text[start:end]
        classes = np.frombuffer(block.translate(_CLASSES), dtype=np.uint8)
        inside = classes > 0
        edges = np.flatnonzero(inside[1:] != inside[:-1]) + 1
        begins, ends = edges[::2], edges[1::2]
        held = np.bitwise_or.reduceat(classes, begins) if len(begins) else classes[:0]
        first, last = classes[begins], classes[ends - 1]
        has_name = (held & _LETTER > 0) | (first == _EXPONENT) | (last == _EXPONENT)
        joined = np.flatnonzero(has_name & ((held & (_SIGN | _OPERATOR) > 0) | (first == _DIGIT)))
        joined = joined[np.frombuffer(block, np.uint8)[ends[joined] - 1] != ord(":")]
        spans = zip(begins[joined].tolist(), ends[joined].tolist(), strict=True)
        yield from (block[begin:until] for begin, until in spans)
        start = end
