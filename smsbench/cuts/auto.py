"""Mode `auto`: what the root loop has shown decides which rows the solver gets."""

import logging
from collections.abc import Sequence

import numpy as np

from smsbench.arrays import Floats
from smsbench.cuts.family import Source
from smsbench.cuts.pool import CutPool
from smsbench.cuts.release import Release
from smsbench.cuts.root import Patience, RootResult, keep_tight_rows, run_root_loop
from smsbench.cuts.static import add_static_rows
from smsbench.cuts.subset import Subset
from smsbench.cuts.timeline import Timeline
from smsbench.mip import Mip
from smsbench.recognition import Machine
from smsbench.recognition.costs import estimate_costs
from smsbench.structure.literals import column_of, is_constant

log = logging.getLogger(__name__)

_BRISK = Patience(rounds=5, share=2e-3)
# A larger machine gets only subset rows: those with binaries would slow every LP too much.
_MOST_JOBS_WITH_ORDERS = 60
# Cuts that move the LP bound by less than this share of it only make each LP slower.
_WORTHWHILE_GAIN = 0.01
# Up to about this many nonzeros, more rows for a lone machine cost less than they save.
_LONE_MACHINE_NONZEROS = 30_000


def add_what_pays(pool: CutPool, sources: Sequence[Source]) -> RootResult | None:
    """The tight rows hold the bound at the root. Below it, other release rows start to bind.

    So each kind of timeline that the bound rests on also gets its most useful static rows.
    """
    has_twins = any(_has_equal_binaries(source.line.machine) for source in sources)
    targets = _target_times(pool.mip)
    sources = [s for s in sources if not _waits_for_targets(s.line.machine, targets)]
    model = _without_order_rows(pool.model(), sources)
    sources = [
        s for s in sources if len(s.line) <= _MOST_JOBS_WITH_ORDERS or isinstance(s.family, Subset)
    ]
    root = run_root_loop(pool, model, sources, _BRISK) if sources else None
    if root is None or root.gain <= _WORTHWHILE_GAIN * _size_of_bounds(root, pool.mip.offset):
        # A solver's presolve sees which orders the windows force, but not which binaries are equal.
        if not has_twins:
            pool.discard()
        return root
    keep_tight_rows(pool, sources, root)
    if (jobs := max(len(source.line) for source in sources)) > _MOST_JOBS_WITH_ORDERS:
        log.warning(
            "%s: a machine of %d jobs gets only its most useful subset rows, to save nonzeros; "
            "solve and strengthen fill the budget with --cut-mode static",
            pool.mip.name,
            jobs,
        )
    binding = {_kind(sources[index].line) for index in root.source[abs(root.duals) > 1e-9]}
    chosen = [s for s in sources if isinstance(s.family, Release) and _kind(s.line) in binding]
    per_job = 1
    if len(chosen) == 1:
        per_job = max(1, _LONE_MACHINE_NONZEROS // (2 * len(chosen[0].line) ** 2))
    add_static_rows(pool, chosen, per_job)
    return root


def _target_times(mip: Mip) -> Floats:
    """By column, the time before which it pays for being early; -inf if it never does."""
    costs, targets = estimate_costs(mip), np.full(mip.cols, -np.inf)
    np.maximum.at(targets, costs.column[costs.sign < 0], costs.at[costs.sign < 0])
    return targets


def _waits_for_targets(machine: Machine, targets: Floats) -> bool:
    """Cuts count work from release dates and deadlines. Jobs held at targets are far from both."""
    waits = targets[machine.columns] - machine.offsets > machine.releases + machine.lengths
    return bool(waits.mean() > 0.5)


def _without_order_rows(mip: Mip, sources: Sequence[Source]) -> Mip:
    """A large machine's big-M rows make the LP slow and add next to nothing to its bound."""
    machines = {id(source.line.machine): source.line.machine for source in sources}
    is_order = np.zeros(mip.cols)
    for machine in machines.values():
        if len(machine) > _MOST_JOBS_WITH_ORDERS:
            is_order[column_of(machine.order[~is_constant(machine.order)])] = 1
    return mip.only_rows(np.asarray(abs(mip.matrix) @ is_order) == 0) if is_order.any() else mip


def _size_of_bounds(root: RootResult, constant: float) -> float:
    """Without the model's constant, which says nothing of the gap."""
    return max(abs(root.first.value - constant), abs(root.last.value - constant), 1e-3)


def _has_equal_binaries(machine: Machine) -> bool:
    return bool((~is_constant(machine.equal_literals)).all(axis=1).any())


def _kind(line: Timeline) -> tuple[int, int | None]:
    return line.direction, line.anchor
