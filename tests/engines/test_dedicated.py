"""A model that is one of the problems gets its method, and the optimum of enumeration."""

import pytest

from smsbench.errors import UnfitMethodError
from tests.support.engines import build_engine, check_engine, check_seeds, minimising
from tests.support.forms import Draft


def problem_model(problem, seed, jobs=None):
    """In random units, with rows in random order. Some seeds draw a date that does not fit."""
    m = Draft(seed, jobs or (3 if problem == "parallel-tardiness" else 4))
    p, zero = m.amount(1, 7, m.jobs), m.amount(0, 5)
    releases = zero + m.amount(0, 8, m.jobs) * (problem == "weighted-completion" or seed % 5 == 4)
    starts = [m.column(release) for release in releases]
    places = [m.one_of(2) for _ in starts] if problem == "parallel-tardiness" else None
    for i, j in m.pairs:
        for off in [2 - places[i][k] - places[j][k] for k in range(2)] if places else [0]:
            m.apart(starts[i], starts[j], p[i], p[j], off)
    due = zero + p.sum() + m.amount(-1, 9)
    for start, length in zip(starts, p, strict=True):
        weight, end = m.rng.integers(1, 6), start + length
        if problem == "weighted-completion":
            m.cost += end * weight
        elif problem == "parallel-tardiness":
            m.at_least(late := m.column(), end - m.amount(0, 12))
            m.cost += late * weight
        else:
            m.equal((late := m.column()) - (early := m.column()), end - due)
            m.cost += late * weight + early * m.rng.integers(1, 4)
    return minimising(m.build(f"{problem}_{seed}"))


@pytest.mark.parametrize(
    "problem", ["weighted-completion", "common-due-date", "parallel-tardiness"]
)
def test_each_problem_is_matched_and_solved(problem):
    models = [problem_model(problem, seed) for seed in range(12)]
    solved = [mip for mip in models if check_engine("dedicated", mip) == "optimal"]
    assert len(solved) >= 5
    assert {build_engine("dedicated", mip).match.problem for mip in solved} == {problem}


def test_other_models_are_declined_or_solved():
    outcomes = check_seeds("dedicated", range(40))
    assert outcomes["declined"] > 25


def test_a_release_date_on_parallel_machines_is_named_as_the_reason():
    with pytest.raises(UnfitMethodError, match="closest to parallel-tardiness, but its release"):
        build_engine("dedicated", problem_model("parallel-tardiness", 4))
