"""Finish on a time-indexed MIP that has only the end times left in the network."""

import numpy as np
from scipy import sparse

from smsbench.mip import Mip
from smsbench.problems.parallel_tardiness.cuts import projected
from smsbench.problems.parallel_tardiness.grid import Goal
from smsbench.problems.parallel_tardiness.network import ArcNetwork
from smsbench.problems.parallel_tardiness.time_indexed import TimeIndexed
from smsbench.solvers import SolverOptions, Status, get_solver
from smsbench.solvers.linear_program import LinearProgram

_SOLVER_NOISE = 0.01  # in scaled costs
_PATIENCE, _LEAST_GAIN = 5, 0.01  # that many rounds must close this share of the gap


def finish_on_mip(goal: Goal, network: ArcNetwork) -> Status:
    """The model holds every plan that beats the incumbent, so its being infeasible is a proof."""
    grid, search = goal.grid, goal.search
    allowed = np.zeros(goal.costs.shape, dtype=bool)
    allowed[network.job, network.start + grid.p[network.job]] = True
    if not allowed[:-1].any(axis=1).all():
        goal.report(np.inf)
        return Status.OPTIMAL
    model = TimeIndexed(grid, search.options["model"], allowed[:-1])
    mip = model.build(goal.costs)
    if search.uses("projected"):
        with search.timed("cut"):
            mip = _with_projected_cuts(goal, network, model, mip)
    limit = goal.cutoff + 2 * _SOLVER_NOISE
    assert search.solver is not None
    options = SolverOptions.within(search.clock, search.asked, cutoff=limit)
    outcome = get_solver(search.solver).solve(mip, options)
    search.nodes += outcome.nodes
    search.lp_iterations += outcome.lp_iterations
    if outcome.point is not None:
        goal.incumbent.offer(grid.jobs.list_plan(model.starts(outcome.point)))
    if outcome.status is Status.INFEASIBLE:
        goal.report(limit - _SOLVER_NOISE)
        return Status.OPTIMAL
    if outcome.dual_bound is not None:
        goal.report(min(outcome.dual_bound, limit) - _SOLVER_NOISE)
    return outcome.status


def _with_projected_cuts(goal: Goal, network: ArcNetwork, model: TimeIndexed, mip: Mip) -> Mip:
    """Rounds on the LP until they tail off; the MIP gets the cuts that bind at the end."""
    grid, search, began = goal.grid, goal.search, goal.search.seconds
    column = np.full(goal.costs.shape, -1)
    column[model.job, model.end] = np.arange(len(model.job))
    of_node = column[network.job, network.start + grid.p[network.job]]
    before, after = of_node[network.tail], of_node[network.heads()]
    joins_jobs = (before >= 0) & (after >= 0)
    arcs = before[joins_jobs], after[joins_jobs]

    lp, cuts = LinearProgram(mip), sparse.csr_array((0, mip.cols))
    binding = cuts
    values: list[float] = []
    while (solution := lp.solve(search.seconds_left)) is not None:
        binding = cuts[np.flatnonzero(np.asarray(cuts @ solution.point) < 1e-6)]
        values.append(solution.value)
        gap = goal.cutoff - solution.value
        stalls = len(values) > _PATIENCE and values[-1] - values[-1 - _PATIENCE] < _LEAST_GAIN * gap
        doubles_model = binding.nnz > mip.nonzeros
        if gap < 0 or stalls or doubles_model:
            break
        y = model.y(solution.point)
        new = projected.separate(y, *arcs, model.end - grid.p[model.job]) @ model.to_y
        if new.shape[0] == 0:
            break
        lp.add_rows(new, np.zeros(new.shape[0]))
        cuts = sparse.vstack([cuts, new], format="csr")
    else:
        binding = cuts  # together they may be what makes the LP infeasible
    count = binding.shape[0]
    search.count_cuts("projected", cuts.shape[0], count, search.seconds - began)
    names = [f"projected_{k}" for k in range(count)]
    return mip.with_rows(binding, np.zeros(count), np.full(count, np.inf), names)
