import numpy as np
import pytest

from smsbench.problems.weighted_completion import formulations, local_search, rules
from smsbench.problems.weighted_completion.branch_and_cut import paths
from smsbench.problems.weighted_completion.branch_and_cut.branching import Node, on_window
from smsbench.problems.weighted_completion.branch_and_cut.fixing import network_of
from smsbench.problems.weighted_completion.branch_and_cut.tree import lp_orders
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.search import Clock
from smsbench.sequencing.bounds import preemptive_bound
from tests.problems.weighted_completion.orders import all_schedules, jobs, optimum, random_jobs


def in_smiths_order(instance):
    return instance.only(rules.by_ratio(instance))


def cost_of(instance, order):
    return instance.weights @ (rules.earliest_starts(instance, order) + instance.processing)


def is_feasible(mip, point):
    sides = mip.matrix @ point
    rows_hold = (sides >= mip.row_lower - 1e-9) & (sides <= mip.row_upper + 1e-9)
    return rows_hold.all() and ((point >= mip.col_lower) & (point <= mip.col_upper)).all()


def test_the_ratio_rule_never_waits_for_a_better_job():
    instance = jobs([1, 1, 2, 5], [9, 1, 1, 1], [1, 20, 0, 0])
    assert rules.ratio_rule(instance).tolist() == [2, 0, 3, 1]


def test_the_preemptive_bound_is_true_and_knows_when_it_is_attained():
    attained = []
    for seed in range(100):
        each = in_smiths_order(random_jobs(seed, 5))
        data = (each.processing, each.weights, each.releases, np.argsort(each.releases))
        bound, is_attained = preemptive_bound(*data, np.zeros(5, dtype=bool), 0.0)
        assert bound <= optimum(each) + 1e-9
        assert not is_attained or bound == cost_of(each, rules.ratio_rule(each))
        attained.append(is_attained)
    assert 0 < sum(attained) < 100


def test_local_search_ends_where_no_insertion_gains():
    for seed in range(5):
        instance = random_jobs(seed, 8)
        order = local_search.improved(instance, np.arange(8), Clock())
        assert sorted(order) == list(range(8))
        moved = (np.insert(np.delete(order, a), b, order[a]) for a in range(8) for b in range(8))
        assert min(cost_of(instance, each) for each in moved) == cost_of(instance, order)


@pytest.mark.parametrize("largest", [2, 9])
def test_paths_keep_the_first_optimal_order_under_any_prizes(largest):
    for seed in range(60):
        instance = in_smiths_order(random_jobs(seed, 6, largest + 1, largest))
        columns, (starts, costs) = Columns.of(instance), all_schedules(instance)
        prizes = np.random.default_rng(seed).uniform(0, 200, 6)
        through, _ = paths.bounds_through(network_of(columns), prizes)
        used = columns.point_of(starts[costs.argmin()]) > 0
        assert used.sum() == 6
        assert through[used].max() <= costs.min() + 1e-9


def test_every_order_is_a_point_of_every_model_at_its_cost():
    instance = random_jobs(3, 4)
    columns = Columns.of(instance)
    models = [
        (formulations.big_m(instance), formulations.pairwise_point),
        (formulations.linear_ordering(instance), formulations.pairwise_point),
        (formulations.positional(instance), formulations.positional_point),
        (columns.model(), lambda _, starts: columns.point_of(starts)),
    ]
    for starts, cost in zip(*all_schedules(instance), strict=True):
        for mip, point_of in models:
            assert is_feasible(mip, point_of(instance, starts))
            assert mip.objective(point_of(instance, starts)) == cost


def test_the_crowded_times_imply_all_other_capacity_rows():
    full = Columns.of(random_jobs(0, 5))
    columns = full.only(np.random.default_rng(0).random(len(full)) < 0.2)
    times = columns.crowded_times()
    every, few = (columns.model(each).matrix.toarray()[5:] for each in (None, times))
    assert len(few) < len(every)
    assert all((few >= row).all(axis=1).any() for row in every)
    assert columns.nonzeros(times) == columns.model(times).nonzeros


def test_a_window_is_split_between_two_neighbouring_starts():
    columns = Columns(jobs([1], [1], [0]), np.array([0, 0]), np.array([4, 5]))
    children = on_window(Node(columns, np.array([0.5, 0.5]), np.array([True, True])))
    assert sorted(child.forbidden.tolist() for child in children) == [[0], [1]]


def test_lp_orders_go_by_mean_likeliest_and_first_start():
    columns = Columns(
        jobs([1, 1, 1], [1, 1, 1], [0, 0, 0]), np.array([0, 1, 2, 0, 1]), np.array([0, 1, 2, 3, 9])
    )
    orders = lp_orders(columns, np.array([0.2, 0.6, 1.0, 0.8, 0.4]))
    assert [order.tolist() for order in orders] == [[2, 0, 1], [1, 2, 0], [0, 1, 2]]
