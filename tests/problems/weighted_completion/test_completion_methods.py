import numpy as np
import pytest

from smsbench.errors import InvalidScheduleError, UnfitMethodError
from smsbench.problems.contract import Schedule, get_problem
from smsbench.problems.weighted_completion import generate, prefix_search
from smsbench.problems.weighted_completion.branch_and_cut import method as branch_and_cut
from smsbench.solvers import Status
from tests.problems.weighted_completion.orders import (
    FIRST,
    PAPER,
    SECOND,
    START,
    jobs,
    optimum,
    random_jobs,
    solved,
)

PROBLEM = get_problem("weighted-completion")
CONTINUOUS = ["big-m", "big-m-cuts", "linear-ordering", "positional"]
# Without cuts, their LPs are fractional.
BRANCHY = [generate(12, seed, 6) for seed in range(6)]


def assert_optimal(result, value):
    assert result.status is Status.OPTIMAL
    assert result.primal_bound == pytest.approx(value, rel=1e-14, abs=0)


@pytest.fixture
def paths_come_first(monkeypatch):
    """Otherwise small instances are proved before the paths have a turn."""
    monkeypatch.setattr(branch_and_cut, "_FIRST_NODES", 0)


def bare(method):
    return ("local-search",) if method == "branch-and-bound" else START


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("method", [*CONTINUOUS, "time-indexed"])
def test_each_formulation_agrees_with_enumeration(method, solver):
    for seed, without in enumerate([START, START, ()]):
        instance = random_jobs(seed, 5)
        assert_optimal(solved(instance, method, solver=solver, without=without), optimum(instance))
    assert 0 < solved(FIRST, method, solver=solver, relax=True).dual_bound <= 316 + 1e-6


def test_the_recognised_cuts_raise_the_bound_of_big_m():
    plain, cut = (solved(FIRST, method, relax=True) for method in ("big-m", "big-m-cuts"))
    assert cut.cuts > 0
    assert cut.dual_bound > plain.dual_bound + 10


@pytest.mark.parametrize(
    ("method", "without"),
    [
        ("branch-and-cut", ()),
        ("branch-and-cut", START),
        ("branch-and-bound", ("local-search",)),
    ],
)
@pytest.mark.parametrize("largest", [2, 9])  # small numbers bring ties
@pytest.mark.usefixtures("paths_come_first")
def test_the_searches_agree_with_enumeration(method, without, largest):
    for seed in range(60):
        instance = random_jobs(seed, 7, largest + 1, largest)
        assert_optimal(solved(instance, method, without=without), optimum(instance))


@pytest.mark.usefixtures("paths_come_first")
def test_the_search_with_path_bounds_agrees_with_the_one_without():
    instances = [random_jobs(seed, 25, longest=8, heaviest=3) for seed in range(15)]
    results = [solved(instance, without=START) for instance in instances]
    for instance, result in zip(instances, results, strict=True):
        assert_optimal(result, solved(instance, "branch-and-bound").primal_bound)
    assert any(result.nodes > 10 for result in results)


@pytest.mark.parametrize("branching", ["gub", "positional", "variable"])
def test_each_branching_rule_reaches_the_optimum(branching):
    choices = {"options": {"branching": branching, "cut_level": "none"}}
    nodes = []
    for instance in [FIRST, SECOND, *BRANCHY]:
        result = solved(instance, without=(*PAPER, "lp-orders"), **choices)
        assert_optimal(result, solved(instance, "branch-and-bound").primal_bound)
        assert result.cuts == 0
        nodes.append(result.nodes)
    assert max(nodes) > 5


@pytest.mark.parametrize("scheme", ["R12T12", "R12T1", "R12", "R1T1"])
def test_each_cut_scheme_reaches_the_optimum_with_its_own_families(scheme):
    result = solved(SECOND, without=PAPER, options={"cut_scheme": scheme})
    assert_optimal(result, 567)
    added = {row.family for row in result.cut_rows if row.added}
    assert "R1" in added
    assert (added == {"R1"}) == (scheme == "R1T1") == (result.nodes > 1)


@pytest.mark.parametrize("branching", ["gub", "positional"])
def test_the_tree_reaches_the_optimum_on_the_columns_that_paths_leave(branching):
    instances = [generate(25, seed, 8) for seed in range(6)]
    results = [solved(each, without=START, options={"branching": branching}) for each in instances]
    for instance, result in zip(instances, results, strict=True):
        assert_optimal(result, solved(instance, "branch-and-bound").primal_bound)
    assert any(result.lp_iterations for result in results)


def test_the_tree_takes_over_when_the_prefixes_fill_the_memory(monkeypatch):
    instance = generate(30, 103, 10)
    value = solved(instance).primal_bound
    monkeypatch.setattr(prefix_search, "_MOST_BYTES", 3000)
    stopped, result = solved(instance, "branch-and-bound"), solved(instance)
    assert stopped.status is Status.MEMORY_LIMIT
    assert stopped.dual_bound < value <= stopped.primal_bound
    assert_optimal(result, value)
    assert result.lp_iterations > 0


def test_the_root_node_gives_the_bound_of_its_cuts():
    result = solved(SECOND, without=PAPER, root_only=True, options={"cut_level": "R1"})
    assert result.status is Status.NODE_LIMIT
    assert 549.5 <= result.root_bound <= result.dual_bound < 567


@pytest.mark.usefixtures("paths_come_first")
def test_the_root_bound_is_the_one_before_any_branching():
    instance = generate(30, 103, 10)
    alone, with_paths = (solved(instance, each) for each in ("branch-and-bound", "branch-and-cut"))
    assert alone.root_bound < with_paths.root_bound < with_paths.dual_bound


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_any_time_limit_gives_a_schedule_and_a_true_bound(method):
    result = solved(generate(30, 103, 10), method, time_limit=1e-6)
    assert result.status is Status.TIME_LIMIT
    assert 0 < result.dual_bound < 8021 <= result.primal_bound


ODD = {
    "one job": jobs([3], [2], [5]),
    "no weights": jobs([3, 1], [0, 0], [0, 0]),
    "a job without weight": jobs([3, 1, 4, 2], [1, 5, 0, 2], [0, 1, 0, 2]),
    "decimals": jobs([0.3, 0.1, 0.25, 0.4], [1.5, 7, 2, 0.1], [0.1, 0.2, 0.15, 0]),
    "tiny weights": jobs([3, 1, 4, 2], np.array([1, 5, 2, 2]) * 1e-9, [0, 1, 0, 2]),
    "a common unit": jobs([3e6, 1e6, 4e6, 2e6], [1, 5, 2, 2], [0, 1e6, 0, 2e6]),
    "epoch times": jobs([3, 1, 4, 2], [1, 5, 2, 2], 1.7e12 + np.array([0, 1, 0, 2])),
    "late decimals": jobs([3, 1, 4, 2.5], [1, 5, 2, 2], 1.7e9 + np.array([0, 1, 0, 2])),
    "far apart": jobs([3, 1, 4, 1, 2], [1, 5, 1, 9, 2], [0, 1, 1e9, 1e9 + 1, 5e8]),
    "length 0 at the start": jobs([0, 3, 1], [4, 1, 5], [0, 0, 1]),
}


@pytest.mark.parametrize("case", ODD)
@pytest.mark.parametrize("method", PROBLEM.methods)
def test_odd_data_get_their_optimum(method, case):
    assert_optimal(solved(ODD[case], method, without=bare(method)), optimum(ODD[case]))


@pytest.mark.parametrize("method", [*CONTINUOUS, "branch-and-bound"])
def test_continuous_methods_take_length_zero_and_any_fraction(method):
    for seed in range(40 if method == "branch-and-bound" else 2):
        whole = random_jobs(seed, 6 if seed > 1 else 4, longest=3, least=0)
        thirds = jobs(whole.processing / 3, whole.weights / 7, whole.releases / 3 + 0.1)
        for instance in (whole, thirds):
            assert_optimal(solved(instance, method, without=bare(method)), optimum(instance))


def test_huge_whole_numbers_are_proved_to_the_last_unit_or_not_at_all():
    small = random_jobs(1, 5)
    huge = jobs(small.processing * 1e11 + np.arange(5), small.weights, small.releases * 1e11)
    assert solved(huge, "branch-and-bound").dual_bound == optimum(huge)
    result = solved(huge, "linear-ordering")
    assert result.status is Status.FEASIBLE
    assert result.dual_bound < optimum(huge) <= result.primal_bound
    assert "branch-and-bound" in result.remarks[0]


def test_a_late_origin_does_not_make_an_open_gap_look_closed():
    early = generate(30, 103, 10)
    late = jobs(early.processing, early.weights / 2, early.releases + 1.7e9)
    assert solved(late, time_limit=1e-6).status is Status.TIME_LIMIT


def test_many_blocks_add_up():
    copies = [(FIRST.processing, FIRST.weights, FIRST.releases + 100 * k) for k in range(25)]
    instance = jobs(*np.hstack(copies))
    shift = FIRST.weights.sum() * 100 * sum(range(25))
    assert_optimal(solved(instance), 25 * 316 + shift)
    assert dict(solved(instance, relax=True).stages)["LP"] == pytest.approx(25 * 305.4 + shift)


def test_smiths_rule_proves_any_table_without_release_dates():
    instance = generate(3000, 1, 10**6, release_spread=0)
    order = np.argsort(instance.processing / instance.weights)
    assert_optimal(solved(instance), instance.weights[order] @ instance.processing[order].cumsum())


@pytest.mark.parametrize("method", ["branch-and-cut", "time-indexed"])
@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (jobs([10**7 + 1, 10**6], [1, 9], [0, 5]), "horizon is too large"),
        (jobs([3, 0], [1, 9], [0, 1]), "length 0"),
        (jobs([3, 1 / 3], [1, 9], [0, 1]), "6 decimals"),
    ],
)
def test_data_without_a_small_grid_are_refused_for_a_method_that_fits(method, instance, cause):
    with pytest.raises(UnfitMethodError, match=f"{cause}.*--method branch-and-bound"):
        solved(instance, method, without="prefix-search" * (method == "branch-and-cut"))
    assert_optimal(solved(instance, "branch-and-bound"), optimum(instance))


@pytest.mark.parametrize("seed", range(10))
def test_the_default_proves_few_jobs_without_a_grid(seed):
    whole = random_jobs(seed, 6, longest=9, least=0)
    thirds = jobs(whole.processing / 3, whole.weights, whole.releases / 3)
    long = jobs(whole.processing * 10**6 + np.arange(6), whole.weights, whole.releases * 10**6)
    for instance in (thirds, long):
        assert_optimal(solved(instance), optimum(instance))


def test_the_default_refuses_many_jobs_without_a_grid():
    with pytest.raises(UnfitMethodError, match=r"horizon is too large.*--method branch-and-bound"):
        solved(generate(100, 1, 10**5))


def test_too_many_jobs_for_a_model_are_refused():
    with pytest.raises(UnfitMethodError, match="too many for the linear-ordering model"):
        solved(generate(200, 0), "linear-ordering")


@pytest.mark.parametrize(
    ("starts", "fault"), [([0, 1], "overlap"), ([5, 0], "before 1"), ([0], "start times")]
)
def test_the_checker_names_the_broken_rule(starts, fault):
    with pytest.raises(InvalidScheduleError, match=fault):
        PROBLEM.check(jobs([3, 1], [1, 5], [0, 1]), Schedule.of(starts))
