"""The rows for optional tasks and paths hold at every feasible point, and raise real bounds."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import smsbench
from smsbench.cuts import timeline
from smsbench.cuts.energy import Energy
from smsbench.cuts.family import resolve_families, sources_of
from smsbench.cuts.inequalities import Rows
from smsbench.problems import flexible_shop
from smsbench.structure import Tasks
from smsbench.structure.literals import literal
from tests.support import shared
from tests.support.engines import enumerated_optimum, minimising
from tests.support.forms import random_model

FORMS_OF = {
    "energy": ["switched_window", "assignment_in_the_row", "same_machine_column"],
    "load": ["assignment_in_the_row", "start_per_machine", "length_by_mode", "same_machine_column"],
    "parallel": ["assignment_in_the_row", "length_by_mode"],
    "subtour": ["successors"],
    "subset": ["successors", "convex_hull"],
}


def check_rows(mip, name, rng):
    """Minimise the left side of some static and some separated rows over all feasible points."""
    tested, structure = Counter(), smsbench.recognize(mip).structure
    for _, family, view in sources_of(structure, resolve_families([name])):
        point = np.where(mip.integer, rng.uniform(0.3, 1, mip.cols), mip.col_lower.clip(0))
        keys = family.candidates(view, 100).keys
        found = {"separated": family.separate(view, point)}
        assert not found["separated"] or (found["separated"].slack(point) < 0).all()
        found["static"] = family.rows(view, keys) if len(keys) else None
        for kind, rows in found.items():
            for k in rng.permutation(len(rows or ()))[:2]:
                row = Rows.stack([rows[[k]]], mip.cols)
                least = enumerated_optimum(replace(mip, cost=row.matrix.toarray()[0]))
                assert least >= row.lower[0] - 1e-6, (mip.name, name, kind)
                tested[kind] += 1
    return tested


def check_family(name, seeds):
    tested, forms = Counter(), FORMS_OF[name]
    for seed in seeds:
        cost = "makespan" if name == "load" else None
        mip = minimising(random_model(seed, forms[seed % len(forms)], cost=cost, jobs=3))
        tested += check_rows(mip, name, np.random.default_rng(seed))
    return tested


@pytest.mark.parametrize("name", FORMS_OF)
def test_no_row_removes_a_feasible_point(name):
    assert set(check_family(name, range(24))) == {"static", "separated"}


@pytest.mark.parametrize("seed", range(10))
def test_energy_separation_finds_the_fullest_window(seed):
    rng, jobs = np.random.default_rng(seed), np.arange(7)
    a, p, r = rng.uniform(0.2, 1, 7), rng.uniform(1, 6, 7), rng.uniform(0, 12, 7)
    d, point = r + p + rng.uniform(0, 9, 7), a
    tasks = Tasks(
        columns=jobs, offsets=0 * p, lengths=p, releases=r, deadlines=d, presence=literal(jobs, 1)
    )
    family, line = Energy(), timeline.of_tasks(tasks, capacity=1)[0]
    excess = max(
        a @ np.minimum.reduce([p, 0 * p + v - u, r + p - u, v - d + p]).clip(0) - (v - u)
        for u, v in itertools.product([*r, *(d - p)], [*d, *(r + p)])
        if u < v
    )
    rows = family.separate(line, point)
    assert (-rows.slack(point).min() if rows else 0) >= excess - 1e-4 * p.mean()


@pytest.mark.parametrize(("objective", "name"), [("makespan", "load"), ("completion", "parallel")])
def test_parallel_machines_get_a_bound_near_their_optimum(objective, name):
    jobs = flexible_shop.generate_parallel(8, 2, seed=1, objective=objective, identical=True)
    mip = flexible_shop.big_m(jobs)
    optimum = smsbench.solve(mip, engine="cp").primal_bound
    before, after = (smsbench.solve(mip, relax=True, cuts=c).dual_bound for c in (None, name))
    assert before < 0.7 * optimum < 0.9 * optimum < after <= optimum + 1e-6


@shared.needs_data
@pytest.mark.parametrize(
    ("path", "target", "optimum"),
    [
        ("frontier/unrelated_makespan_40x4.lp.gz", 160, 165),
        ("miplib-conditional/neos-5140963-mincio.mps.gz", 14393, 14393),
        ("miplib/fhnw-schedule-paira100.mps.gz", -15.25, -15.113116),
    ],
)
def test_the_bound_on_real_models(path, target, optimum):
    row = smsbench.solve(shared.DATA / path, with_cuts=True, relax=True)
    assert target - 1e-4 <= row.dual_bound <= optimum + 1e-4
