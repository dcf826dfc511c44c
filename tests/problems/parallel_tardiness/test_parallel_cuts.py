"""Cuts, pricing and fixing against all schedules of small instances."""

import itertools
from functools import cache

import numpy as np
import pytest
from scipy.optimize import linprog

from smsbench.problems.parallel_tardiness.cuts import projected
from smsbench.problems.parallel_tardiness.cuts.capacity import capacity_cuts
from smsbench.problems.parallel_tardiness.cuts.overload import overload_cuts
from smsbench.problems.parallel_tardiness.cuts.rounds import FAMILIES
from smsbench.problems.parallel_tardiness.cuts.table import Cuts
from smsbench.problems.parallel_tardiness.network import ArcNetwork, Arcs
from smsbench.problems.parallel_tardiness.point import Point
from smsbench.problems.parallel_tardiness.pricing import Pricing
from smsbench.problems.parallel_tardiness.relaxation import Relaxation
from tests.problems.parallel_tardiness.parallel_cases import (
    SEVEN_A,
    SEVEN_B,
    all_schedules,
    goal_of,
    optimum,
    random_instance,
)

CASES = [(seed, 5 + seed % 2, 1 + seed // 2) for seed in range(8)]


@cache
def enumerated(case):
    """The goal, the arcs of all schedules, the schedule of each arc, and the schedules' costs."""
    goal = goal_of(random_instance(*case))
    grid = goal.grid
    paths = [path for schedule in all_schedules(grid) for path in schedule]
    arcs, path = Arcs.along(paths, grid.p)
    costs = goal.costs[arcs.after, arcs.time + grid.p[arcs.after]]
    return goal, arcs, path // grid.m, np.bincount(path // grid.m, costs)


def least_slack(cuts, case):
    _, arcs, owner, costs = enumerated(case)
    return (cuts.sums(arcs, owner, len(costs)) - cuts.sides[:, None]).min()


def all_sets(grid):
    return np.array([[*bits, 0] for bits in itertools.product((0, 1), repeat=grid.n)], bool)[1:]


def all_overload_cuts(grid):
    sets = all_sets(grid)
    rows, t = np.nonzero(np.arange(grid.horizon) < (sets @ grid.p)[:, None] / grid.m)
    return overload_cuts(grid, sets[rows], t + 1)


def all_capacity_cuts(grid, largest):
    sets = all_sets(grid)
    a, b = np.array(list(itertools.combinations(range(1, largest + 1), 2))).T
    return capacity_cuts(grid, sets.repeat(len(a), 0), np.tile(a, len(sets)), np.tile(b, len(sets)))


def random_point(grid, rng):
    """A mix of walks that repeat jobs, as columns do."""
    paths = []
    for _ in range(3):
        walk = np.cumsum(rng.integers(1, 3, grid.horizon)) % 3 + rng.integers(grid.n - 2)
        paths.append(np.append(walk[np.cumsum(grid.p[walk]) <= grid.horizon], grid.n))
    return Point.of(grid, paths, rng.dirichlet([1, 1, 1]) * grid.m)


def lp_value(goal, cuts):
    """Of the arc formulation, written out in full."""
    grid, network = goal.grid, ArcNetwork.of(goal.grid, goal.costs, dominance=True)
    heads, count = network.heads(), len(network.tail)
    arcs = Arcs(network.job[network.tail], network.job[heads], network.start[heads])
    inner = np.flatnonzero(network.job < grid.n)[:, None]
    rows = [1.0 * (heads == inner) - (network.tail == inner), arcs.after == np.c_[: grid.n + 1]]
    sides = np.r_[np.zeros(len(inner)), np.ones(grid.n), grid.m]
    costs = goal.costs[arcs.after, arcs.time + grid.p[arcs.after]]
    cut_rows = cuts.sums(arcs, np.arange(count), count)
    return goal.unscaled(linprog(costs, -cut_rows, -cuts.sides, np.vstack(rows), sides).fun)


@pytest.mark.parametrize("case", CASES[2:])
def test_every_overload_cut_holds_and_one_is_tight(case):
    assert least_slack(all_overload_cuts(enumerated(case)[0].grid), case) == 0


@pytest.mark.parametrize("case", CASES)
def test_every_capacity_cut_holds_and_one_is_tight(case):
    cuts = all_capacity_cuts(enumerated(case)[0].grid, largest=7)
    assert least_slack(cuts, case) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("instance", "best"), [(SEVEN_A, 43), (SEVEN_B, 23)])
def test_all_overload_cuts_close_the_gap_of_the_examples(instance, best):
    goal = goal_of(instance)
    assert lp_value(goal, Cuts.none(goal.grid.n, goal.grid.horizon)) < best - 0.3
    assert lp_value(goal, all_overload_cuts(goal.grid)) == pytest.approx(best)


@pytest.mark.parametrize("family", FAMILIES)
def test_separated_cuts_are_violated_and_hold_for_all_schedules(family):
    rng, found = np.random.default_rng(0), 0
    for case in CASES:
        goal = enumerated(case)[0]
        root = Relaxation(goal, ArcNetwork.of(goal.grid, goal.costs, dominance=False))
        root.solve(precision=0)
        for point in (root.master.point(), random_point(goal.grid, rng)):
            cuts, count = FAMILIES[family](point, 50, rng), len(point.x)
            found += cuts.size
            if cuts.size:
                assert least_slack(cuts, case) > -1e-9
                left = cuts.sums(point.arcs, np.arange(count), count) @ point.x
                assert (left < cuts.sides + 1e-9).all()
    assert found > 5


@pytest.mark.parametrize("case", CASES)
def test_any_duals_give_a_true_bound_and_fix_no_arc_of_a_cheap_schedule(case):
    goal, arcs, owner, costs = enumerated(case)
    grid, rng = goal.grid, np.random.default_rng(1)
    network = ArcNetwork.of(grid, goal.costs, dominance=False)
    cuts = Cuts.none(grid.n, grid.horizon)
    for family in FAMILIES.values():
        cuts = cuts.joined(family(random_point(grid, rng), 5, rng))
    mu = rng.random(cuts.size)
    heads = network.heads()
    every_arc = Arcs(network.job[network.tail], network.job[heads], network.start[heads])
    rows = cuts.sums(every_arc, np.arange(len(heads)), len(heads))
    assert cuts.arc_lengths(network, mu) == pytest.approx(-mu @ rows)

    root = Relaxation(goal, network)
    root.solve(precision=0)
    pricing = Pricing(goal, network, cuts, np.r_[root.master.duals[:-1], 0, mu / 10])
    assert pricing.bound <= costs.min()
    cutoff = costs.min() + 3
    smaller = network.only_arcs(pricing.useful_arcs(cutoff))
    assert smaller.holds(arcs)[costs[owner] <= cutoff].all()
    assert len(smaller.tail) < len(network.tail)


@pytest.mark.parametrize("case", CASES)
def test_dominance_and_balance_keep_an_optimum(case):
    goal, arcs, owner, costs = enumerated(case)
    network = ArcNetwork.of(goal.grid, goal.costs, dominance=True).balanced(goal.grid)
    is_lost = np.bincount(owner, ~network.holds(arcs)) > 0
    assert is_lost.any()
    assert goal.unscaled(costs[~is_lost].min()) == optimum(random_instance(*case))


def test_projected_cuts_are_the_most_violated_and_hold_for_all_matchings():
    """Columns 0 to 3 end at time 5, where columns 4 to 7 start."""
    rng, found, start = np.random.default_rng(0), 0, np.repeat([0, 5], 4)
    for _ in range(30):
        has_arc, y = rng.random((4, 4)) < 0.4, rng.random(8) * (rng.random(8) < 0.8)
        before, after = np.nonzero(has_arc)
        rows = projected.separate(y, before, after + 4, start).toarray()
        sets = np.array(list(itertools.product((False, True), repeat=4)))
        worst = min(y[:4] @ has_arc[:, s].any(axis=1) - y[4:] @ s for s in sets)
        assert min(rows @ y, default=0) == pytest.approx(worst, abs=1e-3)
        assert (rows[:, before] + rows[:, after + 4] >= 0).all()
        found += len(rows)
    assert found
