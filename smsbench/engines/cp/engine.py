"""Whether CP-SAT suits a model. OR-Tools is loaded only to run it."""

import importlib

from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.structure import Structure


class CpEngine:
    """CP-SAT's LP pays where the cost is a sum of times, and only slows the search otherwise."""

    def __init__(self, mip: Mip, structure: Structure, uses_lp: bool | None = None) -> None:
        if structure.is_empty:
            raise UnfitMethodError("the model has no machine, path or rectangle")
        self._mip, self._structure = mip, structure
        self._uses_lp = bool(structure.costs.linear.any()) if uses_lp is None else uses_lp

    @staticmethod
    def load() -> None:
        importlib.import_module("smsbench.engines.cp.formulation").Points.load()

    def run(self, search: Search, clock: Clock) -> Status:
        from smsbench.engines.cp.formulation import Formulation

        return Formulation(self._mip, self._structure, search, self._uses_lp).solve(clock)
