"""Records kept as parallel arrays, and sums, least and largest values by group."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse

from smsbench.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Table:
    """Every field has one entry, or one line, per record. `+` appends records."""

    def _parts(self) -> list[Any]:
        return [getattr(self, name) for name in self.__dataclass_fields__]

    def __len__(self) -> int:
        return int(getattr(self, next(iter(self.__dataclass_fields__))).shape[0])

    def __getitem__(self, which: Ints | Bools) -> Self:
        if which.dtype == bool:
            if which.all():
                return self
            which = np.flatnonzero(which)
        return type(self)(*(part[which] for part in self._parts()))

    def __add__(self, other: Self) -> Self:
        if len(other) == 0:
            return self
        return type(self)(
            *(
                sparse.vstack(both, format="csr")
                if sparse.issparse(both[0])
                else np.concatenate(both)
                for both in zip(self._parts(), other._parts(), strict=True)
            )
        )


def entries(matrix: "sparse.csr_array[np.float64]") -> tuple[Ints, Ints, Floats]:
    """The row, the column and the value of each entry."""
    row = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return row, matrix.indices.astype(np.int64), matrix.data


def marked(size: int, *indices: Ints) -> Bools:
    """A mask with the given places set. A place of -1 stands for none."""
    mask = np.zeros(size + 1, dtype=bool)
    for each in indices:
        mask[each] = True
    return mask[:-1]


def at(values: Any, index: Ints, otherwise: float) -> Any:
    """`values[index]`, and `otherwise` where the index is -1."""
    return np.append(values, np.array(otherwise, dtype=values.dtype))[index]


def count_by(group: Ints, size: int) -> Ints:
    return np.bincount(group, minlength=size)


def largest_by(group: Ints, values: Any, size: int, otherwise: float) -> Any:
    largest = np.full(size, otherwise, dtype=values.dtype)
    np.maximum.at(largest, group, values)
    return largest


def least_by(group: Ints, values: Any, size: int, otherwise: float) -> Any:
    return -largest_by(group, -values, size, -otherwise)


def common_by(group: Ints, values: Ints, size: int) -> Ints:
    """The value that all members of a group share; -1 if they differ or there are none."""
    some = np.full(size, -1)
    some[group] = values
    some[group[some[group] != values]] = -1
    return some


def distinct(keys: Ints) -> Ints:
    """`np.unique`, whose hashing is several times slower than a sort on large keys."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=keys[:1] - 1) > 0]


def numbered(*keys: Ints) -> Ints:
    """One number from 0 for each combination of keys. All but the first are in [-1, 2^31)."""
    number = np.unique(keys[0], return_inverse=True)[1]
    for key in keys[1:]:
        if len(key) and key.min() < key.max():
            number = np.unique(number << 32 | key + 1, return_inverse=True)[1]
    return number


def rank_in_group(sorted_groups: Ints) -> Ints:
    return np.arange(len(sorted_groups)) - np.searchsorted(sorted_groups, sorted_groups)


def components(first: Ints, second: Ints, size: int) -> Ints:
    """For each vertex, the number of its connected component under these edges."""
    from scipy.sparse import csgraph

    edges = sparse.csr_array((np.ones(len(first)), (first, second)), shape=(size, size))
    return csgraph.connected_components(edges, directed=False)[1].astype(np.int64)
