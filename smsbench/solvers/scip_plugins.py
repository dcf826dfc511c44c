"""The frame for SCIP's plugins. A plugin is a plain function that returns a `SCIP_RESULT`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np
import pyscipopt
from pyscipopt import SCIP_RESULT

from smsbench.arrays import Floats
from smsbench.solvers.protocol import Separator

FIRST = 10_000_000  # a priority above all of SCIP's own
_EVERY_NTH_DEPTH = 5

# It may also return SCIP's whole answer, such as {"result": ..., "lowerbound": ...}.
Step: TypeAlias = Callable[[], Any]


class Plugins:
    """Include plugins after any `setSeparating(OFF)` or the like, which would turn them off too.

    `originals` has one variable per column. SCIP turns an exception in a callback into
    "unspecified error", so the frame keeps it for `raise_kept`, and stops the solve.
    """

    def __init__(self, model: Any, originals: list[Any]) -> None:
        self.model, self.originals = model, originals
        self._transformed: list[Any] = []
        self._separator: Any = None
        self._error: BaseException | None = None

    @property
    def variables(self) -> list[Any]:
        """The columns as SCIP's tree holds them."""
        if not self._transformed:
            self._transformed = [self.model.getTransformedVar(v) for v in self.originals]
        return self._transformed

    def lp_point(self) -> Floats:
        return np.array([variable.getLPSol() for variable in self.variables])

    def add_cuts_of(self, separate: Separator) -> None:
        self.add_separator("sms", lambda: self._add_cuts(separate), _EVERY_NTH_DEPTH, 1000)

    def add_separator(self, name: str, step: Step, frequency: int, priority: int = 0) -> None:
        self._separator = self._plugin(pyscipopt.Sepa, sepaexeclp=step, sepainitsol=self._restart)
        self.model.includeSepa(self._separator, name, name, priority, frequency)

    def add_heuristic(self, name: str, step: Step, timing: int) -> None:
        plugin = self._plugin(pyscipopt.Heur, heurexec=step)
        self.model.includeHeur(plugin, name, name, name[0], timingmask=timing)

    def add_branching(self, name: str, on_lp: Step, without_lp: Step | None = None) -> None:
        """Where a step does not run, SCIP's own rules take over."""
        without_lp = without_lp or (lambda: SCIP_RESULT.DIDNOTRUN)
        plugin = self._plugin(pyscipopt.Branchrule, branchexeclp=on_lp, branchexecps=without_lp)
        self.model.includeBranchrule(plugin, name, name, FIRST, -1, 1.0)

    def add_propagator(self, name: str, step: Step) -> None:
        plugin, timing = self._plugin(pyscipopt.Prop, propexec=step), pyscipopt.SCIP_PROPTIMING
        self.model.includeProp(plugin, name, name, 0, 0, timing.BEFORELP, delay=True)

    def add_relaxator(self, name: str, step: Step) -> None:
        self.model.includeRelax(self._plugin(pyscipopt.scip.Relax, relaxexec=step), name, name)

    def add_pricer(self, name: str, start: Step, by_costs: Step, by_farkas: Step) -> None:
        steps = {"pricerinit": start, "pricerredcost": by_costs, "pricerfarkas": by_farkas}
        self.model.includePricer(self._plugin(pyscipopt.Pricer, **steps), name, name)

    def add_observer(self, observe: Callable[[Any], None], events: Sequence[int]) -> None:
        self.model.attachEventHandlerCallback(
            lambda _, event: self._guarded(lambda: observe(event)), events
        )

    @contextmanager
    def cut_row(
        self,
        name: str,
        terms: Iterable[tuple[Any, float]],
        *,
        lower: float | None = None,
        upper: float | None = None,
    ) -> Iterator[Any]:
        """A row that holds in the whole tree, from pairs of one of `variables` and its factor."""
        model = self.model
        row = model.createEmptyRowSepa(self._separator, name, lhs=lower, rhs=upper, local=False)
        try:
            model.cacheRowExtensions(row)
            for variable, factor in terms:
                model.addVarToRow(row, variable, factor)
            model.flushRowExtensions(row)
            yield row
        finally:
            model.releaseRow(row)

    def raise_kept(self) -> None:
        if self._error is not None:
            raise self._error

    def _plugin(self, base: type, **steps: Step) -> Any:
        def method(step: Step) -> Callable[..., Any]:
            return lambda *_: self._guarded(step)

        return type(base.__name__, (base,), {name: method(each) for name, each in steps.items()})()

    def _guarded(self, step: Step) -> dict[str, Any]:
        answer = SCIP_RESULT.DIDNOTRUN
        try:
            answer = step() if self._error is None else answer
        except BaseException as error:
            self._error = error
            self.model.interruptSolve()
        return answer if isinstance(answer, dict) else {"result": answer}

    def _restart(self) -> None:
        """Each restart makes new transformed variables."""
        self._transformed = []

    def _add_cuts(self, separate: Separator) -> Any:
        model, variables = self.model, self.variables
        matrix, lower = separate(self.lp_point())
        start, columns, values = (a.tolist() for a in (matrix.indptr, matrix.indices, matrix.data))
        result = SCIP_RESULT.DIDNOTFIND
        for k, side in enumerate(lower.tolist()):
            entries = range(start[k], start[k + 1])
            terms = ((variables[columns[entry]], values[entry]) for entry in entries)
            with self.cut_row("sms", terms, lower=side) as row:
                if model.isCutEfficacious(row):
                    result = SCIP_RESULT.SEPARATED
                    if model.addCut(row):
                        return SCIP_RESULT.CUTOFF
        return result
