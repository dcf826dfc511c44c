"""Moving all dates to seconds since 1970 must change no optimum, and prove nothing by itself."""

from dataclasses import replace

import pytest

from smsbench.problems import common_due_date, parallel_tardiness, weighted_completion
from tests.support.scheduling import scheduled

ORIGIN = 1.7e9


def released_late(seed):
    jobs = weighted_completion.generate(9, seed)
    jobs = replace(jobs, weights=jobs.weights / 4)
    return jobs, replace(jobs, releases=jobs.releases + ORIGIN), ORIGIN * jobs.weights.sum()


def due_late(seed):
    jobs = common_due_date.generate(9, seed)
    jobs = replace(jobs, earliness=jobs.earliness / 4)
    return jobs, replace(jobs, due_date=ORIGIN), 0.0


def long_overdue(seed):
    jobs = parallel_tardiness.generate(9, 2, seed, 20, 0.6, 0.6)
    jobs = replace(jobs, weights=jobs.weights / 4, due=0 * jobs.due)
    return jobs, replace(jobs, due=jobs.due - ORIGIN), ORIGIN * jobs.weights.sum()


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("problem", "method", "make"),
    [
        ("weighted-completion", None, released_late),
        ("weighted-completion", "big-m", released_late),
        ("common-due-date", None, due_late),
        ("common-due-date", "partition", due_late),
        ("parallel-tardiness", None, long_overdue),
        ("parallel-tardiness", "rz", long_overdue),
    ],
)
def test_an_optimum_moves_with_the_origin(problem, method, make, seed):
    near, far, shift = make(seed)
    optimum, moved = scheduled(problem, near).primal_bound, scheduled(problem, far, method)
    assert moved.status == "optimal"
    assert moved.primal_bound - shift == pytest.approx(optimum, abs=1e-3)


def test_a_heuristic_proves_nothing_by_the_size_of_the_origin():
    _, far, _ = long_overdue(1)
    assert scheduled("parallel-tardiness", far, "local-search").status == "feasible"
