"""LP text in the dialect that Gurobi, CPLEX, Cbc, GLPK, HiGHS and SCIP share."""

import logging
import re
from collections.abc import Iterator, Sequence

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip.model import Mip
from smsbench.mip.naming import unused_name
from smsbench.mip.numbers import spell
from smsbench.mip.switched_rows import Switch, unfold

log = logging.getLogger(__name__)

COMMENT = "\\"
NAME_RULE = (
    "a name in an LP file is no keyword, starts with no digit or bracket and has none of "
    "+ - * ^ : < > = \\ outside square brackets; write .mps instead"
)
_NAME = re.compile(r"(?![\d/,\[]|\.\d)(?:[^\s+\-*^:<>=\[\]\\\u2212\u2264\u2265]|\[[^\s\[\]\\]*\])+")
_KEYWORD = re.compile(
    r"(min|max)(imi[sz]e|imum)?|st\.?|s\.t\.|bounds?|bin(ary|aries)?|gen(erals?)?|int(egers?)?"
    r"|semis?|sos|free|inf(inity)?|nan|end",
    re.IGNORECASE,
)
_TERMS_PER_LINE = 6


def allows_name(name: str) -> bool:
    return _NAME.fullmatch(name) is not None and _KEYWORD.fullmatch(name) is None


def lines(mip: Mip) -> Iterator[str]:
    mip, switches = unfold(mip)
    yield f"\\ {' '.join(mip.name.split())}\n"
    yield "Maximize\n" if mip.maximize else "Minimize\n"
    # Readers number columns by first mention, so the objective mentions them all, zeros too.
    terms = _terms(mip.cost, mip.col_names)
    if mip.offset:
        terms.append(_terms(np.array([mip.offset]), [""])[0].rstrip())
    yield f" {unused_name('obj', set(mip.row_names))}: {_wrapped(terms)}\n"
    yield "Subject To\n"
    yield from _rows(mip, switches)
    yield "Bounds\n"
    yield from _bounds(mip)
    for section, members in (("Generals", mip.integer), ("Semi-Continuous", mip.semicontinuous)):
        if members.any():
            names = [mip.col_names[j] for j in np.flatnonzero(members)]
            yield f"{section}\n {_wrapped(names)}\n"
    if mip.ordered_sets:
        yield "SOS\n"
    for each in mip.ordered_sets:
        pairs = zip(each.columns, spell(each.weights), strict=True)
        weighted = [f"{mip.col_names[j]}:{weight}" for j, weight in pairs]
        yield f" {each.name}: S{each.order}:: {_wrapped(weighted)}\n"
    yield "End\n"


def _terms(values: Floats, names: Sequence[str]) -> list[str]:
    signs = np.where(values < 0, "-", "+").tolist()
    return [" ".join(term) for term in zip(signs, spell(abs(values)), names, strict=True)]


def _wrapped(words: list[str]) -> str:
    starts = range(0, len(words), _TERMS_PER_LINE)
    return "\n   ".join(" ".join(words[k : k + _TERMS_PER_LINE]) for k in starts)


def _rows(mip: Mip, switches: dict[int, Switch]) -> Iterator[str]:
    terms = _terms(mip.matrix.data, [mip.col_names[j] for j in mip.matrix.indices.tolist()])
    start = mip.matrix.indptr.tolist()
    lower_texts, upper_texts = spell(mip.row_lower), spell(mip.row_upper)
    taken = set(mip.row_names)
    upper_halves = []
    for i, (lower, upper) in enumerate(zip(mip.row_lower, mip.row_upper, strict=True)):
        name = mip.row_names[i]
        left = _wrapped(terms[start[i] : start[i + 1]]) or f"0 {mip.col_names[0]}"
        if switch := switches.get(i):
            left = f"{mip.col_names[switch.column]} = {switch.value:d} -> {left}"
        if lower == upper:
            yield f" {name}: {left} = {lower_texts[i]}\n"
        elif lower == -np.inf and upper < np.inf:
            yield f" {name}: {left} <= {upper_texts[i]}\n"
        else:
            yield f" {name}: {left} >= {lower_texts[i]}\n"
            if upper < np.inf:
                second = unused_name(f"{name}_upper", taken)
                taken.add(second)
                upper_halves.append(f" {second}: {left} <= {upper_texts[i]}\n")
    if upper_halves:
        log.warning(
            "%s: the LP format has no ranges, so the upper sides of %d ranged rows follow as "
            "rows named NAME_upper; MPS keeps them whole",
            mip.name,
            len(upper_halves),
        )
    yield from upper_halves


def _bounds(mip: Mip) -> Iterator[str]:
    lower_texts = np.where(np.isfinite(mip.col_lower), spell(mip.col_lower), "-inf")
    upper_texts = np.where(np.isfinite(mip.col_upper), spell(mip.col_upper), "+inf")
    for j in np.flatnonzero((mip.col_lower != 0) | (mip.col_upper != np.inf)):
        yield f" {lower_texts[j]} <= {mip.col_names[j]} <= {upper_texts[j]}\n"
