"""A search over the beginnings of a schedule. It needs no LP and no grid of times.

Of the optimal orders, take the one that comes first in a dictionary, with the jobs numbered in
Smith's order. No rule in `sequencing` or `branch_and_cut.paths` drops that one.
"""

import math

from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.decomposition import Decomposition
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.search import Search, Status
from smsbench.sequencing.job_set import NO_OUTLOOK, Outlook, weighted_jobs
from smsbench.sequencing.sweep import Sweep, load_sweep, widths

_MOST_BYTES = 1.5e9

load_sweep()


def solve(instance: Instance, search: Search) -> Status:
    return Decomposition(instance, search).solve(search_prefixes)


def search_prefixes(
    block: Block, outlook: Outlook = NO_OUTLOOK, most_nodes: float = math.inf
) -> Status:
    search, last_node = block.search, block.search.nodes + most_nodes
    jobs = weighted_jobs(block.jobs.processing, block.jobs.weights, block.jobs.releases)
    if search.root_bound is None:
        search.root_bound = search.bound
    for width in widths(jobs, _MOST_BYTES):
        sweep = Sweep(jobs, outlook, width, block.cutoff)
        has_ended = sweep.run(search.clock, last_node - search.nodes)
        search.nodes += sweep.nodes
        if (found := next(sweep.solutions(), None)) is not None:
            block.offer(found.orders[0])
            block.offer_improved(found.orders[0])
        if sweep.bound > block.cutoff:
            block.settle()
            return Status.OPTIMAL
        block.raise_bound(sweep.bound)
        if not has_ended:
            return Status.TIME_LIMIT if search.is_out_of_time else Status.NODE_LIMIT
    return Status.MEMORY_LIMIT
