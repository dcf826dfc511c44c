"""Three ways to write that the tasks of a machine run one at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from smsbench.arrays import Bools, Floats, Ints
from smsbench.errors import OptionError
from smsbench.mip import MipBuilder

Terms: TypeAlias = list[tuple[ArrayLike, ArrayLike]]

MOST_ROWS = 10_000_000
_ROWS_PER_PAIR = {"big-m": 2, "hull": 13, "successor": 2}


@dataclass(frozen=True)
class Style:
    """The ways in which modellers write the same problem. `binaries` is for the form big-m."""

    variables: Literal["start", "completion"] = "start"
    binaries: Literal[1, 2] = 1
    form: Literal["big-m", "hull", "successor"] = "big-m"

    def __post_init__(self) -> None:
        if self.variables not in ("start", "completion") or self.binaries not in (1, 2):
            raise OptionError("variables are start or completion, and a pair has 1 or 2 binaries")
        if self.form not in _ROWS_PER_PAIR:
            raise OptionError(f"unknown form {self.form!r}; choose from big-m, hull, successor")

    def require_size(self, tasks: int, machines: int = 1) -> None:
        """Refuse, before any memory is taken, so many machines with so many tasks each."""
        rows_per_pair = _ROWS_PER_PAIR[self.form] + self.binaries - 1
        rows = machines * (tasks + rows_per_pair * tasks * (tasks - 1) // 2)
        if rows > MOST_ROWS:
            raise OptionError(
                f"the model would have about {rows:,} rows, and the limit is {MOST_ROWS:,}; "
                "take fewer jobs or machines"
            )


@dataclass(frozen=True)
class MachineColumns:
    """Task j follows task i if its time column exceeds i's by `gaps[i, j]` or more.

    `lower` and `upper` bound the time columns. `ordered` marks the pairs (i, j) that other rows
    already put in that order. `present` holds the binaries that put the tasks on this machine,
    if they have a choice. `suffix` ends every name, where tasks lie on several machines.
    """

    labels: Sequence[str]
    times: Ints
    lower: Floats
    upper: Floats
    gaps: Floats
    ordered: Bools
    present: Ints | None = None
    suffix: str = ""

    def open_pairs(self) -> tuple[Ints, Ints]:
        i, j = np.nonzero(np.triu(~(self.ordered | self.ordered.T), 1))
        return i, j

    def names(self, prefix: str, *tasks: Ints) -> list[str]:
        groups = zip(
            *([self.labels[task] for task in each.tolist()] for each in tasks), strict=True
        )
        return ["_".join((prefix, *group)) + self.suffix for group in groups]


def keep_apart(
    builder: MipBuilder, style: Style, machine: MachineColumns, binaries: Ints | None = None
) -> Ints:
    """Add the rows and return the binaries, which a machine with the same order may reuse."""
    if style.form == "successor":
        return _successor(builder, machine, binaries)
    if style.form == "hull":
        return _hull(builder, machine, binaries)
    i, j = machine.open_pairs()
    if binaries is None:
        binaries = _pair_binaries(builder, machine, style.binaries)
    both = [] if machine.present is None else [machine.present[i], machine.present[j]]
    _add_switched(builder, machine, i, j, [binaries[0], *both])
    if style.binaries == 2:
        _add_switched(builder, machine, j, i, [binaries[1], *both])
    else:
        _add_switched(builder, machine, j, i, both, off=[binaries[0]])
    return binaries


def _add_binaries(builder: MipBuilder, names: list[str]) -> Ints:
    return builder.add_columns(names, upper=1, integer=True)


def _pair_binaries(builder: MipBuilder, machine: MachineColumns, count: int) -> Ints:
    """Per open pair: i is first; j is first; they are not both here. Several sum to 1."""
    i, j = machine.open_pairs()
    meanings = [("y", i, j), ("y", j, i), ("apart", i, j)][:count]
    binaries = [_add_binaries(builder, machine.names(*meaning)) for meaning in meanings]
    if count > 1:
        terms = [(1, columns) for columns in binaries]
        builder.add_rows(machine.names("either", i, j), terms, lower=1, upper=1)
    return np.array(binaries)


def _add_switched(
    builder: MipBuilder,
    machine: MachineColumns,
    i: Ints,
    j: Ints,
    on: Sequence[Ints],
    off: Sequence[Ints] = (),
) -> None:
    """j follows i if all of `on` are 1 and all of `off` are 0. M is what the bounds need."""
    gap = machine.gaps[i, j]
    big_m = np.maximum(gap + machine.upper[i] - machine.lower[j], 1.0)
    terms: Terms = [(1, machine.times[j]), (-1, machine.times[i])]
    terms += [(-big_m, columns) for columns in on] + [(big_m, columns) for columns in off]
    builder.add_rows(machine.names("before", i, j), terms, lower=gap - big_m * len(on))


def _hull(builder: MipBuilder, machine: MachineColumns, binaries: Ints | None) -> Ints:
    """Each time is a sum of copies, one per case of the pair; a copy is 0 unless its case holds."""
    i, j = machine.open_pairs()
    if binaries is None:
        binaries = _pair_binaries(builder, machine, 2 if machine.present is None else 3)
    if machine.present is not None:
        both: Terms = [(1, machine.present[i]), (1, machine.present[j]), (1, binaries[2])]
        builder.add_rows(machine.names("both", i, j), both, upper=2)
    of_i, of_j = (
        _copies(builder, machine, i, j, binaries),
        _copies(builder, machine, j, i, binaries),
    )
    for case, (a, b, of_a, of_b) in enumerate([(i, j, of_i, of_j), (j, i, of_j, of_i)]):
        terms: Terms = [(1, of_b[case]), (-1, of_a[case]), (-machine.gaps[a, b], binaries[case])]
        builder.add_rows(machine.names("before", a, b), terms, lower=0)
    return binaries


def _copies(
    builder: MipBuilder, machine: MachineColumns, own: Ints, other: Ints, cases: Ints
) -> Ints:
    copies = []
    for letter, binary in zip("uvw", cases, strict=False):
        copy = builder.add_columns(machine.names(letter, own, other), upper=machine.upper[own])
        least, most = (machine.names(f"{letter}_{side}", own, other) for side in ("least", "most"))
        builder.add_rows(least, [(1, copy), (-machine.lower[own], binary)], lower=0)
        builder.add_rows(most, [(1, copy), (-machine.upper[own], binary)], upper=0)
        copies.append(copy)
    terms: Terms = [(-1, machine.times[own]), *((1, copy) for copy in copies)]
    builder.add_rows(machine.names("split", own, other), terms, lower=0, upper=0)
    return np.array(copies)


def _successor(builder: MipBuilder, machine: MachineColumns, binaries: Ints | None) -> Ints:
    """A binary says that j comes right after i. The arcs form one path, as times forbid cycles."""
    _require_neighbours_suffice(machine)
    if binaries is None:
        binaries = _add_path(builder, machine)
    i, j = np.nonzero(~np.eye(len(machine.times), dtype=bool))
    _add_switched(builder, machine, i, j, [binaries[i, j]])
    return binaries


def _add_path(builder: MipBuilder, machine: MachineColumns) -> Ints:
    tasks = np.arange(len(machine.times))
    is_arc = ~np.eye(len(tasks), dtype=bool)
    arcs = np.zeros(is_arc.shape, dtype=np.int64)
    arcs[is_arc] = _add_binaries(builder, machine.names("x", *np.nonzero(is_arc)))
    first, last = (_add_binaries(builder, machine.names(end, tasks)) for end in ("first", "last"))
    degree = float(machine.present is None)
    for name, end, neighbours in (("into", first, arcs), ("out_of", last, arcs.T)):
        terms: Terms = [(1, end), *zip(is_arc, neighbours, strict=True)]
        terms += [] if machine.present is None else [(-1, machine.present)]
        builder.add_rows(machine.names(name, tasks), terms, lower=degree, upper=degree)
    one_path = [(1, column) for column in first]
    builder.add_rows(machine.names("path", tasks[:1]), one_path, lower=degree or -np.inf, upper=1)
    return arcs


def _require_neighbours_suffice(machine: MachineColumns) -> None:
    """Rows between neighbours must imply those between all pairs, and forbid cycles."""
    gaps = machine.gaps.copy()
    np.fill_diagonal(gaps, 0)
    if np.triu(gaps + gaps.T <= 0, 1).any():
        raise OptionError("the successor form cannot order two tasks of length 0 on one machine")
    for middle, label in enumerate(machine.labels):
        if (gaps[:, middle, None] + gaps[middle] < gaps - 1e-9).any():
            raise OptionError(
                f"the successor form would be another problem: putting {label} between two "
                "others takes less time than the setup between them"
            )
