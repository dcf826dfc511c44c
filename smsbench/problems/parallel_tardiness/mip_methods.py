"""The methods that hand a whole time-indexed model to a solver."""

from functools import partial

from smsbench.arrays import Floats
from smsbench.errors import UnfitMethodError
from smsbench.mip import Mip
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.mip_method import solve_mip
from smsbench.problems.parallel_tardiness.grid import Grid
from smsbench.problems.parallel_tardiness.instance import Instance
from smsbench.problems.parallel_tardiness.jobs import Incumbent, Jobs
from smsbench.problems.parallel_tardiness.time_indexed import TimeIndexed
from smsbench.solvers import Status

_LEAST_COST, _LARGEST_COST = 1e-4, 1e10


def _model(name: str, instance: Instance) -> Mip:
    jobs = Jobs.of(instance)
    if jobs.n == 0:
        raise UnfitMethodError("no job has both a length and a weight, so the model is empty")
    grid = Grid.of(jobs)
    return TimeIndexed(grid, name).build(grid.costs(), jobs.unavoidable)


def _solve(name: str, instance: Instance, search: Search) -> Status:
    jobs = Jobs.of(instance)
    # The list schedule answers a short time limit. The solver is a baseline and does not get it.
    if Incumbent(jobs, search).is_trivially_best:
        search.reach_stage("LP", search.cost)
        return Status.OPTIMAL
    grid = Grid.of(jobs)
    model, costs = TimeIndexed(grid, name), grid.costs()
    least, most = jobs.w[:-1].min() * float(grid.unit), costs.max()
    if least < _LEAST_COST or most > _LARGEST_COST:
        raise UnfitMethodError(
            f"the costs range from {least:.3g} a period to {most:.3g} a job, and a MIP solver's "
            f"proof is reliable from {_LEAST_COST:g} to {_LARGEST_COST:g}; rescale the weights, "
            "or use --method branch-cut-price"
        )

    def decode(point: Floats) -> Schedule:
        return jobs.schedule(jobs.list_plan(model.starts(point)))

    return solve_mip(search, model.build(costs, jobs.unavoidable), decode)


model_ry, solve_ry = partial(_model, "ry"), partial(_solve, "ry")
model_rz, solve_rz = partial(_model, "rz"), partial(_solve, "rz")
model_fy, solve_fy = partial(_model, "fy"), partial(_solve, "fy")
model_fz, solve_fz = partial(_model, "fz"), partial(_solve, "fz")
