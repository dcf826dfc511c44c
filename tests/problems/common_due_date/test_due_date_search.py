import itertools

import numpy as np
import pytest
from scipy.optimize import minimize

from smsbench.problems.common_due_date import Instance, convex, dominance, exact, generate
from smsbench.problems.common_due_date.costs import FREE, all_jobs, priced, undecided
from smsbench.problems.common_due_date.sweep import sweep
from smsbench.problems.common_due_date.tree import Pruning, Tree
from tests.problems.common_due_date.due_date_cases import (
    KINDS,
    OPTIMA,
    all_costs,
    all_partitions,
    optimum_over_sequences,
    random_instance,
    row_of,
    small_instances,
    solved,
)


def same_cost(instance, cost):
    return cost if instance.has_exact_costs else pytest.approx(cost, rel=2e-9, abs=0)


def random_boxes(instance, count):
    """Sides with some jobs free, and which partitions agree with them."""
    rng, x = np.random.default_rng(len(instance)), all_partitions(len(instance))
    for _ in range(count):
        sides = rng.choice([0, 1, FREE, FREE], len(instance)).astype(np.int8)
        yield sides, agreeing(x, sides)


def agreeing(x, sides):
    return ((x == sides) | (sides == FREE)).all(axis=1)


def never():
    return False


@pytest.mark.parametrize("jobs", OPTIMA)
def test_the_known_optima_are_proved(jobs):
    results = [solved(generate(jobs, k)) for k in range(1, 11)]
    assert [each.primal_bound for each in results] == OPTIMA[jobs]
    assert {each.status for each in results} == {"optimal"}


def test_the_optimum_is_that_over_all_orders_and_start_times():
    for instance in small_instances(10, (1, 2, 3, 4, 5), ("ties", "zeros", "wide", "equal")):
        assert solved(instance).primal_bound == optimum_over_sequences(instance)


@pytest.mark.parametrize("kind", [*KINDS, "zeros"])
def test_the_search_agrees_with_enumeration(kind, monkeypatch):
    monkeypatch.setattr(exact, "_MANY_JOBS", 3)
    for instance in small_instances(24, (1, 3, 9, 12), [kind]):
        result = solved(instance)
        assert result.status == "optimal"
        assert result.primal_bound == same_cost(instance, all_costs(instance).min())


def test_the_undecided_jobs_cost_what_the_whole_instance_does():
    for instance in small_instances(4):
        jobs, costs, x = all_jobs(instance), all_costs(instance), all_partitions(len(instance))
        for sides, inside in random_boxes(instance, 3):
            rest = undecided(jobs, sides)
            found = [priced(rest, each[sides == FREE])[0] for each in x[inside]]
            assert found == pytest.approx(costs[inside], rel=jobs.noise, abs=0)


@pytest.mark.parametrize("rule", ["insert", "swap"])
def test_a_dominance_rule_keeps_every_partition_that_its_moves_do_not_improve(rule):
    answers = []
    for instance in small_instances(12):
        n = len(instance)
        jobs, costs, x = all_jobs(instance), all_costs(instance), all_partitions(n)
        is_stable, rows = np.ones(2**n, dtype=bool), np.arange(2**n)
        for move in itertools.combinations(range(n), 1 if rule == "insert" else 2):
            applies = rule == "insert" or x[:, move[0]] != x[:, move[1]]
            is_stable &= ~(applies & (costs[rows ^ sum(2**j for j in move)] < costs))
        for sides, inside in random_boxes(instance, 20):
            ranges = dominance.move_ranges(jobs, sides)
            if rule == "insert":
                answers.append(dominance.fix_by_inserts(sides, ranges))
            else:
                answers.append(dominance.fix_by_swaps(jobs, sides, ranges))
            kept = agreeing(x, sides) & (answers[-1] != dominance.CONFLICT)
            assert kept[inside & is_stable].all()
    assert answers.count(dominance.CONFLICT) > 100
    assert sum(answer > 0 for answer in answers) > 100


def test_a_tangent_at_any_point_keeps_every_partition_within_the_cutoff():
    decided = 0
    for instance in small_instances(12):
        jobs, costs, x = all_jobs(instance), all_costs(instance), all_partitions(len(instance))
        rng = np.random.default_rng(0)
        for k, (sides, inside) in enumerate(random_boxes(instance, 12)):
            z = np.where(sides == FREE, rng.random(len(sides)), sides)
            cutoff = np.sort(costs[inside])[: 1 + k % 3][-1]  # some partition costs just this
            if k % 2:
                convex.descend(jobs, sides, z, cutoff, 0.0)
            tangent = convex.tangent_at(jobs, sides, z)
            assert tangent.bound <= costs[inside].min()
            decided += convex.fix_by_slope(sides, tangent, cutoff)
            assert agreeing(x, sides)[inside & (costs <= cutoff)].all()
    assert decided > 500


def test_the_relaxation_is_the_minimum_of_the_convex_function():
    instance = generate(20, 1)
    p, a, b = instance.processing, instance.earliness, instance.tardiness
    q, r = (np.minimum(np.outer(rate, p), np.outer(p, rate)) for rate in (a, b))

    def relaxed(x):
        return (x @ q @ x - a * p @ x + (1 - x) @ r @ (1 - x) + b * p @ (1 - x)) / 2

    least = minimize(relaxed, np.full(20, 0.5), bounds=[(0, 1)] * 20).fun
    assert solved(instance, relax=True).dual_bound == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("switches", list(itertools.product([False, True], repeat=4)))
def test_the_tree_has_a_true_bound_at_each_step_and_ends_at_the_optimum(switches):
    for k, instance in enumerate(small_instances(6, (3, 5, 7))):
        costs = all_costs(instance)
        # Either no partition is known, or one that is only just worse than the optimum.
        known = costs[costs > costs.min()].min(initial=costs.max() + 1) if k % 2 else np.inf
        tree = Tree(all_jobs(instance), Pruning(*switches), np.full(len(instance), 0.5), known)
        while not tree.is_exhausted:
            assert tree.bound <= costs.min() * (1 + 2e-9)
            tree.advance(1)
        assert tree.best_cost == same_cost(instance, costs.min())
        if tree.best_cost < known:
            assert costs[row_of(tree.best)] == same_cost(instance, costs.min())


def test_the_sweep_finds_the_optimum_from_any_point_unless_it_says_otherwise():
    complete = {2: 0, 1000: 0}
    for k, instance in enumerate(small_instances(12, (1, 5, 8, 10))):
        jobs, costs = all_jobs(instance), all_costs(instance)
        known = costs[costs > costs.min() * (1 + 1e-8)].min(initial=costs.max() + 1)
        z = np.random.default_rng(k).random(len(instance))
        if k % 2:
            convex.approach(jobs, z)
        for width in complete:
            swept = sweep(jobs, z, known, width, never)
            if swept.is_complete:
                assert costs[row_of(swept.best)] == same_cost(instance, costs.min())
                complete[width] += 1
    assert 0 < complete[2] < 80 < complete[1000]


def test_the_sweep_agrees_with_the_formula_for_equal_rates():
    lengths = generate(150, 1).processing / 10
    instance = Instance.of(np.array([lengths, np.full(150, 2), np.full(150, 3)]))
    by_formula, swept = solved(instance), solved(instance, without="equal-rates")
    assert "sweep finished the proof" in swept.remarks[0]
    assert (by_formula.status, swept.status, by_formula.nodes) == ("optimal", "optimal", 1)
    assert swept.primal_bound == pytest.approx(by_formula.primal_bound, rel=1e-12)


def test_dominance_alone_and_the_bound_alone_agree_on_100_jobs():
    instance = generate(100, 1)
    for without in ("bound,sweep", "insert,swap,sweep"):
        result = solved(instance, without=without)
        assert (result.status, result.primal_bound) == ("optimal", 72017)


def test_thinning_out_keeps_the_optimum_of_1000_jobs(monkeypatch):
    thinned = solved(generate(1000, 4))
    monkeypatch.setattr(exact, "_MANY_JOBS", 1000)
    assert thinned.status == "optimal"
    assert thinned.primal_bound == solved(generate(1000, 4)).primal_bound


def test_identical_jobs_do_not_multiply_the_nodes():
    instance = random_instance("twins", 24, seed=3)
    few, many = (solved(instance, without=f"sweep,equal-rates{more}") for more in ("", ",twins"))
    assert few.primal_bound == many.primal_bound
    assert 10 * few.nodes < many.nodes


@pytest.mark.parametrize("method", ["search", "local-search", "rounding", "insert-swap"])
def test_no_time_still_gives_a_schedule_and_a_true_bound(method):
    result = solved(generate(50, 1), method, time_limit=1e-6)
    assert result.status == "time_limit"
    assert 0 <= result.dual_bound <= OPTIMA[50][0] <= result.primal_bound
