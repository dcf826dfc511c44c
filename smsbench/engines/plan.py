"""Which steps a solve is to take."""

from collections.abc import Sequence
from dataclasses import dataclass

from smsbench import registry
from smsbench.errors import OptionError


@dataclass(frozen=True, kw_only=True)
class CutRequest:
    """`families` is None for all exact ones."""

    families: tuple[str, ...] | None = None
    mode: str = "auto"
    profile: str = "default"
    max_nonzeros: int = registry.DEFAULT_MAX_NONZEROS

    def __post_init__(self) -> None:
        if self.families == ():
            raise OptionError(f"name a cut family: {', '.join(registry.CUT_FAMILIES)}")
        for family in self.families or ():
            registry.require_choice("cut family", family, registry.CUT_FAMILIES)
        registry.require_choice("cut mode", self.mode, registry.CUT_MODES)
        registry.require_choice("profile", self.profile, registry.PROFILES)
        if self.max_nonzeros < 0:
            raise OptionError("the budget of nonzeros cannot be negative")

    @property
    def leaves_the_choice(self) -> bool:
        return self.mode == "auto" and self.families is None

    @staticmethod
    def of(
        cuts: Sequence[str] | str | None, mode: str, profile: str, max_nonzeros: int
    ) -> "CutRequest":
        """`cuts` may be one string with commas."""
        if isinstance(cuts, str):
            cuts = [name.strip() for name in cuts.split(",") if name.strip()]
        families = None if cuts is None else tuple(dict.fromkeys(cuts))
        return CutRequest(families=families, mode=mode, profile=profile, max_nonzeros=max_nonzeros)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`cuts` and `warm_start` are for the engine `mip`; without either, it is the baseline.

    `goes_beyond_rows` allows ceilings and other uses of the cuts' bound. Without it, a solve
    measures the added rows alone.
    """

    engine: str = "mip"
    cuts: CutRequest | None = None
    warm_start: bool = False
    goes_beyond_rows: bool = False

    @property
    def is_baseline(self) -> bool:
        return self.engine == "mip" and self.cuts is None and not self.warm_start

    @property
    def profile(self) -> str:
        return self.cuts.profile if self.cuts and self.engine == "mip" else "default"
