"""Remove the start times that no better schedule can use, before any LP is built."""

import numpy as np

from smsbench.arrays import Floats
from smsbench.problems.weighted_completion import rules
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.branch_and_cut import paths
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.sequencing.job_set import Outlook

_STEPS_PER_ROUND = 30
_COLUMN_STEPS_PER_ROUND = 20_000_000  # keeps a round short on a long horizon
_PATIENCE = 8  # rounds in which neither the gap nor the columns shrink by the share below
_PROGRESS = 0.03
_FIRST_PACE = 0.1


def fix_by_paths(block: Block, columns: Columns) -> tuple[Columns, Floats]:
    """Raise the bound, try the orders that the paths suggest, and return the columns and prizes."""
    search, jobs = block.search, block.jobs
    prizes, direction, pace = _marginal_costs(block), np.zeros(jobs.count), _FIRST_PACE
    network = network_of(columns)
    mark, stalled, tried = np.array([np.inf, np.inf]), 0, set()
    while stalled < _PATIENCE and not search.is_out_of_time:
        steps = min(_STEPS_PER_ROUND, _COLUMN_STEPS_PER_ROUND // len(columns))
        bound, pace = paths.ascend(
            network, prizes, direction, jobs.processing, pace, search.cost, steps
        )
        through, starts = paths.bounds_through(network, prizes)
        order = jobs.order_of(starts)
        if bound <= block.cutoff and order.tobytes() not in tried:
            tried.add(order.tobytes())
            block.offer_improved(order)
        block.raise_bound(bound)
        search.root_bound = max(search.root_bound or 0.0, min(bound, search.cost))
        kept = through <= block.cutoff
        if not kept.all():
            columns = columns.only(kept)
            network = network_of(columns)
        if len(np.unique(columns.job)) < jobs.count:
            block.settle()
            search.root_bound = search.cost
        if block.is_proved:
            break
        state = np.array([search.cost - search.bound, len(columns)])
        mark, stalled = (
            (state, 0) if (state < (1 - _PROGRESS) * mark).any() else (mark, stalled + 1)
        )
    return columns, prizes


def outlook_of(columns: Columns, prizes: Floats) -> Outlook:
    after = np.full((columns.jobs.count, int(columns.jobs.horizon)), np.inf)
    own = columns.cost - prizes[columns.job]
    after[columns.job, columns.start] = paths.cost_onwards(network_of(columns), prizes) - own
    return Outlook(after[None], prizes, zero=columns.jobs.processing, step=1.0, reach=0.0)


def network_of(columns: Columns) -> paths.Network:
    jobs = columns.jobs
    starts = rules.earliest_starts(jobs, np.argsort(jobs.releases))
    return (
        columns.job,
        columns.start,
        columns.end,
        columns.cost,
        np.argsort(columns.end * jobs.count + columns.job, kind="stable"),
        jobs.releases.astype(np.int64),
        int(columns.lengths.max()),
        int((starts + jobs.processing).max()),
    )


def _marginal_costs(block: Block) -> Floats:
    """About what the best schedule saves without each job: its cost, and the delay it causes."""
    jobs, order = block.jobs, block.best_order()
    starts = rules.earliest_starts(jobs, order)
    prizes, behind = jobs.weights * (starts + jobs.processing), 0.0
    next_start = np.inf
    for j in order[::-1].tolist():
        if starts[j] + jobs.processing[j] < next_start:
            behind = 0.0
        prizes[j] += jobs.processing[j] * behind
        behind, next_start = behind + jobs.weights[j], starts[j]
    return prizes
