"""Which program wrote an LP file, where that decides what its words mean.

These programs put spaces around every sign and write their users' names as they are, valid or
not. So in their files `start_J-1` and `2nd` are names, not arithmetic.
"""

import re
from enum import Enum


class Origin(Enum):
    """Each value matches the head of that program's files."""

    GUROBI = rb"(?:\\.*\n)*?\\ LP format - for model browsing"
    PULP = rb"\\\* .* \*\\\n(?:Minimize|Maximize)\n\S+:"
    SCIP = rb"(?:\\.*\n)*?\\ SCIP STATISTICS"
    HIGHS = rb"(?:\\.*\n)*?\\ File written by HiGHS"


def origin_of(data: bytes) -> Origin | None:
    """None for a person, or for a program that keeps its names valid."""
    head = data[:4096]
    return next((origin for origin in Origin if re.match(origin.value, head)), None)


def has_two_constants(data: bytes) -> bool:
    """Gurobi calls its objective's constant Constant, even beside a column of that name."""
    if origin_of(data) is not Origin.GUROBI or b"\n Constant = 1\n" not in data:
        return False
    objective, _, rest = data.partition(b"\nSubject To\n")
    bounds = rest.partition(b"\nBounds\n")[2].partition(b"\n Constant = 1\n")[0]
    return [*objective.split(), *bounds.split()].count(b"Constant") > 1
