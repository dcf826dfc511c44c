"""What a job is asked to do. A request that exists is valid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from smsbench import registry
from smsbench.engines.plan import CutRequest, Plan
from smsbench.errors import OptionError
from smsbench.search import Settings


def require_time_limit(seconds: float) -> None:
    if not seconds > 0:
        raise OptionError(f"the time limit must be a positive number of seconds, not {seconds}")


def require_model_mode(request: CutRequest) -> None:
    """For cuts that end up in a file."""
    if request.mode == "tree":
        raise OptionError("mode tree separates during a solve; a model file takes mode root")


def cut_request(
    with_cuts: bool, cuts: Sequence[str] | str | None, mode: str, profile: str, max_nonzeros: int
) -> CutRequest | None:
    """None for a baseline. Naming families implies `with_cuts`."""
    request = CutRequest.of(cuts, mode, profile, max_nonzeros)
    return request if with_cuts or cuts is not None else None


@dataclass(frozen=True, kw_only=True)
class SolveRequest:
    """`cuts` is None for a baseline. Without a `label`, the variant is named after the cuts."""

    cuts: CutRequest | None = None
    warm_start: bool = False
    label: str | None = None
    solver: str = "highs"
    settings: str = "default"
    time_limit: float = registry.DEFAULT_TIME_LIMIT
    root_only: bool = False
    relax: bool = False
    seed: int = 0
    threads: int = 1
    solver_options: Mapping[str, bool | int | float | str] = field(default_factory=dict)
    ceilings: bool = True
    engine: str = "mip"
    gap: float = 0.0

    def __post_init__(self) -> None:
        registry.require_choice("solver", self.solver, registry.SOLVERS)
        registry.require_choice("settings", self.settings, registry.SETTINGS)
        registry.require_choice("engine", self.engine, registry.ENGINE_CHOICES)
        require_time_limit(self.time_limit)
        if not 0 <= self.gap < 1:
            raise OptionError(f"the gap is a fraction below 1, such as 0.01, not {self.gap}")
        if self.engine != "mip" and self.scope != "full":
            raise OptionError(f"engine {self.engine} has no root node and no relaxation; use mip")
        if self.root_only and self.relax:
            raise OptionError("root-only and relax exclude each other")
        if self.warm_start and self.relax:
            raise OptionError("a relaxation has no use for a warm start")
        if self.cuts and self.cuts.mode == "tree" and self.solver not in registry.TREE_SOLVERS:
            solvers = " or ".join(registry.TREE_SOLVERS)
            raise OptionError(
                f"{self.solver} takes no cuts in its tree; use {solvers}, or mode root"
            )
        if not 0 <= self.seed <= registry.LARGEST_SEED:
            raise OptionError(f"the seed must lie between 0 and {registry.LARGEST_SEED}")
        if self.threads < 1:
            raise OptionError("a solve needs at least one thread")

    @property
    def variant(self) -> str:
        if self.label is not None:
            return self.label
        if self.engine != "mip":
            return self.engine
        parts = [] if self.cuts is None else list(self.cuts.families or ["cuts"])
        return "+".join(parts + ["warm"] * self.warm_start) or "baseline"

    @property
    def may_use_ceilings(self) -> bool:
        """Named families or modes, plain settings and partial solves measure the rows alone."""
        is_auto = self.cuts.leaves_the_choice if self.cuts else self.engine != "mip"
        return self.ceilings and is_auto and self.scope == "full" and self.settings == "default"

    @property
    def plan(self) -> Plan:
        return Plan(
            engine=self.engine,
            cuts=self.cuts,
            warm_start=self.warm_start,
            goes_beyond_rows=self.may_use_ceilings,
        )

    def search_settings(self, *, log: bool = False) -> Settings:
        return Settings(
            time_limit=self.time_limit,
            plain=self.settings == "plain",
            root_only=self.root_only,
            seed=self.seed,
            threads=self.threads,
            native=self.solver_options,
            log=log,
        )

    @property
    def scope(self) -> str:
        return "relax" if self.relax else "root" if self.root_only else "full"
