"""A SCIP separator that asks a plain function for its cuts."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Sepa

from smsbench.solvers.protocol import Separator
from smsbench.solvers.scip_guard import Guard
from smsbench.solvers.scip_rows import cut_row

_EVERY_NTH_DEPTH = 5


class Plugin(Sepa):  # type: ignore[misc]
    def __init__(self, variables: list[Any], separate: Separator) -> None:
        self._variables, self._separate = variables, separate
        self._transformed: list[Any] = []
        self.guard: Guard | None = None

    @property
    def error(self) -> BaseException | None:
        return None if self.guard is None else self.guard.error

    def sepainitsol(self) -> None:
        """Also called after each restart, which makes new transformed variables."""
        self._transformed = [self.model.getTransformedVar(v) for v in self._variables]

    def sepaexeclp(self) -> dict[str, Any]:
        self.guard = self.guard or Guard(self.model)
        return {"result": self.guard.call(self._add_cuts, SCIP_RESULT.DIDNOTRUN)}

    def _add_cuts(self) -> Any:
        model, variables = self.model, self._transformed
        matrix, lower = self._separate(np.array([v.getLPSol() for v in variables]))
        start, columns, values = (a.tolist() for a in (matrix.indptr, matrix.indices, matrix.data))
        result = SCIP_RESULT.DIDNOTFIND
        for k, side in enumerate(lower.tolist()):
            entries = range(start[k], start[k + 1])
            terms = ((variables[columns[entry]], values[entry]) for entry in entries)
            with cut_row(self, "sms", terms, lower=side) as row:
                if model.isCutEfficacious(row):
                    result = SCIP_RESULT.SEPARATED
                    if model.addCut(row):
                        return SCIP_RESULT.CUTOFF
        return result


def include_separator(model: Any, variables: list[Any], separate: Separator) -> Plugin:
    """Call this after any `setSeparating(OFF)`, which would turn the plugin off too."""
    plugin = Plugin(variables, separate)
    model.includeSepa(plugin, "sms", "scheduling cuts", priority=1000, freq=_EVERY_NTH_DEPTH)
    return plugin
