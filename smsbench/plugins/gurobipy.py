"""Keep Gurobi, and give it smsbench's cuts and a first solution.

from smsbench.plugins.gurobipy import strengthen
strengthen(model)
model.optimize()
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from smsbench import api
from smsbench.libraries import translated
from smsbench.mip import Mip
from smsbench.search import Clock


@dataclass(frozen=True, repr=False)
class Added:
    """`cuts` are the new constraints. `start` is the objective of the start, if one was set."""

    cuts: tuple[Any, ...]
    start: float | None

    def __repr__(self) -> str:
        start = "no start" if self.start is None else f"a start of {self.start:.12g}"
        return f"added {len(self.cuts)} cuts and {start}"


def strengthen(
    model: Any,
    *,
    cuts: Sequence[str] | str | None = None,
    cut_mode: str = "auto",
    start: bool = True,
    time_limit: float = 10.0,
) -> Added:
    """Add cuts and a start to a model, in place. One without scheduling stays as it is.

    Args:
        model: A linear `gurobipy.Model`. The cuts rest on its present bounds and constraints, so
            remove them, with `model.remove(added.cuts)`, before you loosen any.
        cuts: The names of cut families. None takes those that keep every feasible point.
        cut_mode: As for `smsbench.strengthen`.
        start: Also look for a good solution, and put it in the variables' `Start`.
        time_limit: Seconds for both, of which the cuts may take half.
    """
    clock, mip = Clock(time_limit), translated(model).mip
    stronger = api.strengthen(mip, cuts=cuts, cut_mode=cut_mode, time_limit=time_limit / 2)
    value = None
    if start and not api.recognize(mip, time_limit=time_limit / 4).structure.is_empty:
        result = api.solve(mip, engine="auto", time_limit=max(clock.seconds_left, time_limit / 4))
        if result.solution is not None:
            model.setAttr("Start", model.getVars(), result.solution.tolist())
            value = result.primal_bound
    rows = _add_rows(model, stronger.only_rows(np.arange(stronger.rows) >= mip.rows))
    model.update()
    return Added(tuple(rows), value)


def _add_rows(model: Any, cuts: Mip) -> list[Any]:
    added = []
    for sense, side in ((">", cuts.row_lower), ("<", cuts.row_upper)):
        if len(rows := np.flatnonzero(np.isfinite(side))):
            new = model.addMConstr(cuts.matrix[rows], model.getVars(), sense, side[rows]).tolist()
            model.setAttr("ConstrName", new, [cuts.row_names[i] for i in rows])
            added += new
    return added
