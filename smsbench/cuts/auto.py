"""Mode `auto`: what the root loop has shown decides which rows the solver gets."""

import logging
from collections.abc import Sequence

import numpy as np

from smsbench.arrays import Floats
from smsbench.cuts.family import OnSureJobs, Source
from smsbench.cuts.pool import CutPool
from smsbench.cuts.release import Release
from smsbench.cuts.root import Patience, RootResult, keep_tight_rows, run_root_loop
from smsbench.cuts.static import add_static_rows
from smsbench.cuts.subset import Subset
from smsbench.cuts.timeline import Timeline
from smsbench.mip import Mip
from smsbench.search.tolerance import varying_part
from smsbench.structure import Machine, Structure
from smsbench.structure.literals import column_of, is_constant

log = logging.getLogger(__name__)

_BRISK = Patience(rounds=5, share=2e-3)
# A larger machine gets only subset rows: those with binaries would slow every LP too much.
_MOST_JOBS_WITH_ORDERS = 60
# Cuts that move the LP bound by less than this share of it only make each LP slower.
_WORTHWHILE_GAIN = 0.01
# Up to about this many nonzeros, more rows for a lone machine cost less than they save.
_LONE_MACHINE_NONZEROS = 30_000


def add_what_pays(
    pool: CutPool, sources: Sequence[Source], structure: Structure
) -> RootResult | None:
    """The tight rows hold the bound at the root. Below it, other release rows start to bind.

    So each kind of timeline that the bound rests on also gets its most useful static rows.
    """
    ordered = [source.view.machine for source in sources if isinstance(source.family, Release)]
    has_twins = any(map(_has_equal_binaries, structure.machines))
    targets = _target_times(structure)
    sources = [s for s in sources if not _waits_for_targets(s, targets)]
    model = _without_order_rows(pool.model(), structure)
    sources = [s for s in sources if not _is_too_large(s)]
    root = run_root_loop(pool, model, sources, _BRISK) if sources else None
    if root is None or root.gain <= _WORTHWHILE_GAIN * _size_of_bounds(root, pool.origin):
        # A solver's presolve sees which orders the windows force, but not which binaries are equal.
        if not has_twins:
            pool.discard()
        return root
    keep_tight_rows(pool, sources, root)
    if (jobs := max(map(len, ordered), default=0)) > _MOST_JOBS_WITH_ORDERS:
        log.warning(
            "%s: a machine of %d jobs gets only its most useful subset rows, to save nonzeros; "
            "solve and strengthen fill the budget with --cut-mode static",
            pool.mip.name,
            jobs,
        )
    holding = (sources[index] for index in root.source[abs(root.duals) > 1e-9])
    binding = {_kind(s.view) for s in holding if isinstance(s.family, OnSureJobs)}
    chosen = [s for s in sources if isinstance(s.family, Release) and _kind(s.view) in binding]
    per_job = 1
    if len(chosen) == 1:
        per_job = max(1, _LONE_MACHINE_NONZEROS // (2 * len(chosen[0].view) ** 2))
    add_static_rows(pool, chosen, per_job)
    return root


def _is_too_large(source: Source) -> bool:
    has_orders = isinstance(source.family, OnSureJobs) and not isinstance(source.family, Subset)
    return has_orders and len(source.view) > _MOST_JOBS_WITH_ORDERS


def _target_times(structure: Structure) -> Floats:
    """By column, the time before which it pays for being early; -inf if it never does."""
    hinges, targets = structure.costs.hinges, np.full(len(structure.lower), -np.inf)
    np.maximum.at(targets, hinges.column[hinges.sign < 0], hinges.at[hinges.sign < 0])
    return targets


def _waits_for_targets(source: Source, targets: Floats) -> bool:
    """Cuts count work from release dates and deadlines. Jobs held at targets are far from both."""
    if not isinstance(source.family, OnSureJobs):
        return False
    machine = source.view.machine
    waits = targets[machine.columns] - machine.offsets > machine.releases + machine.lengths
    return bool(waits.mean() > 0.5)


def _without_order_rows(mip: Mip, structure: Structure) -> Mip:
    """A large machine's big-M rows make the LP slow and add next to nothing to its bound."""
    is_order = np.zeros(mip.cols)
    for machine in structure.machines:
        if len(machine) > _MOST_JOBS_WITH_ORDERS:
            is_order[column_of(machine.order[~is_constant(machine.order)])] = 1
    return mip.only_rows(np.asarray(abs(mip.matrix) @ is_order) == 0) if is_order.any() else mip


def _size_of_bounds(root: RootResult, origin: float) -> float:
    return max(*(varying_part(lp.value, origin) for lp in (root.first, root.last)), 1e-3)


def _has_equal_binaries(machine: Machine) -> bool:
    return bool((~is_constant(machine.equal_literals)).all(axis=1).any())


def _kind(line: Timeline) -> tuple[int, int | None]:
    return line.direction, line.anchor
