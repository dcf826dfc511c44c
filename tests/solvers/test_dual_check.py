"""An LP bound must hold even where a huge M multiplies the solver's tolerances."""

from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

import smsbench
from smsbench.mip import MipBuilder
from smsbench.solvers.dual_check import LpRows, excess_cost
from tests.support.models import from_lp


def heads_and_tails(seed, big_m, unit, maximize=False):
    """One machine with a makespan, and its optimum by enumeration."""
    rng, count = np.random.default_rng(seed), 4
    p, r, q = (rng.integers(least, 25, count) * unit for least in (1, 0, 0))
    builder = MipBuilder("heads and tails")
    end = builder.add_columns(["end"], cost=1)
    s = builder.add_columns([f"s{j}" for j in range(count)], lower=r)
    i, j = np.array(list(combinations(range(count), 2))).T
    names = [f"{a}_{b}" for a, b in zip(i, j, strict=True)]
    y = builder.add_columns([f"y{name}" for name in names], upper=1, integer=True)
    builder.add_rows(
        [f"q{k}" for k in range(count)], [(1, end.repeat(count)), (-1, s)], lower=p + q
    )
    forward, backward = [(1, s[j]), (-1, s[i]), (-big_m, y)], [(1, s[i]), (-1, s[j]), (big_m, y)]
    builder.add_rows([f"a{name}" for name in names], forward, lower=p[i] - big_m)
    builder.add_rows([f"b{name}" for name in names], backward, lower=p[j])

    def makespan(order):
        free = last = 0.0
        for job in order:
            free = max(free, r[job]) + p[job]
            last = max(last, free + q[job])
        return last

    mip = builder.build()
    mip = replace(mip, cost=-mip.cost, maximize=True) if maximize else mip
    return mip, min(map(makespan, permutations(range(count))))


@pytest.mark.parametrize(
    "switches",
    [{}, {"warm_start": True}, {"relax": True, "cut_mode": "root"}],
    ids=["ceilings", "warm start", "relaxed"],
)
@pytest.mark.parametrize(("big_m", "unit"), [(1e6, 0.01), (1e9, 0.1)])
def test_a_huge_m_lifts_no_bound_above_the_optimum(big_m, unit, switches):
    for seed in (*range(22), 80, 112):
        mip, optimum = heads_and_tails(seed, big_m, unit, maximize=seed % 2 == 1)
        result = smsbench.solve(mip, with_cuts=True, **switches)
        assert abs(result.dual_bound) <= optimum + 0.001 * unit, seed


@pytest.mark.parametrize("sign", [1, -1])
def test_any_duals_give_a_bound_and_the_right_ones_the_optimum(sign):
    lp = from_lp("x + y >= 2; x - y <= 1", objective="x + 2 y", bounds="x <= 9; y <= 9")
    lp = replace(lp, cost=sign * lp.cost, maximize=sign < 0)
    point, rows = np.array([4.0, 4.0]), LpRows.of(lp)
    assert excess_cost(lp, rows, point, sign * np.array([1.5, -0.5])) == pytest.approx(12 - 2.5)
    for duals in np.random.default_rng(0).normal(size=(200, 2)):
        assert 12 - excess_cost(lp, rows, point, duals) <= 2.5 + 1e-9
