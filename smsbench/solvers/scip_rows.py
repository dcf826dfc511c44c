"""A cut as a row of SCIP's LP."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def cut_row(
    separator: Any,
    name: str,
    terms: Iterable[tuple[Any, float]],
    *,
    lower: float | None = None,
    upper: float | None = None,
) -> Iterator[Any]:
    """A row that holds in the whole tree, from pairs of a transformed variable and its factor."""
    model = separator.model
    row = model.createEmptyRowSepa(separator, name, lhs=lower, rhs=upper, local=False)
    try:
        model.cacheRowExtensions(row)
        for variable, factor in terms:
            model.addVarToRow(row, variable, factor)
        model.flushRowExtensions(row)
        yield row
    finally:
        model.releaseRow(row)
