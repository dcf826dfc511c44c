"""One solve of one model: recognition, then an engine, all reporting to one search."""

import pkgutil
from dataclasses import replace

from smsbench import registry
from smsbench.arrays import Ints
from smsbench.engines.frame import Frame
from smsbench.engines.mip.engine import MipEngine
from smsbench.engines.mip.solver_step import run_solver
from smsbench.engines.plan import CutRequest, Plan
from smsbench.engines.strengthening import find_machines
from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.propagation.conditioning import conditioned, is_hazardous, objective_origin
from smsbench.propagation.integrality import has_integral_optimum, has_integral_value
from smsbench.recognition import Recognition, load_kernels
from smsbench.search import Search, Settings, Status
from smsbench.search.gaps import ABSOLUTE_GAP

_RECOGNITION_SHARE = 0.2
_CLOSED_GAP = 1e-9


class Pipeline:
    """The search's clock starts with this object. Its points are those of `frame.mip`."""

    def __init__(
        self, mip: Mip, plan: Plan, solver: str, asked: Settings, *, relax: bool = False
    ) -> None:
        self.plan = plan
        self.frame = Frame.of(mip, has_solver_options=bool(asked.native))
        self.recognition: Recognition | None = None
        self.search = Search(
            check=lambda point: self.frame.cost(point),
            origin=self.frame.scale.cost(objective_origin(mip)),
            noise=ABSOLUTE_GAP,
            closed_gap=_CLOSED_GAP,
            scale=self.frame.scale,
            asked=asked,
            solver=solver,
            relax=relax,
            engine="mip",
            same_model=True,
        )

    def run(self) -> Status:
        plan, search = self.plan, self.search
        if plan.is_baseline:
            return run_solver(self.frame.mip, self.frame.mip, search, search.clock)
        found = self._recognize()
        mip = self.frame.mip
        if not found.structure.is_empty:
            search.remarks.append(found.summary)
        if plan.engine == "mip":
            return self._mip_engine(plan, found).run(search, search.clock)
        if plan.engine == "auto":
            from smsbench.engines.auto import run_auto

            last = replace(plan, cuts=plan.cuts or CutRequest(), warm_start=False)
            return run_auto(mip, found.structure, search, self._mip_engine(last, found))
        try:
            engine = pkgutil.resolve_name(registry.ENGINES[plan.engine])(mip, found.structure)
        except UnfitMethodError as error:
            raise UnfitMethodError(f"engine {plan.engine} does not fit: {error}") from error
        with search.untimed("loading"):
            engine.load()
        search.engine, search.phase, search.same_model = plan.engine, plan.engine, False
        status: Status = engine.run(search, search.clock)
        return status

    def _mip_engine(self, plan: Plan, found: Recognition) -> MipEngine:
        assert self.recognition is not None
        return MipEngine(self.frame.mip, plan, found, self.recognition)

    def _recognize(self) -> Recognition:
        """With the default profile; `recognition` has the plan's. Large numbers are made small."""
        plan, search = self.plan, self.search
        with search.untimed("loading"):
            load_kernels()
        search.phase, clock = "recognition", search.clock.share(_RECOGNITION_SHARE)
        with search.timed("recognition"):
            self.recognition = found = find_machines(self.frame.mip, plan.profile, clock)
            if self._condition(found.structure.start_columns):
                clock = search.clock.share(_RECOGNITION_SHARE)
                self.recognition = found = find_machines(self.frame.mip, plan.profile, clock)
            if plan.profile != "default" and (plan.warm_start or plan.goes_beyond_rows):
                found = find_machines(self.frame.mip, "default", clock)
            if plan.goes_beyond_rows or plan.warm_start or plan.engine != "mip":
                mip = self.frame.mip
                search.whole_costs = has_integral_value(mip, has_integral_optimum(mip))
        return found

    def _condition(self, starts: Ints) -> bool:
        """A solve that measures added rows alone keeps its numbers, unless they are a hazard."""
        mip, plan, search = self.frame.mip, self.plan, self.search
        if plan.engine == "mip" and not plan.goes_beyond_rows and not is_hazardous(mip, starts):
            return False
        if (better := conditioned(mip, starts)) is None:
            return False
        self.frame = self.frame.moved_to(better)
        search.scale, search.same_model = self.frame.scale, False
        search.origin = 0.0 if better.shift.any() else search.origin
        return True
