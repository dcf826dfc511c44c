"""The exact search without an LP: local search, fixing at the root, and a tree on the rest."""

import math
from itertools import count

import numpy as np

from smsbench.problems.common_due_date import convex
from smsbench.problems.common_due_date.core import Core
from smsbench.problems.common_due_date.costs import all_jobs, cutoff
from smsbench.problems.common_due_date.dominance import CONFLICT
from smsbench.problems.common_due_date.instance import Instance
from smsbench.problems.common_due_date.partition import best_at_equal_rates
from smsbench.problems.common_due_date.sweep import sweep
from smsbench.problems.common_due_date.tree import Pruning, Tree, tighten
from smsbench.problems.contract import Search
from smsbench.solvers import Status

# Work is counted in pairs of jobs, so that the search takes the same course on every machine.
_WORK_PER_SLICE = 1_000_000
_SLICES_BEFORE_SWEEP = 10
# The narrow sweep is quick, and its partition prunes the wide one.
_SWEEP_WIDTHS = (200, 200_000)
_MOST_SWEEP_STATES = 50_000_000
_RELAXATION_PRECISION = 1e-6
_MANY_JOBS = 300
_SLOW_THINNING = 0.9  # the share of jobs that a round leaves


def solve(instance: Instance, search: Search) -> Status:
    core = Core.of(instance, search)
    if search.relax:
        search.reach_stage("convex", core.search_locally(precision=_RELAXATION_PRECISION))
        return Status.TIME_LIMIT if search.is_out_of_time else Status.OPTIMAL
    rules = Pruning(*(search.uses(part) for part in Pruning._fields))
    is_proved = (search.uses("equal-rates") and _solve_equal_rates(core)) or _root(core, rules)
    search.nodes = 1
    search.root_bound = search.cost if is_proved else search.bound
    if is_proved or _branch(core, rules):
        search.raise_bound(search.cost)
        return Status.OPTIMAL
    return Status.TIME_LIMIT


def _solve_equal_rates(core: Core) -> bool:
    """True if all jobs have the same two rates, for which a formula gives the optimum."""
    jobs = core.jobs
    if not len(jobs.p) or np.ptp(jobs.a) or np.ptp(jobs.b):
        return False
    core.offer(best_at_equal_rates(jobs.p, jobs.a[0], jobs.b[0]))
    return True


def _thin_out(core: Core) -> None:
    """Decide most of very many jobs in linear time, before any step that takes quadratic time."""
    while (before := len(core.places)) > _MANY_JOBS and not core.must_stop():
        tangent, sides = convex.approach(core.jobs, core.point), core.all_free()
        core.offer(np.rint(core.point))
        core.raise_bound(tangent.bound)
        convex.fix_by_slope(sides, tangent, cutoff(core.jobs, core.best_cost))
        core.decide(sides)
        if len(core.places) > _SLOW_THINNING * before:
            break


def _root(core: Core, rules: Pruning) -> bool:
    """Drop the jobs that the rules decide at the root. True if no better partition is left."""
    if rules.bound:
        _thin_out(core)
    core.raise_bound(core.search_locally(with_bound=rules.bound))
    while len(core.places) and not core.must_stop():
        sides = core.all_free()
        decided, bound = tighten(core.jobs, rules, sides, core.point, core.best_cost)
        core.raise_bound(bound)
        if decided == CONFLICT:
            return True
        if not decided:
            break
        core.decide(sides)
    core.offer(np.rint(core.point))
    return not len(core.places)


def _branch(core: Core, rules: Pruning) -> bool:
    """True if the search came to its end in time."""
    search, tree = core.search, Tree(core.jobs, rules, core.point, core.best_cost)
    steps = math.ceil(_WORK_PER_SLICE / (len(core.places) + 10) ** 2)
    for slices in count():
        if tree.is_exhausted or core.must_stop():
            break
        if slices == _SLICES_BEFORE_SWEEP and search.uses("sweep"):
            if _sweep(core):
                return True
            tree.best_cost = core.best_cost
        tree.advance(steps)
        if tree.best_cost < core.best_cost:
            core.offer(tree.best)
        search.nodes = tree.nodes
        core.raise_bound(tree.bound)
    return tree.is_exhausted


def _sweep(core: Core) -> bool:
    """True if the best partition is now proved optimal."""
    for width in _SWEEP_WIDTHS:
        room = min(width, _MOST_SWEEP_STATES // len(core.places))
        swept = sweep(core.jobs, core.point, core.best_cost, room, core.must_stop)
        if swept.best is not None:
            core.offer_improved(swept.best)
        if swept.is_complete:
            core.search.remarks.append(f"The sweep finished the proof, in {swept.states} states.")
            return True
    return False


def _load_compiled_code() -> None:
    jobs, rules = all_jobs(Instance.of(np.ones((3, 2)))), Pruning(True, True, True, True)
    tighten(jobs, rules, np.zeros(2, dtype=np.int8), np.zeros(2), 1.0)
    Tree(jobs, rules, np.zeros(2), 1.0).advance(1)
    convex.fix_by_slope(np.zeros(2, dtype=np.int8), convex.approach(jobs, np.zeros(2)), 1.0)


_load_compiled_code()
