"""A model as a `Mip`, with the way back to its owner's variables."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from smsbench.arrays import Floats
from smsbench.mip import Mip

_SHOWN_VALUES = 6


def _names_only(variable: Any, point: Floats) -> Any:
    raise KeyError(variable)


@dataclass(frozen=True)
class Translation:
    """`value_of(variable, point)` raises `KeyError` for what is no variable of the model."""

    mip: Mip
    value_of: Callable[[Any, Floats], Any] = _names_only


class Values(Mapping[Any, Any]):
    """A solution by name, or by the variables of the library that the model came from.

    A dict, list or array of variables gives a dict, list or array of values. Iteration gives the
    names. Without a solution the mapping is empty. A pickled copy keeps the names only.
    """

    def __init__(self, source: Translation, point: Floats | None) -> None:
        self._names = () if point is None else source.mip.col_names
        self._point = None if point is None else point + 0.0  # no negative zeros
        self._value_of = source.value_of

    @cached_property
    def _by_name(self) -> dict[str, float]:
        values = [] if self._point is None else self._point.tolist()
        return dict(zip(self._names, values, strict=True))

    def __getitem__(self, key: Any) -> Any:
        if self._point is None:
            raise KeyError("there is no solution; see the result's status")
        if isinstance(key, str):
            return self._by_name[key]
        if isinstance(key, dict):
            return {index: self[each] for index, each in key.items()}
        if isinstance(key, list | tuple):
            return [self[each] for each in key]
        if isinstance(key, np.ndarray):
            return np.reshape([self[each] for each in key.flat], key.shape)
        return self._value_of(key, self._point)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._by_name,)

    def __repr__(self) -> str:
        shown = [f"{name!r}: {value:.12g}" for name, value in islice(self.items(), _SHOWN_VALUES)]
        rest = [f"and {len(self) - len(shown)} more"] if len(self) > len(shown) else []
        return f"Values({', '.join(shown + rest)})"
