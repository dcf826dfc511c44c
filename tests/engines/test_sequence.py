"""The dynamic program claims optima, so it meets enumeration and published values."""

import numpy as np
import pytest

import smsbench
from smsbench.engines.sequence.engine import SequenceEngine
from smsbench.errors import UnfitMethodError
from smsbench.problems import aircraft_landing, job_shop
from smsbench.search import Clock, Status
from smsbench.sequencing.job_set import NO_OUTLOOK
from smsbench.sequencing.outlook import PrizeSearch
from smsbench.sequencing.sweep import Sweep
from tests.support import shared
from tests.support.engines import build_engine, check_seeds, minimising, new_search, run_engine
from tests.support.forms import COSTS, FORMS, random_model

SUITED = [form for form in FORMS if form not in ("shop", "rectangles")]


@pytest.mark.parametrize("form", SUITED)
def test_small_models_get_the_enumerated_optimum(form):
    outcomes = check_seeds("sequence", range(6), form)
    assert outcomes["optimal"] >= 2


@pytest.mark.parametrize("cost", COSTS)
@pytest.mark.parametrize("form", ["one_binary", "assignment_in_the_row", "successors"])
def test_prizes_prune_labels_but_never_the_optimum(form, cost):
    for seed in range(2):
        mip = minimising(random_model(seed, form, cost=cost, jobs=6, plain=True))
        jobs = build_engine("sequence", mip).reading.jobs
        plain = Sweep(jobs, NO_OUTLOOK, 10**6, np.inf)
        plain.run(Clock())
        cutoff, prizes = plain.least_cost + 1e-6, PrizeSearch(jobs)
        prizes.improve(cutoff, Clock(0.01))
        pruned = Sweep(jobs, prizes.outlook, 10**6, cutoff)
        pruned.run(Clock())
        assert prizes.bound <= cutoff
        assert pruned.least_cost == pytest.approx(plain.least_cost)


def test_a_narrow_beam_gives_a_true_bound():
    mip = aircraft_landing.big_m(aircraft_landing.generate(9, 1))
    reading = build_engine("sequence", mip).reading
    narrow, optimum = Sweep(reading.jobs, NO_OUTLOOK, 1, np.inf), smsbench.solve(mip).primal_bound
    narrow.run(Clock())
    assert narrow.bound < np.inf
    assert narrow.least_cost + reading.constant <= optimum + 1e-6


def test_it_gives_way_when_the_memory_is_full(monkeypatch):
    monkeypatch.setattr("smsbench.engines.sequence.engine.MEMORY_BUDGET_MB", 0.001)
    mip = minimising(random_model(1, "successors", cost="completion", jobs=12, plain=True))
    status, search = run_engine("sequence", mip)
    assert status is Status.MEMORY_LIMIT
    assert search.bound < search.cost


def test_it_goes_on_where_the_clock_stopped_it():
    mip = minimising(random_model(1, "one_binary", cost="tardiness", jobs=10, plain=True))
    engine, search = build_engine("sequence", mip), new_search(mip)
    assert engine.run(search, Clock(0)) is Status.TIME_LIMIT
    assert engine.run(search, Clock(20)) is Status.OPTIMAL


def test_a_job_shop_is_declined_with_the_reason():
    mip = job_shop.big_m(job_shop.generate(4, 3, 1))
    with pytest.raises(UnfitMethodError, match="several machines"):
        SequenceEngine(mip, smsbench.recognize(mip).structure)


@shared.needs_data
def test_two_chains_on_one_machine_are_proved():
    result = smsbench.solve(shared.model("supportcase26"), engine="sequence", time_limit=20)
    assert (result.status, result.verdict) == ("optimal", "ok")
    assert result.primal_bound == pytest.approx(1745.1238)
