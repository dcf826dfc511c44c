"""The annealing must reach what enumeration finds, in every form."""

import pytest

from smsbench.heuristics.warm_start import WarmStart
from tests.support.engines import enumerated_optimum, minimising, run_engine
from tests.support.forms import FORMS, random_model


@pytest.mark.parametrize("form", FORMS)
def test_the_warm_start_alone_reaches_the_optimum_of_small_models(form):
    for seed, cost in enumerate(["makespan", "deviation", "mixed"], start=1):
        mip = minimising(random_model(seed, form, cost=cost, plain=True))
        _, search = run_engine(WarmStart, mip)
        optimum = enumerated_optimum(mip)
        assert search.cost == pytest.approx(optimum, rel=0.03, abs=1e-5), mip.name
        assert search.bound <= optimum + 1e-5
