"""No exact cut removes a feasible point."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import smsbench
from smsbench.cuts.family import OnSureJobs, resolve_families, sources_of
from smsbench.cuts.modes import add_cuts
from smsbench.engines.strengthening import structure_for_cuts
from smsbench.mip import read_solution, worst_violation
from smsbench.recognition import recognize
from smsbench.registry import PROFILES
from smsbench.search import Clock
from tests.support import shared
from tests.support.disguises import NEAR_MISSES, disguised_machine
from tests.support.enumeration import (
    assert_is_machine,
    extreme_points,
    removes_a_point,
    violated_cuts,
)


def fractional_point(mip, points, rng):
    """Between some schedules and noise, so that every family finds something to separate."""
    point = points[rng.integers(len(points), size=3)].mean(axis=0).clip(-20, 30)
    noise = np.where(mip.integer, rng.random(mip.cols), rng.uniform(0, 15, mip.cols))
    return np.where(rng.random(mip.cols) < 0.6, noise, point)


def check_all_schedules(mip):
    """Returns how many static and separated cuts of each family were put to the test."""
    points, tested, rng = extreme_points(mip), Counter(), np.random.default_rng(0)
    if len(points) == 0:
        return tested
    for profile in PROFILES:
        found = smsbench.recognize(mip, profile=profile)
        structure = structure_for_cuts(found, profile)
        for machine in found.machines:
            for point in points[:: max(1, len(points) // 40)]:
                assert_is_machine(machine.schedulable(), point)
        static = add_cuts(mip, structure, None, "static", 10**6, Clock())
        assert violated_cuts(mip, static.mip, points) == []
        tested.update({(count.family, "static"): count.added for count in static.counts})
        for name, family, line in sources_of(structure, resolve_families(None)):
            point = fractional_point(mip, points, rng)
            if rows := family.separate(line, point):
                assert (rows.slack(point) < 0).all(), name
                assert not removes_a_point(rows, points), name
                tested[name, "separated"] += len(rows)
    return tested


@pytest.mark.parametrize("batch", range(4))
def test_every_schedule_of_a_disguised_machine_survives(batch):
    seeds = range(40 * batch, 40 * (batch + 1))
    tested = sum((check_all_schedules(disguised_machine(seed).mip) for seed in seeds), Counter())
    ordinary = [name for name, f in resolve_families(None).items() if isinstance(f, OnSureJobs)]
    ordinary.remove("parallel")
    assert set(+tested) >= set(itertools.product(ordinary, ["static", "separated"]))


@pytest.mark.parametrize("kind", NEAR_MISSES)
def test_every_schedule_of_a_near_miss_survives(kind):
    models = [disguised_machine(seed, kind, jobs=4).mip for seed in range(20)]
    assert sum(map(check_all_schedules, models), Counter()).total() > 100


@pytest.mark.parametrize(
    ("field", "family", "error"),
    [
        ("lengths", "precedence", 0.01),
        ("lengths", "subset", 2),
        ("releases", "release", 0.01),
        ("deadlines", "deadline", -0.01),
        ("setups", "tighten", 0.01),
        ("deadlines", "fix", -5),
    ],
)
def test_the_enumeration_notices_a_slightly_wrong_machine(field, family, error):
    def is_caught(mip):
        found = smsbench.recognize(mip)
        (machine,) = found.machines
        wrong = replace(machine, **{field: getattr(machine, field) + error})
        structure = replace(found.structure, machines=(wrong,))
        strengthened = add_cuts(mip, structure, [family], "static", 10**6, Clock()).mip
        return violated_cuts(mip, strengthened, extreme_points(mip))

    assert any(is_caught(disguised_machine(seed).mip) for seed in range(30))


@shared.needs_data
@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("name", sorted(p.stem for p in shared.DATA.glob("solutions/*.sol")))
def test_known_solutions_survive(name, profile):
    mip = shared.model(name)
    point = read_solution(mip, shared.DATA / "solutions" / f"{name}.sol")
    point = np.where(mip.integer, point.round(), point)
    assert worst_violation(mip, point, tolerance=1e-4) is None
    structure = structure_for_cuts(recognize(mip, profile, count_all=False), profile)
    for mode in ("static", "root"):
        strengthened = add_cuts(mip, structure, None, mode, 200_000, Clock(1)).mip
        assert worst_violation(strengthened, point, tolerance=1e-4) is None
