from itertools import compress

import numpy as np
import pytest

from smsbench.errors import UnfitMethodError
from smsbench.problems.common_due_date import Instance, formulations, generate
from tests.problems.common_due_date.due_date_cases import (
    OPTIMA,
    all_costs,
    all_partitions,
    random_instance,
    row_of,
    small_instances,
    solved,
)

MIPS = ("partition", "insert", "swap", "insert-swap")
WHOLE = ("wide", "ties", "zeros", "twins", "symmetric")


def violated(rows, x):
    return set(compress(rows.names, rows.matrix @ x < rows.lower))


def test_the_objective_is_the_cost_of_each_partition():
    for instance in small_instances(6, (1, 3, 6), WHOLE):
        mip = formulations.partition(instance)
        for x, cost in zip(all_partitions(len(instance)), all_costs(instance), strict=True):
            point = formulations.point_of(x)
            assert mip.objective(point) == cost
            assert (mip.matrix @ point >= mip.row_lower).all()


def test_a_dominance_row_removes_exactly_the_partitions_that_its_move_strictly_improves():
    ties = 0
    for instance in small_instances(20, (2, 3, 5, 6), WHOLE):
        costs = all_costs(instance)
        inserts, swaps = formulations.insert_rows(instance), formulations.swap_rows(instance)
        for k, x in enumerate(all_partitions(len(instance))):
            early, tardy = np.flatnonzero(x), np.flatnonzero(1 - x)
            moves = {f"insert_early_{u + 1}": k - 2**u for u in early}
            moves |= {f"insert_tardy_{v + 1}": k + 2**v for v in tardy}
            moves |= {f"swap_{u + 1}_{v + 1}": k - 2**u + 2**v for u in early for v in tardy}
            gaining = {name for name, target in moves.items() if costs[target] < costs[k]}
            assert violated(inserts, x) | violated(swaps, x) == gaining
            ties += sum(costs[target] == costs[k] for target in moves.values())
    assert ties > 100


@pytest.mark.parametrize("method", MIPS)
@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("settings", ["default", "plain"])
def test_each_mip_finds_the_optimum_without_a_start(method, solver, settings):
    for seed, kind in enumerate(("wide", "zeros", "decimal", "twins")):
        instance = random_instance(kind, 1 if kind == "twins" else 7, seed)
        result = solved(instance, method, solver=solver, settings=settings, without="start")
        assert result.status == "optimal"
        assert result.primal_bound == pytest.approx(all_costs(instance).min())


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_the_mip_with_its_start_proves_a_known_optimum(solver):
    result = solved(generate(20, 1), "insert-swap", solver=solver)
    assert (result.status, result.primal_bound) == ("optimal", OPTIMA[20][0])


def test_the_dominance_rows_save_nine_tenths_of_the_nodes():
    nodes = {
        method: solved(generate(20, 1), method, solver="scip", settings="plain").nodes
        for method in ("partition", "insert-swap")
    }
    assert 10 * nodes["insert-swap"] <= nodes["partition"]


def test_the_lp_bounds_are_the_known_ones():
    bounds = [solved(generate(10, k), "partition", relax=True).dual_bound for k in range(1, 11)]
    assert bounds == pytest.approx([494, 400.5, 419, 476, 319.5, 361, 519.5, 353.5, 374, 413])


@pytest.mark.parametrize(("jobs", "gap", "excess"), [(10, 41, 170), (20, 68, 196), (50, 86, 203)])
def test_the_lp_gap_and_the_excess_of_rounding_are_the_published_means(jobs, gap, excess):
    results = [solved(generate(jobs, k), "rounding", without="local-search") for k in range(1, 11)]
    bounds, costs = np.array([(each.dual_bound, each.primal_bound) for each in results]).T
    assert round(100 * np.mean(1 - bounds / OPTIMA[jobs])) == gap
    assert round(100 * np.mean(costs / OPTIMA[jobs] - 1)) == excess


@pytest.mark.parametrize("method", ["local-search", "rounding"])
@pytest.mark.parametrize("jobs", OPTIMA)
def test_local_search_is_within_a_twentieth_of_a_percent(method, jobs):
    for k, optimum in enumerate(OPTIMA[jobs], start=1):
        result = solved(generate(jobs, k), method)
        assert result.dual_bound <= optimum <= result.primal_bound <= 1.0005 * optimum


def test_the_result_of_local_search_satisfies_every_dominance_row():
    for instance in small_instances(8, (9, 25), WHOLE):
        x = (solved(instance, "local-search").schedule.starts < instance.due_date) * 1.0
        assert not violated(formulations.insert_rows(instance), x)
        assert not violated(formulations.swap_rows(instance), x)
        if len(x) < 10:
            assert solved(instance, "local-search").primal_bound == all_costs(instance)[row_of(x)]


@pytest.mark.parametrize(
    ("instance", "method", "cause"),
    [
        (generate(201, 1), "insert-swap", "at most 200 jobs"),
        (generate(501, 1), "partition", "at most 500 jobs"),
        (generate(501, 1), "rounding", "at most 500 jobs"),
        (Instance.of(np.full((3, 2), 1e6)), "insert", "coefficients up to"),
    ],
)
def test_a_model_too_large_is_refused_with_a_method_that_fits(instance, method, cause):
    with pytest.raises(UnfitMethodError, match=f"{cause}.*use the method search"):
        solved(instance, method)
