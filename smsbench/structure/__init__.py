"""What a model says in scheduling terms, with the map back to its rows and columns.

`recognition` writes a `Structure`; cuts, propagation, heuristics and engines read it. Start with
`description`. A *time* is a column that is not binary; a *literal* (see `literals`) is a binary
column, its complement or a constant.
"""

from smsbench.structure.costs import Costs, Hinges, Maximum
from smsbench.structure.description import Structure
from smsbench.structure.machine import Anchor, Machine
from smsbench.structure.paths import DEPOT, NO_LITERAL, Paths
from smsbench.structure.rectangles import Rectangles
from smsbench.structure.roles import ColumnRole, Rest, RowRole
from smsbench.structure.tasks import Alternatives, Tasks
from smsbench.structure.timing import Leeway, Precedences, Windows

__all__ = [
    "DEPOT",
    "NO_LITERAL",
    "Alternatives",
    "Anchor",
    "ColumnRole",
    "Costs",
    "Hinges",
    "Leeway",
    "Machine",
    "Maximum",
    "Paths",
    "Precedences",
    "Rectangles",
    "Rest",
    "RowRole",
    "Structure",
    "Tasks",
    "Windows",
]
