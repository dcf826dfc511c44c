"""The methods that hand one formulation to a solver."""

from collections.abc import Callable
from functools import partial

from smsbench.arrays import Floats
from smsbench.mip import Mip
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.mip_method import solve_mip
from smsbench.problems.weighted_completion import formulations, limits
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.decomposition import Decomposition
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.solvers import Status


def solve_big_m(instance: Instance, search: Search) -> Status:
    return solve_pairwise(instance, search, "big-m", lambda block: formulations.big_m(block.jobs))


def solve_linear_ordering(instance: Instance, search: Search) -> Status:
    return solve_pairwise(
        instance, search, "linear-ordering", lambda block: formulations.linear_ordering(block.jobs)
    )


def solve_pairwise(
    instance: Instance, search: Search, name: str, build: Callable[[Block], Mip]
) -> Status:
    """For a model with a start time per job, then a binary per pair."""

    def solve_block(block: Block) -> Status:
        encode = partial(formulations.pairwise_point, block.jobs)
        return _solve(block, build(block), encode, lambda point: point[: block.jobs.count])

    return _split(instance, search, name).solve(solve_block)


def solve_positional(instance: Instance, search: Search) -> Status:
    def solve_block(block: Block) -> Status:
        jobs = block.jobs
        encode = partial(formulations.positional_point, jobs)
        return _solve(block, formulations.positional(jobs), encode, lambda x: x[: jobs.count])

    return _split(instance, search, "positional").solve(solve_block)


def solve_time_indexed(instance: Instance, search: Search) -> Status:
    def solve_block(block: Block) -> Status:
        columns = Columns.of(block.jobs)
        return _solve(block, columns.model(), columns.point_of, columns.mean_starts)

    whole = Decomposition(instance, search)
    for block in whole.blocks:
        limits.require_full_model(block.units)
    return whole.solve(solve_block)


def _split(instance: Instance, search: Search, model: str) -> Decomposition:
    whole = Decomposition(instance, search)
    for block in whole.blocks:
        limits.require_few_jobs(model, block.jobs.count)
    return whole


def _solve(
    block: Block,
    mip: Mip,
    point_of: Callable[[Floats], Floats],
    starts_of: Callable[[Floats], Floats],
) -> Status:
    def decode(point: Floats) -> Schedule:
        return block.schedule_of(block.jobs.order_of(starts_of(point)))

    search, start = block.search, None
    if search.best is not None and search.uses("local-search"):
        start = point_of(search.best.starts)
    return solve_mip(search, mip, decode, start)
