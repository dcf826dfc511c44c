"""Break elimination, propagation, cuts and bounds, each against all schedules of small shops."""

import itertools

import numpy as np
import pytest

from smsbench.problems.contract import Search
from smsbench.problems.energy_job_shop.bounds import rents
from smsbench.problems.energy_job_shop.bounds.decomposition import Decomposition, Effort
from smsbench.problems.energy_job_shop.heuristics import annealing
from smsbench.problems.energy_job_shop.heuristics.retiming import retime_machine
from smsbench.problems.energy_job_shop.models.blocks import StartColumns
from smsbench.problems.energy_job_shop.models.breaks import all_breaks, needed_breaks, usable
from smsbench.problems.energy_job_shop.propagation import allowed_starts, narrowed
from smsbench.problems.energy_job_shop.shop import build_shop, with_switching
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES, Point
from tests.problems.energy_job_shop import shops

FEASIBLE = [seed for seed in range(24) if shops.enumerated(seed)[1]]


def fillings(instance, m, gap):
    return shops.all_fillings(instance.machines[m], instance.horizon, *gap)


def spans(breaks):
    return list(zip(*(a.tolist() for a in (breaks.machine, breaks.begin, breaks.end)), strict=True))


@pytest.mark.parametrize(("prices", "kept"), [("constant", 2190), ("sine", 2260), ("mixed", 737)])
def test_break_counts_of_the_thesis_example(prices, kept):
    shop = build_shop(shops.thesis_example(prices))
    breaks = all_breaks(shop)
    assert (len(StartColumns(shop)), len(breaks)) == (708, 11436)
    assert usable(shop, breaks, shop.earliest, shop.latest).sum() == 6652
    assert len(needed_breaks(shop, breaks)) == kept


@pytest.mark.parametrize("seed", FEASIBLE)
def test_propagation_and_elimination_keep_every_schedule(seed):
    instance, costs = shops.enumerated(seed)
    shop, rng = build_shop(instance), np.random.default_rng(seed)
    breaks = all_breaks(shop)
    for share in (1.0, 0.8, 0.6):
        allowed = allowed_starts(shop) & (rng.random(shop.task_cost.shape) < share)
        left = [starts for starts in costs if allowed[range(len(starts)), starts].all()]
        tight = narrowed(shop, allowed)
        assert all(tight and allowed[range(len(starts)), starts].all() for starts in left)
        gaps = {(m, gap) for s in left for m in range(2) for gap in shops.gaps_of(instance, s, m)}
        used = {(m, *b) for m, gap in gaps for each in fillings(instance, m, gap) for b in each}
        if left:
            assert used <= set(spans(breaks[usable(shop, breaks, tight.earliest, tight.latest)]))


def test_no_cut_removes_a_schedule():
    found = dict.fromkeys(itertools.chain(*FAMILIES.values()), 0)
    for seed, m in itertools.product(FEASIBLE, range(2)):
        instance, costs = shops.enumerated(seed)
        shop, rng = build_shop(instance), np.random.default_rng(seed)
        if m not in shop.machine:
            continue
        breaks, schedules = all_breaks(shop), np.array(list(costs))
        own = np.unique(schedules[:, shop.machine == m], axis=0, return_index=True)[1]
        gaps = [shops.gaps_of(instance, starts, m) for starts in schedules[own].tolist()]
        ways = {gap: fillings(instance, m, gap) for gap in set(itertools.chain(*gaps))}
        x = allowed_starts(shop) * rng.random(shop.task_cost.shape) ** 4
        z = rng.random(len(breaks)) * (rng.random(len(breaks)) < 0.03)
        point = Point(shop, m, x / x.sum(axis=1, keepdims=True), breaks, z)
        for separate in found:
            for cut in separate(point):
                found[separate] += 1
                weight = cut.weights or (lambda a, b: 0)
                heaviest = {
                    gap: max(sum(int(weight(*each)) for each in way) for way in ways[gap])
                    for gap in ways
                }
                starts = schedules[own][:, cut.tasks]
                left = ((cut.first <= starts) & (starts <= cut.last)).sum(axis=1)
                assert (left + [sum(map(heaviest.get, each)) for each in gaps]).max() <= cut.side
    assert min(found.values()) >= 10


@pytest.mark.parametrize("seed", FEASIBLE)
def test_lagrangian_bounds_hold_for_every_start(seed):
    instance, costs = shops.enumerated(seed)
    shop, optimum = build_shop(instance), min(costs.values())
    search = Search(check=lambda schedule: optimum + 5)
    search.offer(shops.schedule_for(instance, shop.earliest))
    rents.raise_bound(shop, search, rounds=200)
    assert search.bound <= optimum + 1e-9

    machines = Decomposition(shop, allowed_starts(shop))
    machines.ascend(search, optimum + 5, Effort(200, 1.0, 0.05))
    assert machines.bound <= optimum + 1e-9
    for limit in (optimum + 1e-6, optimum + 5, max(costs.values()) + 1e-6):
        kept = machines.starts_below(limit)
        assert all(kept[range(len(s)), s].all() for s, cost in costs.items() if cost < limit)


def test_the_decomposition_is_exact_without_chains_and_heeds_fixed_workloads():
    instance = shops.instance_of(
        [1, 1, 1, 1, 9, 9, 9, 1, 1, 1, 1], [shops.UNIT_MACHINE], [[(0, 0, 2)], [(0, 1, 1)]]
    )
    shop, search = build_shop(instance), Search(check=None)

    def bound(shop):
        machines = Decomposition(shop, allowed_starts(shop))
        machines.ascend(search, 1000.0, Effort(1, 1.0, 1.0))
        return machines.bound

    assert bound(shop) == min(shops.enumerated_costs(instance).values()) == 8
    # Ramp up in period 4, work from 5 to 8, ramp down in 9.
    must_run = (np.arange(11) == 5)[None]
    assert bound(with_switching(shop, must_run, np.ones_like(must_run), fine=1000)) == 30


@pytest.mark.parametrize("seed", FEASIBLE[:8])
def test_retiming_finds_the_best_starts_for_the_order(seed):
    instance, costs = shops.enumerated(seed)
    shop, worst = build_shop(instance), np.array(max(costs, key=costs.get))
    own = shop.machine == 0
    alike = [
        cost
        for starts, cost in costs.items()
        if (np.array(starts) == worst)[~own].all()
        and (np.argsort(np.array(starts)[own]) == np.argsort(worst[own])).all()
    ]
    retime_machine(shop, 0, worst)
    assert costs[tuple(worst)] == pytest.approx(min(alike))


@pytest.mark.parametrize("seed", FEASIBLE[:8])
def test_annealing_keeps_track_of_its_cost_and_reaches_the_optimum(seed):
    instance, costs = shops.enumerated(seed)
    shop, spread = build_shop(instance), max(costs.values()) - min(costs.values())
    walk = annealing.new_walk(shop, np.array(max(costs, key=costs.get)), np.array([seed]))
    walk.fines[:] = spread / 4
    annealing.anneal(shop, walk, 50_000, spread / 4)
    assert walk.costs[annealing.BEST] == pytest.approx(costs[tuple(walk.best)])
    assert walk.costs[annealing.BEST] == pytest.approx(min(costs.values()))
