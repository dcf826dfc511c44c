import itertools
from dataclasses import replace

import numpy as np
import pytest

import smsbench
from smsbench.cuts.family import resolve_families, sources_of
from smsbench.errors import OptionError
from smsbench.problems import aircraft_landing, job_shop, weighted_completion
from smsbench.problems.sequencing import random_sequencing
from smsbench.solvers import SolverOptions, get_solver
from tests.support import shared
from tests.support.models import three_jobs

SMALL = weighted_completion.big_m(
    weighted_completion.generate(8, 1), sequencing=random_sequencing(8, 0.15, 3, 1)
)


def lp_bound(mip, **options):
    return smsbench.solve(mip, relax=True, **options).dual_bound


@pytest.mark.parametrize("families", ["precedence", "tighten", "precedence,triangle", "deadline"])
def test_separation_reaches_the_bound_of_all_rows(families):
    mip = job_shop.big_m(job_shop.generate(4, 3, 1)) if families == "deadline" else SMALL
    static, root = (lp_bound(mip, cuts=families, cut_mode=mode) for mode in ("static", "root"))
    assert root >= static - 1e-3


def test_separated_release_rows_are_at_least_as_strong_as_all_static_ones():
    static, root = (lp_bound(SMALL, cuts="release", cut_mode=mode) for mode in ("static", "root"))
    assert root >= static - 0.1 > lp_bound(SMALL)


@pytest.mark.parametrize("seed", range(20))
def test_subset_separation_finds_a_violated_set_exactly_if_there_is_one(seed):
    structure = smsbench.recognize(SMALL).structure
    _, family, line = sources_of(structure, resolve_families(["subset"]))[0]
    point = np.zeros(SMALL.cols)
    start = line.releases + np.random.default_rng(seed).uniform(0, 45, len(line))
    point[line.columns] = start + line.offsets
    violated = False
    for members in itertools.product([False, True], repeat=len(line)):
        p, r = line.lengths[list(members)], line.releases[list(members)]
        least = p.sum() * r.min(initial=1e9) + (p.sum() ** 2 - p @ p) / 2
        violated |= p @ start[list(members)] < least - 0.1
    assert (family.separate(line, point) is not None) == violated


def test_fix_settles_an_order_that_the_windows_force():
    mip = three_jobs(bounds="x1 <= 1")
    fixed = smsbench.strengthen(mip, cuts="fix")
    assert fixed.matrix[mip.rows :].toarray().tolist() == [[0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0]]
    assert fixed.row_lower[mip.rows :].tolist() == [1, 1]


def test_fix_equates_two_binaries_of_one_pair():
    mip = three_jobs("x2 - x1 - 99 z >= -98; x1 - x2 + 99 z >= 1", binaries="z")
    rows = smsbench.strengthen(mip, cuts="fix").matrix[mip.rows :].toarray()
    y, z = mip.col_names.index("y12"), mip.col_names.index("z")
    assert sorted(rows[:, [y, z]].tolist()) == [[-1, 1], [1, -1]]


def test_auto_leaves_a_model_alone_whose_bound_does_not_move():
    mip = three_jobs("w >= 5", objective="w")
    assert smsbench.strengthen(mip) is mip
    assert smsbench.strengthen(mip, cuts="release") is not mip


def test_the_root_loop_keeps_to_the_budget():
    assert (
        0
        < smsbench.strengthen(SMALL, cut_mode="root", max_nonzeros=40).nonzeros - SMALL.nonzeros
        <= 40
    )


@pytest.mark.parametrize("settings", ["default", "plain"])
def test_tree_mode_cuts_during_the_search_and_keeps_the_optimum(settings):
    mip = smsbench.read(shared.SAMPLES / "weighted_completion_10_setups.lp")
    options = {"with_cuts": True, "solver": "scip", "settings": settings}
    root, tree = (smsbench.solve(mip, cut_mode=mode, **options) for mode in ("root", "tree"))
    assert (tree.status, tree.verdict, tree.primal_bound) == ("optimal", "ok", pytest.approx(3179))
    assert tree.cuts > root.cuts


def test_tree_mode_is_refused_where_it_cannot_work():
    with pytest.raises(OptionError, match="use scip"):
        smsbench.solve(SMALL, with_cuts=True, cut_mode="tree")
    with pytest.raises(OptionError, match="mode root"):
        smsbench.strengthen(SMALL, cut_mode="tree")


def test_an_exception_in_a_separator_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        get_solver("scip").solve(SMALL, SolverOptions(plain=True, separator=lambda point: 1 / 0))


@shared.needs_data
@pytest.mark.parametrize(
    ("name", "bound", "optimum"),
    [
        ("neos-3046615-murg", 1572, 1600),
        ("supportcase26", 1583, 1745.13),
        ("jssp_ft06", 52, 55),
        ("jssp_la01", 666, 666),
        ("jssp_la06", 926, 926),
        ("jssp_ft10", 825, 930),
    ],
)
def test_root_bounds_of_real_models(name, bound, optimum):
    reached = lp_bound(shared.model(name), with_cuts=True, cut_mode="root")
    assert bound - 1e-6 <= reached <= optimum + 1e-6


def test_auto_gives_a_large_machine_only_subset_rows():
    mip = weighted_completion.big_m(weighted_completion.generate(70, 0))
    strengthened = smsbench.strengthen(mip)
    assert {name.split("_")[1] for name in strengthened.row_names[mip.rows :]} == {"subset"}
    assert lp_bound(strengthened) > 1.1 * lp_bound(mip)


def test_auto_equates_binaries_even_without_a_gain():
    rows = "x2 - x1 - 99 z >= -98; x1 - x2 + 99 z >= 1; w >= 5"
    mip = three_jobs(rows, objective="w", binaries="z")
    assert smsbench.strengthen(mip).row_names[mip.rows :] == ("sms_fix_1", "sms_fix_2")


def test_auto_leaves_out_a_machine_whose_jobs_wait_for_targets():
    planes = aircraft_landing.generate(12, seed=0)
    crowded = replace(planes, earliest=np.full(12, 80.0), target=np.full(12, 100.0))
    mip = aircraft_landing.big_m(crowded)
    assert lp_bound(mip, with_cuts=True, cut_mode="root") > lp_bound(mip) + 1
    assert smsbench.strengthen(mip) is mip
