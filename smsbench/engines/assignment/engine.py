"""Choose the presences without the order rows, schedule that choice, and learn from failure."""

import importlib
from dataclasses import replace

import numpy as np
from scipy import sparse

from smsbench.arrays import Floats
from smsbench.cuts.inequalities import Rows
from smsbench.engines.assignment.master import Master
from smsbench.engines.cp.engine import CpEngine
from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.search import Clock, Search, Status
from smsbench.structure import ColumnRole, Structure

_SCHEDULING_SHARE = 0.5


class AssignmentEngine:
    """`most_blind_rounds` is how often it goes on when no single machine explains a failure."""

    def __init__(self, mip: Mip, structure: Structure, most_blind_rounds: float = np.inf) -> None:
        if not any(machine.has_optional_tasks for machine in structure.machines):
            raise UnfitMethodError("no machine has tasks that may be absent")
        costs = structure.costs
        if len(costs.hinges) or costs.linear[structure.start_columns].any():
            raise UnfitMethodError("single jobs' times have a cost, which no choice alone bounds")
        self._mip, self._structure, self._most_blind_rounds = mip, structure, most_blind_rounds
        self._choices = structure.columns_of(ColumnRole.CHOICE)
        self._master: Master | None = None

    @staticmethod
    def load() -> None:
        CpEngine.load()
        importlib.import_module("smsbench.engines.assignment.conflicts")

    def run(self, search: Search, clock: Clock) -> Status:
        from smsbench.engines.assignment.conflicts import conflict_rows

        master = self._master = self._master or Master(self._mip, self._structure, search, clock)
        blind_rounds = 0
        while not search.is_proved and blind_rounds <= self._most_blind_rounds:
            status, choice = master.solve(clock)
            if search.is_proved or choice is None:
                return Status.OPTIMAL if search.is_proved else status
            conflicts = conflict_rows(self._structure, master.box(), choice, clock)
            if not len(conflicts):
                is_settled = self._schedule(choice, search, clock.share_of_rest(_SCHEDULING_SHARE))
                if not search.is_proved:  # a better schedule has made the windows narrower
                    conflicts = conflict_rows(self._structure, master.box(), choice, clock)
                if not len(conflicts) and not search.is_proved:
                    if not is_settled:
                        break
                    conflicts, blind_rounds = self._other_than(choice), blind_rounds + 1
            master.add("conflict", conflicts)
        if search.is_proved:
            return Status.OPTIMAL
        if clock.is_out:
            return Status.TIME_LIMIT
        return Status.NO_SCHEDULE if search.best is None else Status.FEASIBLE

    def _schedule(self, choice: Floats, search: Search, clock: Clock) -> bool:
        """Whether the search now has a point that none with this choice can beat."""
        lower, upper = self._mip.col_lower.copy(), self._mip.col_upper.copy()
        lower[self._choices] = upper[self._choices] = choice[self._choices]
        fixed = replace(self._mip, col_lower=lower, col_upper=upper)
        inner = search.inner()
        status = CpEngine(fixed, self._structure).run(inner, clock)
        search.nodes += inner.nodes
        return status in (Status.OPTIMAL, Status.INFEASIBLE)

    def _other_than(self, choice: Floats) -> Rows:
        signs = np.zeros((1, self._mip.cols))
        signs[0, self._choices] = 1 - 2 * choice[self._choices]
        return Rows(sparse.csr_array(signs), np.array([1 - choice[self._choices].sum()]))
