"""Every method against enumeration and against published values."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from smsbench.errors import UnfitMethodError
from smsbench.problems.parallel_tardiness import Instance, generate, read_wt
from tests.problems.parallel_tardiness.parallel_cases import (
    ALL_CUTS,
    SEVEN_A,
    SEVEN_B,
    optimum,
    random_instance,
    solved,
)
from tests.support.shared import DATA, needs_data

MODELS = ["ry", "rz", "fy", "fz"]
WT40 = DATA / "classic" / "weighted_tardiness" / "wt40.txt"
SEEDS_WITH_A_GAP = [9, 30, 35, 13, 99, 150, 177, 324]


@cache
def seeded(seed):
    instance = random_instance(seed, 8 + seed % 2, 1 + seed % 4, longest=30)
    return instance, optimum(instance)


def assert_proves(result, value):
    assert result.status == "optimal"
    assert result.primal_bound == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("instance", "levels"),
    [(SEVEN_A, (40.4444, 41.3333, 42.6667, 43)), (SEVEN_B, (21.9167, 22.3333, 22.6667, 23))],
)
def test_each_level_has_its_known_bound(instance, levels):
    def bound(method=None, **choices):
        return pytest.approx(solved(instance, method, relax=True, **choices).dual_bound, abs=1e-4)

    time_indexed, arcs, dominance, best = levels
    assert all(bound(model) == time_indexed for model in MODELS)
    assert bound(without=f"{ALL_CUTS},dominance") == arcs
    assert bound(without=ALL_CUTS) == dominance
    assert bound() == best == optimum(instance)


@pytest.mark.parametrize(
    "without",
    [
        "",
        "local-search",
        f"local-search,{ALL_CUTS}",
        "local-search,fixing,balance,dominance",
    ],
)
def test_branching_agrees_with_enumeration(without):
    for seed in [*range(4), *SEEDS_WITH_A_GAP]:
        instance, best = seeded(seed)
        result = solved(instance, without=without, options={"candidates": 1 + 7 * (seed % 2)})
        assert_proves(result, best)
        if ALL_CUTS in without and seed in SEEDS_WITH_A_GAP:
            assert result.nodes > 1


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("model", MODELS)
def test_the_mip_finish_agrees_with_enumeration(model, solver):
    options = {"finish": "mip", "model": model}
    for seed in SEEDS_WITH_A_GAP[:4]:
        instance, best = seeded(seed)
        result = solved(
            instance, solver=solver, options=options, without=f"local-search,{ALL_CUTS}"
        )
        assert_proves(result, best)
        assert [row.family for row in result.cut_rows] == ["projected"]


@pytest.mark.parametrize("method", [*MODELS, "local-search"])
def test_the_other_methods_agree_with_enumeration(method):
    for machines in (1, 2, 3):
        instance = random_instance(machines, 6, machines, longest=5)
        result = solved(instance, method)
        assert result.primal_bound == optimum(instance)
        assert result.status == ("feasible" if method == "local-search" else "optimal")


def test_a_real_tree_agrees_with_the_mip():
    instance = generate(16, 2, seed=3, max_length=12)
    expected = solved(instance, "rz", solver="scip").primal_bound
    for candidates in (1, 8):
        without = f"local-search,dominance,{ALL_CUTS}"
        result = solved(instance, without=without, options={"candidates": candidates})
        assert_proves(result, expected)
        assert result.nodes > 1


ODD_DATA = {
    "one job": Instance.of([5], [2], [3], 3),
    "no more jobs than machines": Instance.of([5, 4, 9], [2, 1, 3], [3, 9, 0], 10**9),
    "all on time": Instance.of([3, 4, 5, 6], [1, 2, 3, 4], [1.7e9] * 4, 2),
    "nothing to decide": Instance.of([0, 4], [3, 0], [-2, 1], 1),
    "zeros": Instance.of([0, 4, 3, 10**9, 5, 2], [3, 1, 2, 0, 4, 2], [-1, 1, 3, 0, 4, 2], 2),
    "ties": Instance.of([3] * 7, [2] * 7, [4] * 7, 3),
    "long overdue": replace(SEVEN_A, due=SEVEN_A.due - 1.7e9),
    "tenths": replace(SEVEN_A, processing=SEVEN_A.processing / 10, due=SEVEN_A.due / 10),
    "thirds": replace(SEVEN_B, processing=SEVEN_B.processing / 3, due=SEVEN_B.due / np.pi),
    "odd weights": replace(SEVEN_A, weights=np.sqrt(SEVEN_A.weights)),
    "milliseconds": replace(SEVEN_B, processing=SEVEN_B.processing * 6e4, due=SEVEN_B.due * 6e4),
}


@pytest.mark.parametrize("method", ["branch-cut-price", "fz"])
@pytest.mark.parametrize("instance", ODD_DATA.values(), ids=ODD_DATA)
def test_odd_data_gets_its_optimum(instance, method):
    assert_proves(solved(instance, method), optimum(instance))


@pytest.mark.parametrize("factor", [1e-9, 1e9, 1e13, 1e15])
def test_weights_of_very_different_sizes_get_their_optimum(factor):
    for seed in range(2):
        instance = random_instance(seed, 7, 2)
        weights = instance.weights * np.where(np.arange(7) % 2, factor, 1)
        instance = replace(instance, weights=weights)
        result = solved(instance, without="local-search")
        assert result.status == "optimal"
        tolerance = 0 if instance.has_whole_costs else 1e-6
        assert result.primal_bound == pytest.approx(optimum(instance), rel=tolerance, abs=0)


@pytest.mark.parametrize("method", ["branch-cut-price", "rz"])
def test_a_huge_horizon_is_refused_for_a_method_that_fits(method):
    instance = replace(SEVEN_A, processing=SEVEN_A.processing * 1e9 + 1, due=SEVEN_A.due * 1e9)
    with pytest.raises(UnfitMethodError, match="--method local-search"):
        solved(instance, method)
    assert solved(instance, "local-search").primal_bound == optimum(instance)


@pytest.mark.parametrize("stop", [{"time_limit": 0.001}, {"time_limit": 0.05}, {"root_only": True}])
def test_an_early_stop_gives_a_schedule_and_a_true_bound(stop):
    instance = random_instance(5, 10, 2, longest=100)
    result = solved(instance, without=f"local-search,{ALL_CUTS}", **stop)
    assert result.dual_bound <= optimum(instance) <= result.primal_bound


@needs_data
@pytest.mark.parametrize(
    ("machines", "index", "bound"), [(2, 1, 583.143), (4, 6, 2371.851), (4, 56, 797.197)]
)
def test_the_first_lp_has_its_known_value(machines, index, bound):
    result = solved(read_wt(WT40, index, machines), relax=True, without=ALL_CUTS)
    assert result.dual_bound == pytest.approx(bound, abs=1e-3)


@needs_data
@pytest.mark.parametrize(
    ("machines", "index", "cost"),
    [(4, 1, 439), (4, 6, 2374), (4, 11, 5737), (2, 1, 606), (2, 6, 3886), (2, 56, 1279)],
)
def test_published_optima_are_proved(machines, index, cost):
    assert_proves(solved(read_wt(WT40, index, machines)), cost)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_a_plain_mip_refuses_costs_beyond_its_tolerances(factor):
    with pytest.raises(UnfitMethodError, match="--method branch-cut-price"):
        solved(replace(SEVEN_A, weights=SEVEN_A.weights * factor), "rz")
