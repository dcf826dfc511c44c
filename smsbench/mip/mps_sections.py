"""The section lines of an MPS file, and the ways to state the sense."""

import re

from smsbench.mip.draft import ParseError, shown, unsupported

EXTRA_ROWS = ("LAZYCONS", "DELAYEDROWS", "USERCUTS", "MODELCUTS")
_SYNONYMS = {"OBJSENS": "OBJSENSE", "OBJSEN": "OBJSENSE", "SETS": "SOS", "INDICATOR": "INDICATORS"}
_SECTIONS = {"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SECTIONS |= {"SOS", "INDICATORS", *EXTRA_ROWS}
UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON", "PWL"), "piecewise-linear functions"),
    "CSECTION": "conic constraints",
    "GENCONS": "general constraints",
}
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
_SENSE = re.compile(r"(MAX|MIN)(IMI[SZ]E|IMUM)?", re.IGNORECASE)
_PULP_MAXIMIZE = re.compile(r"\*\s*SENSE\s*:\s*Max", re.IGNORECASE)
PULP_NOTE = "maximising, as PuLP's comment *SENSE:Maximize says"


def section_of(words: list[str], indented: bool, in_head: bool) -> str | None:
    """The section that a line opens. Data may start in column 1, and a keyword may be a name."""
    keyword = words[0].upper()
    keyword = _SYNONYMS.get(keyword, keyword)
    if keyword == "SCENARIOS" and len(words) == 1:
        raise ParseError("scenarios are not supported; write each as a model of its own")
    if keyword not in _SECTIONS and keyword not in UNSUPPORTED:
        return None
    if len(words) == 1 or words[1] in ("$", "*") or in_head:
        return keyword
    if keyword == "LAZYCONS" and not indented and words[1:] in (["1"], ["2"], ["3"]):
        return keyword  # with Gurobi's level of laziness
    is_short = len(words) == 2 or keyword == "CSECTION"
    return keyword if not indented and keyword in _WITH_ARGUMENT and is_short else None


def refuse_data(section: str) -> ParseError:
    return unsupported(f"{UNSUPPORTED[section]} ({section})")


def is_maximum(word: str) -> bool:
    if not (sense := _SENSE.fullmatch(word)):
        raise ParseError(f"expected MAX or MIN after OBJSENSE, not {shown(word)}")
    return sense[1].upper() == "MAX"


def is_pulp_maximum(comment: str) -> bool:
    return _PULP_MAXIMIZE.match(comment) is not None
