"""The building blocks of the config's schema, and its complaints as one line."""

import difflib
import math
from collections.abc import Collection
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationError,
    model_validator,
)

from smsbench import registry

T = TypeVar("T")


class Section(BaseModel):
    """A mapping with known keys. Left empty, it has its defaults."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, given: Any) -> Any:
        if given is None:
            return {}
        if not isinstance(given, dict):
            raise ValueError(f"expected keys such as {', '.join(list(cls.model_fields)[:3])}")
        for key in given:
            if key not in cls.model_fields:
                close = difflib.get_close_matches(key, cls.model_fields, n=1)
                keys = ", ".join(cls.model_fields)
                advice = f"did you mean {close[0]}?" if close else f"choose from {keys}"
                raise ValueError(f"unknown key {key!r}; {advice}")
        return given


def one_of(kind: str, choices: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        registry.require_choice(kind, name, choices)
        return name

    return AfterValidator(check)


def _listed(given: Any) -> Any:
    if given is None or given == []:
        raise ValueError("needs at least one entry")
    return given if isinstance(given, list | tuple) else [given]


def _option_value(given: Any) -> Any:
    """Solvers are particular about types, so true, 3 and 1e-4 are not left as text."""
    if not isinstance(given, str):
        raise ValueError("expected a number, a word, true or false")
    if given.lower() in ("true", "false"):
        return given.lower() == "true"
    with suppress(ValueError):
        return int(given)
    with suppress(ValueError):
        return float(_spelled_infinity(given))
    return given


def _spelled_infinity(given: Any) -> Any:
    return math.inf if str(given).lower() == ".inf" else given


# A list without repeats; a single entry needs no brackets.
Several = Annotated[
    tuple[T, ...],
    BeforeValidator(_listed),
    AfterValidator(lambda entries: tuple(dict.fromkeys(entries))),
]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_spelled_infinity)]
Count = Annotated[int, Field(ge=1)]
Text = Annotated[str, Field(min_length=1)]
Entries = Annotated[
    tuple[
        Annotated[
            Annotated[Text, Tag("[key]")] | Annotated[dict[str, Several[Text]], Tag("[keys]")],
            Discriminator(lambda entry: "[keys]" if isinstance(entry, dict) else "[key]"),
        ],
        ...,
    ],
    BeforeValidator(_listed),
]
OptionValue = Annotated[bool | int | float | str, BeforeValidator(_option_value)]


def first_complaint(error: ValidationError) -> str:
    """The place as dotted keys, and what is wrong there."""
    details = error.errors()[0]
    keys = (key for key in details["loc"] if isinstance(key, str))
    place = ".".join(key for key in keys if key not in ("[key]", "[keys]"))
    if details["type"] == "value_error":
        text = str(details["ctx"]["error"])
    elif details["type"] == "missing":
        text = "this key is required"
    else:
        wanted = details["msg"].split(", unable to")[0].replace("Input should", "should")
        given = "nothing" if details["input"] is None else repr(details["input"])[:60]
        text = f"{wanted[0].lower()}{wanted[1:]}, not {given}"
    return f"{place}: {text}" if place else text
