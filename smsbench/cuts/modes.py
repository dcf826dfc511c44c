"""The cut modes: which rows a model gets, and when."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from smsbench.cuts.auto import add_what_pays
from smsbench.cuts.family import Family, Source, resolve_families, sources_of
from smsbench.cuts.pool import CutPool, FamilyCount
from smsbench.cuts.root import Patience, RootResult, keep_tight_rows, run_root_loop
from smsbench.cuts.separation import TreeSeparator
from smsbench.cuts.static import add_static_rows
from smsbench.mip import Mip
from smsbench.search import Clock
from smsbench.solvers.linear_program import LpSolution
from smsbench.structure import Structure

log = logging.getLogger(__name__)

# A makespan bound can stand still for many rounds and then jump.
_THOROUGH = Patience(rounds=12, share=1e-4)
_SEPARATED_ONLY = ("subset", "triangle", "tighten", "energy", "load", "subtour", "parallel")


@dataclass(frozen=True)
class Strengthened:
    """Without cuts, `mip` is the very model that came in. `exact` unless an inexact cut is in.

    `lp` is the optimum of the root loop's last LP. A `separator` goes on adding to `counts`.
    """

    mip: Mip
    counts: tuple[FamilyCount, ...]
    exact: bool
    lp: LpSolution | None = None
    separator: TreeSeparator | None = None


def add_cuts(
    mip: Mip,
    structure: Structure,
    names: Sequence[str] | None,
    mode: str,
    max_nonzeros: int,
    clock: Clock,
) -> Strengthened:
    """`names` is None for all exact families. Named ones are never dropped for want of a gain."""
    families = resolve_families(names)
    pool = CutPool(mip, families, max_nonzeros, clock)
    sources = sources_of(structure, families)
    if mode == "auto" and names is not None:
        mode = "root" if set(names) & set(_SEPARATED_ONLY) else "static"
    root = None
    if mode == "static":
        add_static_rows(pool, sources)
    elif sources:
        add_static_rows(pool, [source for source in sources if source.family.upfront])
        sources = [source for source in sources if not source.family.upfront]
        is_auto = mode == "auto"
        root = (
            add_what_pays(pool, sources, structure) if is_auto else _add_tight_rows(pool, sources)
        )
    _report_omissions(pool, max_nonzeros, quiet=mode == "auto")
    return Strengthened(
        pool.model(),
        tuple(pool.counts.values()),
        exact=_all_exact(pool, families),
        lp=root.last if root else None,
        separator=TreeSeparator(pool, sources) if mode == "tree" and sources else None,
    )


def _add_tight_rows(pool: CutPool, sources: Sequence[Source]) -> RootResult | None:
    root = run_root_loop(pool, pool.model(), sources, _THOROUGH)
    if root is None:
        log.warning(
            "%s: the LP has no optimum in the time for cuts, so none is separated", pool.mip.name
        )
    else:
        keep_tight_rows(pool, sources, root)
    return root


def _report_omissions(pool: CutPool, max_nonzeros: int, *, quiet: bool) -> None:
    if not pool.left_out:
        return
    out_of_time = pool.clock.is_out
    if out_of_time and quiet:
        return
    limit = (
        "the time for cuts"
        if out_of_time
        else f"the budget of {max_nonzeros:,} nonzeros (--max-nonzeros)"
    )
    log.warning(
        "%s: %s left out the %s least useful cuts", pool.mip.name, limit, f"{pool.left_out:,}"
    )


def _all_exact(pool: CutPool, families: Mapping[str, Family[Any]]) -> bool:
    inexact = [
        name for name, family in families.items() if pool.counts[name].added and not family.exact
    ]
    for name in inexact:
        log.warning(
            "%s: %s cuts can remove the optimum, so no bound is proved", pool.mip.name, name
        )
    return not inexact
