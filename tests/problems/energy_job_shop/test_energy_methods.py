from dataclasses import replace

import numpy as np
import pytest

from smsbench.errors import UnfitMethodError
from smsbench.problems.contract import get_problem
from smsbench.problems.energy_job_shop import Machine, Power
from smsbench.problems.energy_job_shop.bounds import root
from smsbench.problems.energy_job_shop.bounds.decomposition import Effort
from smsbench.problems.energy_job_shop.faults import NO_SINGLE_FAULT
from smsbench.problems.energy_job_shop.inputs.loading import load
from smsbench.problems.energy_job_shop.models.breaks import all_breaks, needed_breaks
from smsbench.problems.energy_job_shop.shop import build_shop
from smsbench.problems.energy_job_shop.tree import relaxator
from smsbench.problems.energy_job_shop.tree.cuts import FAMILIES
from tests.problems.energy_job_shop import shops
from tests.support.scheduling import scheduled
from tests.support.shared import DATA, needs_data

METHODS = get_problem(shops.PROBLEM).methods
PARTS = list(METHODS["branch-and-cut"].parts)
TREES = ("branch-and-cut", "branch-and-price")
HEURISTICS = ["list-scheduling", "diving", "retiming", "local-search"]


def solved(instance, method=None, **choices):
    return scheduled(shops.PROBLEM, instance, method, **choices)


def assert_solves(seed, method, **choices):
    instance, costs = shops.enumerated(seed)
    result = solved(instance, method, **choices)
    assert result.status == ("optimal" if costs else "infeasible")
    assert result.primal_bound == pytest.approx(min(costs.values(), default=None))


@pytest.mark.parametrize(
    ("method", "without"),
    [
        ("decomposition", []),
        ("branch-and-cut", HEURISTICS),
        ("branch-and-price", []),
        ("branch-and-price", HEURISTICS),
    ],
)
def test_the_trees_match_enumeration(method, without):
    for seed in range(24):
        assert_solves(seed, method, without=without)


@pytest.mark.parametrize("method", ["break", "reduced-break"])
@pytest.mark.parametrize("solver", ["scip", "highs"])
def test_the_break_models_match_enumeration(method, solver):
    for seed in range(8):
        assert_solves(seed, method, solver=solver)


def test_the_state_model_is_exact_only_without_negative_prices():
    too_low = 0
    for seed in range(12):
        instance, costs = shops.enumerated(seed)
        if instance.prices.min() >= 0 or not costs:
            assert_solves(seed, "state")
            continue
        result = solved(instance, "state")
        assert result.dual_bound - 1e-6 <= min(costs.values()) <= result.primal_bound + 1e-6
        assert "relaxation" in result.remarks[-1]
        too_low += result.status == "feasible"
    assert too_low > 0


@pytest.fixture(scope="module")
def branching_shop():
    """Too large to enumerate, so HiGHS gives the optimum. Its LP is far from whole."""
    instance = load(None, {"jobs": 3, "machines": 3, "index": 26, "horizon": "h"})
    prices = np.random.default_rng(26).random(instance.horizon) * 5
    instance = replace(instance, prices=prices)
    return instance, solved(instance, "reduced-break", solver="highs").primal_bound


@pytest.mark.parametrize("part", PARTS)
def test_any_part_can_be_left_out(branching_shop, part):
    instance, optimum = branching_shop
    method = TREES[PARTS.index(part) % 2]
    result = solved(instance, method, without=["local-search", part])
    assert (result.status, result.primal_bound) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("rule", ["longest", "reliability"])
def test_other_workload_rules_find_the_optimum(branching_shop, rule):
    instance, optimum = branching_shop
    result = solved(instance, TREES[0], without=HEURISTICS, options={"workload_rule": rule})
    assert (result.status, result.primal_bound) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("rules", [[], ["workload"], ["workload", "windows"]])
def test_the_decomposition_stays_exact_if_it_has_to_branch(monkeypatch, branching_shop, rules):
    monkeypatch.setattr(root, "_EFFORTS", [Effort(1, 1.0, 1.0)])
    monkeypatch.setattr(relaxator, "_EFFORT", Effort(3, 1.0, 1.0))
    without = ["local-search", "retiming", *rules]
    for seed in range(16):
        assert_solves(seed, "decomposition", without=without)
    instance, optimum = branching_shop
    result = solved(instance, without=without)
    assert (result.status, result.primal_bound) == ("optimal", pytest.approx(optimum))
    assert result.nodes > 5


def test_branching_raises_the_bound_under_negative_prices():
    instance = load(None, {"jobs": 4, "machines": 3, "index": 4, "horizon": "l"})
    walk = np.random.default_rng(4).normal(size=instance.horizon).cumsum().round(1)
    instance = replace(instance, prices=walk)
    assert walk.min() < 0
    root_bound = solved(instance, root_only=True).dual_bound
    stopped = solved(instance, solver_options={"limits/nodes": 7})
    assert root_bound < stopped.dual_bound < solved(instance).primal_bound


@pytest.mark.parametrize(
    ("peak", "optimum", "lp"), [(1, 16, 15), (2, 18, 16.5), (3, 20, 18), (10, 34, 26)]
)
def test_values_of_the_tiny_instance(peak, optimum, lp):
    assert solved(shops.tiny(peak)).primal_bound == optimum
    assert solved(shops.tiny(peak), "break", relax=True).dual_bound == pytest.approx(lp)
    for method in TREES:
        assert solved(shops.tiny(peak), method, relax=True).stages[0][1] == pytest.approx(lp)


@pytest.mark.parametrize(
    ("prices", "method", "plain", "reduced", "optimum"),
    [
        ("sine", "decomposition", 29666.634, 30400.700, 30412),
        ("mixed", "branch-and-price", 7717.154, 7801.056, 7944),
    ],
)
def test_values_of_the_thesis_example(prices, method, plain, reduced, optimum):
    instance = shops.thesis_example(prices)
    bounds = [bound for _, bound in solved(instance, method, relax=True).stages]
    assert bounds[:2] == pytest.approx([plain, reduced], abs=1e-3)
    assert reduced < bounds[2] <= optimum
    result = solved(instance, method)
    assert (result.status, result.primal_bound) == ("optimal", optimum)


@needs_data
def test_values_of_la01():
    instance = load(
        DATA / "classic/jobshop/la01", {"horizon": "s", "tariff": "constant", "release": 9}
    )
    draws = zip(
        (4, 1, 5, 1, 6),
        (7, 4, 4, 4, 5),
        (3, 4, 1, 1, 4),
        (7, 4, 6, 7, 4),
        (2, 1, 1, 1, 3),
        strict=True,
    )
    assert (instance.horizon, instance.machines[0].ramp_up, instance.machines[0].ramp_down) == (
        108,
        4,
        2,
    )
    instance = replace(instance, machines=tuple(Machine(4, 2, Power(*each)) for each in draws))
    shop = build_shop(instance)
    assert (len(all_breaks(shop)), len(needed_breaks(shop, all_breaks(shop)))) == (24800, 4642)
    result = solved(instance, "branch-and-cut", relax=True, without=["propagation", *FAMILIES])
    assert result.dual_bound == pytest.approx(1771)


@pytest.mark.parametrize("factor", [1e-7, 1 / 3, 1e8])
@pytest.mark.parametrize("method", ["decomposition", "branch-and-price"])
def test_the_unit_of_the_prices_does_not_matter(branching_shop, factor, method):
    instance, optimum = branching_shop
    scaled = replace(instance, prices=instance.prices * factor)
    result = solved(scaled, method, without=["local-search"])
    assert (result.status, result.primal_bound / factor) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("method", METHODS)
def test_no_time_still_gives_a_schedule_and_a_bound(method):
    result = solved(shops.thesis_example("mixed"), method, time_limit=0.001)
    assert result.dual_bound <= 7944 <= result.primal_bound


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("prices", "cost"), [([1, -5, -5, 1], -18), ([0, 0, 0, 0], 0)])
def test_one_task_beside_machines_without_any(method, prices, cost):
    never_on = Machine(10**9, 10**9, shops.UNIT_MACHINE.power)
    instance = shops.instance_of(prices, [shops.UNIT_MACHINE] * 2 + [never_on], [[(0, 1, 1)]])
    result = solved(instance, method)
    assert result.primal_bound == cost
    assert any("Machine 1 has no tasks, but earns 10" in r for r in result.remarks) == (cost < 0)


@pytest.mark.parametrize(
    ("chains", "deadlines", "fault"),
    [
        ([[(0, 1, 1)], [(0, 1, 3), (1, 0, 2)]], [9, 6], "job 1 ends at 7 at the earliest, after"),
        ([[(0, 0, 10**12)]], [10**12], "too late for machine 0 to ramp down"),
        ([[(1, 1, 3)], [(1, 1, 3)]], [9, 9], "machine 1 is overloaded: 8 periods of work"),
        ([[(0, 0, 3), (1, 0, 1)], [(0, 0, 3), (1, 0, 1)]], [7, 7], "machine 0 is overloaded"),
        ([[(0, 0, 2), (1, 0, 3)], [(0, 0, 1), (1, 0, 3)]], [8, 8], None),
        ([[(0, 0, 1), (1, 0, 3)], [(0, 1, 1)], [(1, 0, 3)]], [6, 3, 6], "machine"),
    ],
)
def test_an_infeasible_instance_names_the_fault(chains, deadlines, fault):
    instance = shops.instance_of([1] * 9, [shops.UNIT_MACHINE] * 2, chains, deadlines=deadlines)
    result = solved(instance)
    assert (result.status == "infeasible") == (fault is not None)
    assert fault is None or fault in result.remarks[0]


def test_forced_orders_show_a_fault():
    instance, costs = shops.enumerated(60)
    assert not costs
    assert "the orders that the time windows force" in solved(instance).remarks[0]


@pytest.mark.parametrize("method", ["decomposition", "branch-and-price", "break", "state"])
def test_the_tree_proves_what_no_window_shows(method):
    """Each machine alone has time for all, but the last to leave machine 0 comes too late."""
    chains = [
        [(0, 0, 2), (1, 0, 2)],
        [(0, 0, 1), (1, 0, 1)],
        [(0, 0, 3), (1, 0, 2)],
        [(0, 0, 3), (1, 0, 3)],
    ]
    instance = shops.instance_of([1] * 12, [shops.UNIT_MACHINE] * 2, chains)
    assert not shops.all_schedules(instance)
    result = solved(instance, method)
    assert (result.status, result.remarks[-1]) == ("infeasible", NO_SINGLE_FAULT)


def test_a_model_that_is_too_large_is_refused():
    instance = shops.instance_of([1] * 600, [shops.UNIT_MACHINE], [[(0, 1, 1)]])
    with pytest.raises(UnfitMethodError, match="use the method decomposition"):
        solved(instance, "break")
    assert solved(instance).primal_bound == 4
    with pytest.raises(UnfitMethodError, match="fewer or longer periods"):
        solved(replace(instance, prices=np.ones(8760)))
