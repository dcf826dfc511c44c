"""Which method is to run, and how. A request that exists is valid."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from smsbench import registry
from smsbench.errors import OptionError
from smsbench.experiment.requests import SolveRequest
from smsbench.problems.contract import Method, get_problem
from smsbench.problems.contract.options import converted


@dataclass(frozen=True, kw_only=True)
class ScheduleRequest:
    """`common` has the label, solver, limit and seed; its solver counts if the method uses one.

    `may_give_way` if the user named no method, so that another may run where this one cannot.
    """

    problem: str
    method: str
    common: SolveRequest
    options: Mapping[str, Any] = field(default_factory=dict)
    without: tuple[str, ...] = ()
    may_give_way: bool = False

    @staticmethod
    def of(
        problem: str,
        method: str | None = None,
        *,
        solver: str | None = None,
        options: Mapping[str, Any] | None = None,
        without: Sequence[str] | str = (),
        may_give_way: bool = False,
        **common: Any,
    ) -> "ScheduleRequest":
        """Without a method or a solver, the default. `without` may be one string with commas."""
        methods = get_problem(problem).methods
        name = next(iter(methods)) if method is None else method
        chosen = get_problem(problem).method(name)
        if isinstance(without, str):
            without = [part.strip() for part in without.split(",") if part.strip()]
        request = SolveRequest(**common)
        if solver is not None or chosen.solvers:
            request = replace(request, solver=solver or chosen.solvers[0])
        _require_fit(methods, name, solver, request, without)
        return ScheduleRequest(
            problem=problem,
            method=name,
            common=request,
            options=converted(options or {}, chosen.options, f"method {name}"),
            without=tuple(sorted(set(without))),
            may_give_way=may_give_way and not (method or solver or options or without),
        )

    def stand_ins(self) -> Iterator["ScheduleRequest"]:
        """The methods without a solver come first: they build no model that could be too large."""
        methods, common = get_problem(self.problem).methods, self.common
        others = [name for name in methods if name != self.method and self.may_give_way]
        for name in sorted(others, key=lambda name: bool(methods[name].solvers)):
            solvers = methods[name].solvers
            with suppress(OptionError):
                _require_fit(methods, name, None, common, ())
                solver = common.solver if common.solver in solvers or not solvers else solvers[0]
                yield ScheduleRequest(
                    problem=self.problem, method=name, common=replace(common, solver=solver)
                )

    @property
    def chosen(self) -> Method:
        return get_problem(self.problem).method(self.method)

    @property
    def solver(self) -> str | None:
        return self.common.solver if self.chosen.solvers else None

    @property
    def variant(self) -> str:
        return self.method if self.common.label is None else self.common.label


def _require_fit(
    methods: Mapping[str, Method],
    name: str,
    solver: str | None,
    request: SolveRequest,
    without: Sequence[str],
) -> None:
    method = methods[name]
    if solver is not None and solver not in method.solvers:
        uses = f"runs on {' or '.join(method.solvers)}" if method.solvers else "uses no solver"
        raise OptionError(f"method {name} {uses}, so it cannot take {solver}")
    if not method.solvers and (request.settings != "default" or request.root_only):
        raise OptionError(f"method {name} uses no solver, so it has no settings and no root node")
    if request.relax and not method.relaxes:
        others = ", ".join(other for other in methods if methods[other].relaxes)
        raise OptionError(f"method {name} has no relaxation; choose from {others}")
    if without and not method.parts:
        raise OptionError(f"method {name} has no parts to switch off")
    for part in without:
        registry.require_choice("part", part, method.parts)
