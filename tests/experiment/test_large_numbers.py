"""Calendar origins, large constants and a huge M give the optimum of enumeration, or a flag."""

import itertools

import numpy as np
import pytest

import smsbench
from smsbench.mip import MipBuilder
from smsbench.propagation.conditioning import conditioned
from tests.support import forms
from tests.support.engines import enumerated_optimum, minimising

JOBS = 5
COSTS = ("completion", "tardiness", "makespan")
NUMBERS = [(0, 1e7, 1e6), (0, 1e10, 0), (2.9e7, 1e8, 0), (1.8e9, 1e7, 0), (2e9, 1e10, -1e9)]


def machine(seed, cost, origin, big, constant):
    """The model, and its optimum over all orders."""
    rng = np.random.default_rng(seed)
    unit = rng.choice([1, 1, 60, 0.25])
    p, r, d = (unit * rng.integers(low, high, JOBS) for low, high in ((1, 12), (0, 20), (5, 35)))
    w = rng.integers(1, 6, JOBS)
    builder = MipBuilder(f"{cost}_{seed}")

    def names(prefix, count=JOBS):
        return [f"{prefix}{k}" for k in range(count)]

    is_row = rng.random() < 0.5
    s = builder.add_columns(
        names("s"), lower=0 if is_row else origin + r, cost=w * (cost == "completion")
    )
    if is_row:
        builder.add_rows(names("release"), [(1, s)], lower=origin + r)
    i, j = np.triu_indices(JOBS, 1)
    y = builder.add_columns(names("y", len(i)), upper=1, integer=True)
    builder.add_rows(names("a", len(i)), [(1, s[j]), (-1, s[i]), (-big, y)], lower=p[i] - big)
    builder.add_rows(names("b", len(i)), [(1, s[i]), (-1, s[j]), (big, y)], lower=p[j])
    if cost == "tardiness":
        late = builder.add_columns(names("t"), cost=w)
        builder.add_rows(names("late"), [(1, late), (-1, s)], lower=p - d - origin)
    if cost == "makespan":
        last = builder.add_columns(["last"], cost=1)
        builder.add_rows(names("end"), [(1, last.repeat(JOBS)), (-1, s)], lower=p)

    def value(order):
        ends, now = np.zeros(JOBS), 0
        for job in order:
            ends[job] = now = max(now, r[job]) + p[job]
        if cost == "completion":
            return w @ (ends - p + origin)
        return w @ np.maximum(ends - d, 0) if cost == "tardiness" else now + origin

    optimum = min(map(value, itertools.permutations(range(JOBS)))) + constant
    return builder.build(offset=constant), optimum


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize(("seed", "numbers"), list(enumerate(NUMBERS)))
def test_with_cuts_the_optimum_is_exact(seed, numbers, cost, solver):
    mip, optimum = machine(seed, cost, *numbers)
    row = smsbench.solve(mip, with_cuts=True, solver=solver, time_limit=20)
    assert (row.status, row.verdict, row.gap) == ("optimal", "ok", 0)
    assert row.primal_bound == row.dual_bound == optimum == mip.objective(row.solution)


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(("seed", "numbers"), list(enumerate(NUMBERS)))
def test_a_baseline_is_right_or_flagged(seed, numbers, solver):
    mip, optimum = machine(seed, COSTS[seed % 3], *numbers)
    row = smsbench.solve(mip, solver=solver, time_limit=20)
    assert row.same_model
    if row.verdict == "ok":
        assert row.dual_bound <= optimum + 1e-3 <= row.primal_bound + 2e-3
        assert row.status != "optimal" or row.primal_bound == pytest.approx(optimum, abs=1e-3)


def with_huge_m(seed, form):
    """The model, and its twin with an M that is ample but harmless."""
    models = []
    for is_huge in (True, False):
        draft = forms.Draft(seed, None)
        draft.big = 1e9 if is_huge else 50 * draft.span
        forms.FORMS[form](draft)
        forms.add_cost(draft, forms.COSTS[seed % len(forms.COSTS)])
        models.append(minimising(draft.build(form)))
    return models


FORMS_WITH_M = [form for form in forms.FORMS if form not in ("indicators", "convex_hull")]


@pytest.mark.parametrize(("seed", "form"), [*enumerate(FORMS_WITH_M), (192, "rectangles")])
def test_a_small_m_keeps_the_optimum_in_every_form(seed, form):
    huge, twin = with_huge_m(seed, form)
    small = conditioned(huge, np.flatnonzero(huge.col_upper != 1)).mip
    assert enumerated_optimum(small) == pytest.approx(enumerated_optimum(twin), abs=1e-5)
