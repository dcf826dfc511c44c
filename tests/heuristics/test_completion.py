import numpy as np
import pytest

from smsbench.heuristics.completion import complete
from smsbench.heuristics.refit import refit
from smsbench.search import Clock
from tests.support.models import from_lp, three_jobs

NO_SOLVER = Clock(0)


def known(mip, **values):
    return np.array([values.get(name, np.nan) for name in mip.col_names], dtype=float)


def completed(mip, clock, **values):
    point = complete(mip, None, known(mip, **values), clock)
    return None if point is None else dict(zip(mip.col_names, point, strict=True))


def test_orders_and_tardiness_follow_from_the_starts_without_a_solver():
    mip = three_jobs("t1 - x1 >= -1; t2 - x2 >= -5", objective="t1 + t2")
    point = completed(mip, NO_SOLVER, x1=6, x2=4, x3=0)
    assert point == {"x1": 6, "x2": 4, "x3": 0, "y12": 0, "y13": 0, "y23": 0, "t1": 5, "t2": 0}


def test_hull_copies_are_filled_in_without_a_solver():
    rows = """s - a - b = 0; t - c - d = 0; y + z = 1; c - a - 3 y >= 0; b - d - 2 z >= 0;
              a - 50 y <= 0; c - 50 y <= 0; b - 50 z <= 0; d - 50 z <= 0"""
    point = completed(from_lp(rows, objective="s", binaries="y z"), NO_SOLVER, s=7, t=4)
    assert [point[name] for name in "abcdyz"] == [0, 7, 0, 4, 0, 1]


def test_indicator_rows_decide_their_binary():
    mip = from_lp("y = 1 -> t - s >= 3; y = 0 -> s - t >= 2", objective="s", binaries="y")
    assert completed(mip, NO_SOLVER, s=0, t=3)["y"] == 1


def test_a_solver_finds_the_cheapest_rest_where_a_dive_does_not():
    mip = three_jobs("10 a + b - x1 >= 0", objective="3 a + b")
    point = completed(mip, Clock(), x1=6, x2=4, x3=0)
    assert (point["a"], point["b"]) == pytest.approx((0.6, 0))


def test_rounded_times_keep_their_order_and_are_moved():
    point = completed(three_jobs(), Clock(), x1=5.99, x2=4.001, x3=0.01)
    assert [point[name] for name in ("x1", "x2", "x3")] == pytest.approx([6, 4, 0])


def test_overlapping_jobs_have_no_point():
    assert completed(three_jobs(), Clock(), x1=0, x2=1, x3=9) is None


def test_refit_takes_out_a_solvers_noise():
    mip = three_jobs()
    noisy = known(mip, x1=5.999998, x2=3.999999, x3=0, y12=1e-8, y13=0, y23=1e-8)
    assert mip.objective(refit(mip, noisy, Clock())) == 18
