"""The annealing must reach what enumeration finds, in every form."""

import pytest

import smsbench
from smsbench.heuristics.annealing.rounds import Annealing
from smsbench.heuristics.schedules import Points
from smsbench.heuristics.warm_start import WarmStart
from smsbench.problems import open_shop
from smsbench.search import Clock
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


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_first_plan_of_a_large_open_shop_is_within_a_percent_of_its_load(seed):
    shop = open_shop.generate(15, 15, seed)
    mip = open_shop.big_m(shop)
    load = max(shop.processing.sum(axis=0).max(), shop.processing.sum(axis=1).max())
    structure = smsbench.recognize(mip).structure
    values = Annealing(mip, structure, None, seed=0).values()
    assert load <= mip.cost @ Points(mip, structure).of(values, Clock()) <= 1.01 * load
