"""The big-M model with the cuts that smsbench finds for any model with a machine."""

from smsbench import registry
from smsbench.cuts.modes import add_cuts
from smsbench.mip import Mip
from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.formulations import big_m
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.mip_methods import solve_pairwise
from smsbench.recognition import load_kernels, recognize
from smsbench.search import Clock, Status

_RECOGNITION_SHARE = 0.2
_CUT_SHARE = 0.2

load_kernels()


def solve(instance: Instance, search: Search) -> Status:
    return solve_pairwise(instance, search, "big-m", _strengthened)


def model(instance: Instance) -> Mip:
    return with_cuts(big_m(instance))


def with_cuts(mip: Mip) -> Mip:
    """For a file: the rows that the LP needs."""
    structure, clock = recognize(mip).structure, Clock(registry.DEFAULT_TIME_LIMIT)
    return add_cuts(mip, structure, None, "root", registry.DEFAULT_MAX_NONZEROS, clock).mip


def _strengthened(block: Block) -> Mip:
    search, mip = block.search, big_m(block.jobs)
    with search.timed("recognition"):
        seconds = _RECOGNITION_SHARE * search.seconds_left
        structure = recognize(mip, time_limit=seconds).structure
    with search.timed("cut"):
        mode, clock = "root" if search.relax else "auto", search.clock.share_of_rest(_CUT_SHARE)
        cuts = add_cuts(mip, structure, None, mode, registry.DEFAULT_MAX_NONZEROS, clock)
    for count in cuts.counts:
        search.count_cuts(count.family, count.generated, count.added, count.time_s)
    return cuts.mip
