"""What in a written file another program would refuse or take for another model.

Each entry was tried on Gurobi, CPLEX, Cbc 2.10, GLPK 5, HiGHS and SCIP.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from smsbench.mip.model import Mip
from smsbench.mip.spaced_names import all_names


class Caveat(NamedTuple):
    readers: str
    what: str
    remedy: str = ""

    def __str__(self) -> str:
        remedy = self.remedy and f"; {self.remedy}"
        return f"{self.readers} will refuse or misread {self.what}{remedy}"


# The format, whether only columns are meant, the names, and the programs that stumble on them.
_NAMES = (
    ("lp", False, r".*\[.*", "CPLEX, GLPK, HiGHS and SCIP"),
    ("lp", False, r".*[/|].*", "CPLEX"),
    ("lp", False, r"\..*", "CPLEX and GLPK"),
    ("lp", False, r".*[^\x00-\x7f].*", "GLPK"),
    ("lp", False, r".{256,}", "Gurobi, CPLEX and GLPK"),
    ("lp", True, r"e(?:[\de].*)?|pwl", "CPLEX"),
    ("lp", True, r"subject", "Cbc"),
    ("mps", False, r".{160,}", "Cbc"),
    ("mps", False, r".{256,}", "GLPK and SCIP"),
    ("mps", True, r"NAME|OBJSENSE|QCMATRIX|[QC]SECTION", "HiGHS"),
)


def caveats(mip: Mip, file_format: str) -> Iterator[Caveat]:
    """Of `mip` as it stands in a file of this format, lp or mps."""
    yield from _of_names(mip, file_format)
    if file_format == "mps":
        if mip.maximize:
            yield Caveat("Cbc and GLPK", "OBJSENSE, which says to maximise", "write .lp for them")
        if mip.offset:
            yield Caveat("GLPK", "the sign of the objective's constant", "write .lp for it")
        if (mip.semicontinuous & mip.integer).any():
            yield Caveat("CPLEX and Cbc", "semi-integer columns", "write .lp for them")
    if mip.semicontinuous.any():
        yield Caveat("GLPK", "semi-continuous columns")
    if mip.indicators:
        yield Caveat("Cbc, GLPK and HiGHS", "indicator constraints")
    if mip.ordered_sets:
        yield Caveat("GLPK and HiGHS", "special ordered sets")
    bounds = np.array([mip.col_lower, mip.col_upper])
    fractional = np.flatnonzero(mip.integer & (bounds != np.floor(bounds)).any(axis=0))
    if names := [mip.col_names[j] for j in fractional]:
        # CPLEX only warns of such a bound, but garbles a name beyond ASCII and then fails.
        name = min(names, key=str.isascii)
        readers = "GLPK" if name.isascii() else "GLPK and CPLEX"
        yield Caveat(readers, f"the fractional bound of the integer column {name}")


def _of_names(mip: Mip, file_format: str) -> Iterator[Caveat]:
    texts = {True: "\n".join(mip.col_names), False: "\n".join(all_names(mip))}
    for where, only_columns, pattern, readers in _NAMES:
        whole_name = re.compile(f"^(?:{pattern})$", re.IGNORECASE | re.MULTILINE)
        if where == file_format and (name := whole_name.search(texts[only_columns])):
            remedy = "write .mps instead" if where == "lp" and len(name[0]) < 160 else ""
            yield Caveat(readers, f"names like {name[0][:40]}", remedy)
