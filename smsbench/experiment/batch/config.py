"""The keys of a config file, and how a variant becomes a `SolveRequest`."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationError, field_validator, model_validator

from smsbench import registry
from smsbench.errors import FileError, OptionError
from smsbench.experiment.batch.schema import (
    Count,
    Entries,
    OptionValue,
    Positive,
    Section,
    Several,
    Text,
    first_complaint,
    one_of,
)
from smsbench.experiment.requests import SolveRequest, cut_request
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.files.yaml_file import read_yaml
from smsbench.problems.contract import get_problem

SolverName = Annotated[str, one_of("solver", registry.SOLVERS)]
Profile = Annotated[str, one_of("profile", registry.PROFILES)]
Settings = Annotated[str, one_of("settings", registry.SETTINGS)]
_AT_COMMAS = BeforeValidator(
    lambda given: re.split(r"\s*,\s*", given) if isinstance(given, str) else given
)
Families = Annotated[
    Several[Annotated[str, one_of("cut family", registry.CUT_FAMILIES)]], _AT_COMMAS
]
Names = Annotated[Several[Text], _AT_COMMAS]
Gap = Annotated[float, Field(ge=0, lt=1)]

_METHOD_KEYS = frozenset({"method", "options", "without", "settings"})
_SHARED_KEYS = frozenset({"root_only", "relax", "time_limit", "gap", "solver", "solver_options"})


class Variant(Section):
    """`time_limit`, `gap`, `permute` and `solver` override those of the `solve` section.

    The keys from `method` on are for a config with a `problem`.
    """

    engine: Annotated[str, one_of("engine", registry.ENGINE_CHOICES)] = "mip"
    with_cuts: bool = False
    cuts: Families | None = None
    cut_mode: Annotated[str, one_of("cut mode", registry.CUT_MODES)] = "auto"
    profile: Profile = "default"
    max_nonzeros: Annotated[int, Field(ge=0)] = registry.DEFAULT_MAX_NONZEROS
    ceilings: bool = True
    warm_start: bool = False
    root_only: bool = False
    relax: bool = False
    time_limit: Positive | None = None
    gap: Gap | None = None
    permute: bool | None = None
    solver: SolverName | None = None
    solver_options: dict[SolverName, dict[str, OptionValue]] = Field(default_factory=dict)
    method: Text | None = None
    options: dict[str, Text] = Field(default_factory=dict)
    without: Names | None = None
    settings: Settings | None = None

    @model_validator(mode="after")
    def _cut_keys_agree(self) -> Self:
        given = self.model_fields_set
        if self.cuts and "with_cuts" in given and not self.with_cuts:
            raise ValueError("cuts names families, but with_cuts is false")
        idle = sorted(given & {"cut_mode", "max_nonzeros"})
        if idle and not self.cuts and "with_cuts" not in given:
            raise ValueError(f"{idle[0]} needs cuts, or with_cuts: true")
        return self


class Solve(Section):
    solvers: Several[SolverName] = ("highs",)
    settings: Several[Settings] = ("default",)
    seeds: Several[Annotated[int, Field(ge=0, le=registry.LARGEST_SEED)]] = (0,)
    permute: bool = False
    threads: Count = 1
    time_limit: Positive = registry.DEFAULT_TIME_LIMIT
    gap: Gap = 0.0
    variants: Annotated[dict[Text, Variant], Field(min_length=1)] = Field(
        default_factory=lambda: {"baseline": Variant()}
    )

    def solve_requests(self) -> Iterator[SolveRequest]:
        """Variants side by side. One that names its own solver runs once, with the first."""
        for solver, settings, seed in product(self.solvers, self.settings, self.seeds):
            for label, variant in self.variants.items():
                if variant.solver is None or solver == self.solvers[0]:
                    yield self.solve_request(label, solver, settings, seed)

    def solve_request(self, label: str, solver: str, settings: str, seed: int) -> SolveRequest:
        """A new key of a variant is passed on here."""
        variant = self.variants[label]
        solver = variant.solver or solver
        return SolveRequest(
            cuts=cut_request(
                variant.with_cuts,
                variant.cuts,
                variant.cut_mode,
                variant.profile,
                variant.max_nonzeros,
            ),
            engine=variant.engine,
            gap=self.gap if variant.gap is None else variant.gap,
            ceilings=variant.ceilings,
            warm_start=variant.warm_start,
            root_only=variant.root_only,
            relax=variant.relax,
            time_limit=variant.time_limit or self.time_limit,
            solver_options=variant.solver_options.get(solver, {}),
            label=label,
            solver=solver,
            settings=settings,
            seed=seed,
            threads=self.threads,
        )

    def schedule_requests(self, problem: str, label: str, seed: int) -> list[ScheduleRequest]:
        """A variant on each solver and settings of this section that its method can take."""
        variant = self.variants[label]
        methods = get_problem(problem).methods
        name = variant.method or (label if label in methods else next(iter(methods)))
        usable = get_problem(problem).method(name).solvers
        listed = self.solvers if "solvers" in self.model_fields_set else ()
        solvers: Sequence[str | None] = [each for each in listed if each in usable] or usable[:1]
        settings = self.settings if usable else ("default",)
        return [
            ScheduleRequest.of(
                problem,
                name,
                solver=solver,
                options=variant.options,
                without=variant.without or (),
                label=label,
                settings=setting,
                time_limit=variant.time_limit or self.time_limit,
                gap=self.gap if variant.gap is None else variant.gap,
                root_only=variant.root_only,
                relax=variant.relax,
                seed=seed,
                threads=self.threads,
                solver_options=variant.solver_options.get(solver or "", {}),
            )
            for solver in ([variant.solver] if variant.solver else solvers or [None])
            for setting in ([variant.settings] if variant.settings else settings)
        ]


class Recognize(Section):
    profiles: Several[Profile] = ("default",)
    time_limit: Positive = registry.DEFAULT_TIME_LIMIT


class Local(Section):
    kind: Literal["local"] = "local"
    jobs: Count = 1


class Dask(Section):
    """Without `jobs`, as many run at once as the scheduler has threads."""

    kind: Literal["dask"]
    address: Text
    jobs: Count | None = None


class Slurm(Section):
    """`jobs` allocations, each with one Dask worker that takes job after job."""

    kind: Literal["slurm"]
    jobs: Count = 1
    queue: Text | None = None
    account: Text | None = None
    walltime: Annotated[str, Field(pattern=r"^(\d+-)?\d+:\d\d:\d\d$")] = "24:00:00"
    interface: Text | None = None
    prologue: tuple[Text, ...] = ()
    directives: tuple[Text, ...] = ()


class Config(Section):
    """Paths stand as written; they are relative to the config file."""

    name: Text
    problem: Annotated[str, one_of("problem", registry.PROBLEMS)] | None = None
    instances: Entries
    instance_dir: Text | None = None
    solu: Text | None = None
    recognize: Recognize | None = None
    solve: Solve | None = None
    memory_limit_mb: Positive | None = None
    executor: Annotated[Local | Dask | Slurm, Field(discriminator="kind")] = Local()

    @property
    def threads(self) -> int:
        return self.solve.threads if self.solve else 1

    @model_validator(mode="before")
    @classmethod
    def _the_default_method_unless_said(cls, given: Any) -> Any:
        if not isinstance(given, dict) or str(given.get("problem")) not in registry.PROBLEMS:
            return given
        solve = given.get("solve") or {}
        if not isinstance(solve, dict):
            return given
        default = next(iter(get_problem(given["problem"]).methods))
        return {**given, "solve": {"variants": {default: {}}, **solve}}

    @field_validator("name")
    @classmethod
    def _names_one_folder(cls, name: str) -> str:
        if name in (".", "..") or re.search(r"[/\\\0]", name):
            raise ValueError(f"{name!r} cannot name a folder in results/; use --out for a path")
        return name

    @field_validator("recognize", "solve", mode="before")
    @classmethod
    def _an_empty_section_counts(cls, given: Any) -> Any:
        return {} if given is None else given

    @field_validator("executor", mode="before")
    @classmethod
    def _local_unless_said(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            given = {"kind": given or "local"}
        registry.require_choice("kind", given.get("kind", "local"), ("local", "dask", "slurm"))
        return {"kind": "local", **given}

    @model_validator(mode="after")
    def _keys_fit_the_kind_of_run(self) -> Self:
        if self.problem is None and not all(isinstance(each, str) for each in self.instances):
            raise ValueError("instances: an entry with keys needs a problem; a model is a path")
        if self.problem and (self.recognize or (self.solve and self.solve.permute)):
            raise ValueError("recognize and permute are for model files, not for a problem")
        for label, variant in self.solve.variants.items() if self.solve else ():
            try:
                self._require_fitting_variant(label, variant.model_fields_set)
            except OptionError as error:
                raise ValueError(f"solve.variants.{label}: {error}") from None
        return self

    def _require_fitting_variant(self, label: str, keys: set[str]) -> None:
        assert self.solve is not None
        if self.problem is None:
            for key in sorted(keys & _METHOD_KEYS):
                raise OptionError(f"the key {key!r} needs a problem at the top of the config")
            for solver, settings in product(self.solve.solvers, self.solve.settings):
                self.solve.solve_request(label, solver, settings, seed=0)
        else:
            for key in sorted(keys - _METHOD_KEYS - _SHARED_KEYS):
                raise OptionError(f"the key {key!r} is for model files; a problem takes a method")
            self.solve.schedule_requests(self.problem, label, seed=0)

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.recognize is None and self.solve is None:
            raise ValueError("there is nothing to do; add a recognize or a solve section")
        if isinstance(self.executor, Slurm) and self.memory_limit_mb in (None, float("inf")):
            raise ValueError("Slurm needs memory_limit_mb, to know how much memory to ask for")
        return self


def read_config(path: Path) -> Config:
    """Without a `name`, the experiment is called after the file."""
    content = read_yaml(path)
    if not isinstance(content, dict):
        found = "the file is empty" if content is None else "this is not a config"
        raise FileError(path, f"{found}; expected keys such as instances and solve")
    try:
        return Config.model_validate({"name": path.stem, **content})
    except ValidationError as error:
        raise FileError(path, first_complaint(error)) from None
