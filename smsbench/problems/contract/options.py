"""A choice declared once, which becomes a flag, a config key and a keyword argument."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from smsbench import registry
from smsbench.errors import OptionError

Options: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Option:
    """`name` has underscores. A `Path` in a config is relative to the config."""

    name: str
    kind: type[int] | type[float] | type[str] | type[Path]
    help: str
    default: int | float | str | None = None
    choices: tuple[str, ...] = ()
    least: float = -math.inf
    most: float = 1e9

    def convert(self, given: Any) -> Any:
        if self.kind is Path:
            return Path(given)
        if self.kind is str:
            if isinstance(given, Mapping):
                given = ",".join(f"{key}={value}" for key, value in given.items())
            if self.choices:
                registry.require_choice(self.name, str(given), self.choices)
            return str(given)
        try:
            number = float(given)
        except (TypeError, ValueError):
            number = math.nan
        if math.isnan(number) or (self.kind is int and not number.is_integer()):
            wanted = "a whole number" if self.kind is int else "a number"
            raise OptionError(f"{self.name} must be {wanted}, not {given!r}")
        if not self.least <= number <= self.most:
            side = f"at least {self.least:g}" if number < self.least else f"at most {self.most:g}"
            raise OptionError(f"{self.name} must be {side}, not {given}")
        return int(number) if self.kind is int else number


def converted(given: Options, declared: Sequence[Option], owner: str) -> dict[str, Any]:
    """The values that were given, checked and of their declared types."""
    known = {option.name: option for option in declared}
    for name in given:
        if name not in known:
            others = f"; it has {', '.join(known)}" if known else ""
            raise OptionError(f"{owner} has no option {name}{others}")
    return {name: known[name].convert(value) for name, value in given.items() if value is not None}


def with_defaults(given: Options, declared: Sequence[Option]) -> dict[str, Any]:
    return {option.name: given.get(option.name, option.default) for option in declared}
