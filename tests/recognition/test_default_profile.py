import itertools

import numpy as np
import pytest

from smsbench.mip import MipBuilder
from smsbench.problems import job_shop
from smsbench.problems.big_m import BigM, Style, numbered
from smsbench.recognition import recognize
from smsbench.structure.literals import TRUE
from tests.support import shared
from tests.support.disguises import NEAR_MISSES, disguised_machine
from tests.support.models import from_lp, per_job, three_jobs


def only_machine(mip):
    (machine,) = recognize(mip).machines
    return machine


def test_start_times_give_their_lengths_and_windows():
    mip = three_jobs(bounds="1 <= x1 <= 20")
    machine = only_machine(mip)
    assert per_job(mip, machine, "lengths") == {"x1": 3, "x2": 2, "x3": 4}
    assert per_job(mip, machine, "releases") == {"x1": 1, "x2": 0, "x3": 0}
    assert per_job(mip, machine, "deadlines") == {"x1": 23, "x2": np.inf, "x3": np.inf}


def test_bounds_follow_rows_and_precedence_paths():
    rows = "2 x1 >= 10; -1 a <= -1; b - a >= 2; x2 - b >= 4; end_all - x3 >= 9; end_all <= 50"
    mip = three_jobs(rows)
    machine = only_machine(mip)
    assert per_job(mip, machine, "releases") == {"x1": 5, "x2": 7, "x3": 0}
    assert per_job(mip, machine, "deadlines")["x3"] == 45


def test_a_semi_continuous_lower_bound_is_no_release_date():
    mip = three_jobs(bounds="5 <= x1 <= 50", more="Semi-Continuous\nx1")
    assert per_job(mip, only_machine(mip), "releases")["x1"] == 0


@pytest.mark.parametrize("rows", ["y12 = 1", "x2 - x1 >= 0", "z = 0; y12 + z >= 1"])
def test_a_forced_order_is_a_constant(rows):
    assert only_machine(three_jobs(rows, binaries="z")).order[0, 1] == TRUE


def test_the_makespan_is_no_job():
    assert len(only_machine(three_jobs("c - x1 >= 3; c - x2 >= 2; c - x3 >= 4"))) == 3


def test_a_chain_is_no_machine():
    assert recognize(from_lp("x2 - x1 >= 1; x3 - x2 >= 1; x4 - x3 >= 1")).subproblems == 0


def test_the_stronger_of_two_disjunctions_of_a_pair_counts():
    mip = three_jobs("x2 - x1 - 99 z >= -98; x1 - x2 + 99 z >= 1", binaries="z")
    assert per_job(mip, only_machine(mip), "lengths") == {"x1": 3, "x2": 2, "x3": 4}


def test_a_job_without_length_leaves_the_machine():
    marker = ";".join(
        f"x{j} - m + 99 z{j} >= 0; m - x{j} - 99 z{j} >= {p - 99}"
        for j, p in ((1, 3), (2, 2), (3, 4))
    )
    mip = three_jobs(marker, binaries="z1 z2 z3")
    assert per_job(mip, only_machine(mip), "lengths") == {"x1": 3, "x2": 2, "x3": 4}


@pytest.mark.parametrize("rows", ["x2 - x1 >= 3; x1 - x2 >= 3", "y12 = 1; y12 + z = 1; z = 1"])
def test_an_infeasible_model_is_left_to_the_solver(rows):
    found = recognize(three_jobs(rows, binaries="z"))
    assert not found.timed_out
    assert all(np.isfinite(machine.releases).all() for machine in found.machines)


@pytest.mark.parametrize("batch", range(10))
def test_every_disguise_gives_all_jobs_at_full_length(batch):
    for seed in range(50 * batch, 50 * (batch + 1)):
        disguise = disguised_machine(seed)
        machine = only_machine(disguise.mip)
        assert len(machine) == disguise.jobs, seed
        if not (machine.order == TRUE).any():  # else the gaps do not determine the lengths
            assert machine.lengths.sum() >= disguise.total_length - 1e-6, seed


@pytest.mark.parametrize("kind", NEAR_MISSES)
def test_a_near_miss_is_no_machine(kind):
    for seed in range(20):
        assert recognize(disguised_machine(seed, kind, jobs=3).mip).machines == ()


def machines_on(groups, jobs):
    builder = MipBuilder("groups")
    model = BigM(builder, Style(), numbered(jobs), np.ones(jobs), 0, jobs)
    for group in groups:
        model.add_machine(np.array(group))
    return builder.build()


def test_past_the_budget_greedy_cliques_repeatably_cover_every_job():
    pairs = [(i, j) for i, j in itertools.combinations(range(60), 2) if i // 3 != j // 3]
    mip = machines_on(pairs, 60)  # 3^20 maximal cliques
    found, again = recognize(mip), recognize(mip)
    assert (found.truncated, found.timed_out, found.max_jobs) == (True, False, 20)
    assert {int(job) for machine in found.machines for job in machine.columns} == set(range(60))
    assert [m.columns.tolist() for m in found.machines] == [
        m.columns.tolist() for m in again.machines
    ]


def test_a_near_repeat_of_a_larger_machine_is_dropped():
    found = recognize(machines_on([range(10), *([job, 10] for job in range(8))], 11))
    assert [machine.columns.tolist() for machine in found.machines] == [list(range(10))]


def test_a_graph_larger_than_one_block_keeps_all_machines():
    found = recognize(job_shop.big_m(job_shop.generate(jobs=20, machines=120, seed=0)))
    assert [len(machine) for machine in found.machines] == [20] * 120


@shared.needs_data
@pytest.mark.parametrize(
    ("name", "jobs", "machines"),
    [
        ("fhnw-schedule-paira100", 100, 1),
        ("neos-5107597-kakapo", 57, 1),
        ("supportcase26", 40, 1),
        ("neos-3046615-murg", 16, 1),
        ("neos16", 7, None),
        ("ic97_potential", 6, None),
        ("jssp_ft10", 10, 10),
        ("jssp_la06", 15, 5),
    ],
)
def test_real_machines_are_found(name, jobs, machines):
    found = recognize(shared.model(name))
    assert (found.max_jobs, found.truncated) == (jobs, False)
    assert machines in (None, found.subproblems)


@shared.needs_data
@pytest.mark.parametrize(
    "name",
    [
        "drayage-25-23",
        "liu",
        "glass4",
        "fhnw-binpack4-4",
        "neos-3009394-lami",
        "upms_n7_m3_int_wct_s137",
        "CMS750_4",
        "neos-1122047",
    ],
)
def test_look_alikes_have_no_machine(name):
    assert recognize(shared.model(name)).subproblems == 0
