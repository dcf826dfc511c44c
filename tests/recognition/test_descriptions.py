"""A description's parts hold at all feasible points, and are exact but for the rest."""

from dataclasses import replace

import numpy as np
import pytest

from smsbench.mip import read, read_solution
from smsbench.recognition import cells, recognize, shop_floor
from smsbench.structure import ColumnRole, RowRole
from tests.support import shared
from tests.support.descriptions import ALL_FORMS, broken_parts, check_description
from tests.support.forms import random_model
from tests.support.models import from_lp, three_jobs

KINDS = {
    "one_binary": "single machine",
    "two_binaries": "single machine",
    "both_binaries_in_a_row": "single machine",
    "indicators": "single machine",
    "convex_hull": "single machine",
    "end_columns": "single machine",
    "switched_window": "single machine with optional jobs",
    "one_machine_with_modes": "single machine with modes: 5 jobs",
    "shop": "job shop",
    "no_wait_shop": "shop without waiting: 5 jobs on 3 machines",
    "assignment_in_the_row": "parallel machines: 5 jobs on 2 machines",
    "assignment_in_a_clause": "parallel machines: 5 jobs on 3 machines",
    "orders_per_machine": "parallel machines: 5 jobs on 3 machines",
    "same_machine_column": "parallel machines",
    "different_machine_column": "parallel machines: 5 jobs on 3 machines",
    "length_by_mode": "parallel machines: 4 jobs on 2 machines",
    "length_column": "parallel machines: 5 jobs on 3 machines",
    "copies_of_a_start": "parallel machines: 5 jobs on 3 machines",
    "start_per_machine": "flexible job shop: 4 operations on 2 machines",
    "successors": "single machine with successors: 5 jobs",
    "tour_from_a_timed_depot": "single machine with successors: 5 jobs",
    "vehicles": "routes with successors: 5 jobs on 1 to 2 paths",
    "rectangles": "rectangles: 4 items on 2 axes",
    "hull_of_rectangles": "rectangles: 5 items on 2 axes",
    "rectangles_by_two_binaries": "rectangles: 5 items on 2 axes",
}


def plain(form, cost="completion", seed=1):
    return random_model(seed, ALL_FORMS[form], cost=cost, jobs=5, plain=True)


@pytest.mark.parametrize("form", ALL_FORMS)
def test_the_promises_hold_with_flaws_and_side_rows(form):
    filled = [check_description(random_model(seed, ALL_FORMS[form]), seed)[1] for seed in range(4)]
    assert sum(filled) > 0


@pytest.mark.parametrize(("form", "kind"), KINDS.items())
def test_each_form_is_named_and_explained_in_full(form, kind):
    found = recognize(plain(form))
    assert found.summary.startswith(kind)
    assert found.complete


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ("makespan", "makespan"),
        ("tardiness", "tardiness"),
        ("deviation", "earliness and tardiness"),
        ("late_jobs", "costs of choices"),
        ("none", "no objective"),
    ],
)
def test_the_sentence_names_the_objective(cost, words):
    assert recognize(plain("one_binary", cost)).summary.endswith(f"{words}; all rows explained")


def test_the_check_notices_a_wrong_length():
    structure = recognize(three_jobs()).structure
    (machine,) = structure.machines
    point = structure.filled(np.array([0.0, 3, 5, 0, 0, 0]))
    longer = replace(structure, machines=(replace(machine, lengths=machine.lengths + 1),))
    assert (broken_parts(structure, point), broken_parts(longer, point)) == ([], ["machines"])


def test_optional_tasks_are_not_counted_as_machines():
    found = recognize(plain("assignment_in_a_clause"))
    assert (found.machines, found.subproblems, len(found.optional_machines)) == ((), 0, 3)


def test_controllable_lengths_give_a_machine_and_keep_their_rows():
    found = recognize(plain("controllable_lengths"))
    assert (found.max_jobs, len(found.structure.rest.rows)) == (5, 20)


def test_a_job_with_a_fixed_start_stays_on_its_machine():
    found = recognize(three_jobs(bounds="x2 = 5"))
    assert (found.max_jobs, found.complete) == (3, True)


def test_times_from_a_calendar_origin_are_explained():
    origin = 1.7e9
    rows = "; ".join(
        f"x{j} - x{i} - 1e10 y{i}{j} >= {60 * i - 10**10}; x{i} - x{j} + 1e10 y{i}{j} >= {60 * j};"
        f"t{i}{j} - x{j} >= {-origin - 100}"
        for i, j in ("12", "13", "23")
        for i, j in [(int(i), int(j))]
    )
    bounds = "; ".join(f"x{j} >= {origin}" for j in (1, 2, 3))
    found = recognize(from_lp(rows, objective="t12 + t23", bounds=bounds, binaries="y12 y13 y23"))
    assert found.complete
    assert sorted(found.machines[0].lengths) == [60, 120, 180]
    assert found.structure.costs.hinges.at.tolist() == [origin + 100] * 2


def test_a_side_row_is_the_rest_and_leaves_the_order_rows_alone():
    mip = three_jobs("side: x1 + x2 + x3 >= 20")
    structure = recognize(mip).structure
    assert [mip.row_names[row] for row in structure.rest.rows] == ["side"]
    assert len(structure.rows_of(RowRole.ORDER)) == 6


def test_an_order_binary_with_a_cost_keeps_its_rows():
    mip = three_jobs(objective="x1 + 5 y12")
    structure = recognize(mip).structure
    assert [mip.col_names[column] for column in structure.rest.costs] == ["y12"]
    assert (len(structure.rest.rows), len(structure.columns_of(ColumnRole.ORDER))) == (2, 2)


def test_a_second_path_is_counted():
    arcs = [f"y{i}{j}" for i in "1234" for j in "1234" if i != j]
    rows = [f"x{y[2]} - x{y[1]} - 99 {y} >= -97" for y in arcs]
    rows += [" + ".join(y for y in arcs if y[k] == j) + " <= 1" for k in (1, 2) for j in "1234"]
    for least, most in ((3, 1), (2, 2)):
        mip = from_lp(";".join([*rows, f"{' + '.join(arcs)} >= {least}"]), binaries=" ".join(arcs))
        assert [each.most for each in recognize(mip).paths] == [most]


def test_a_spent_budget_leaves_rows_to_the_rest_and_says_so(monkeypatch):
    monkeypatch.setattr(cells, "_BASE_WORK", 0)
    monkeypatch.setattr(cells, "_WORK_PER_SIDE", 1)
    found = recognize(three_jobs())
    assert (found.truncated, found.max_jobs, len(found.structure.rest.rows)) == (True, 3, 6)


def test_too_many_lone_pairs_stay_in_the_rest(monkeypatch):
    mip = three_jobs("x4 - x1 - 99 z >= -96; x1 - x4 + 99 z >= 2", binaries="z")
    assert recognize(mip).complete
    monkeypatch.setattr(shop_floor, "_MOST_PAIRS", 0)
    found = recognize(mip)
    assert (found.truncated, len(found.structure.rest.rows)) == (True, 2)


@shared.needs_data
def test_public_models_are_explained_in_full():
    paths = sorted((shared.DATA / "frontier").glob("*.gz"))
    assert len(paths) == 30
    assert [path.name for path in paths if not recognize(read(path)).complete] == []


@shared.needs_data
@pytest.mark.parametrize(
    "name",
    [
        "ic97_potential",
        "neos-5107597-kakapo",
        "supportcase26",
        "timtab1",
        "upms_n7_m3_int_wct_s137",
    ],
)
def test_published_solutions_keep_every_part(name):
    mip = shared.model(name)
    structure = recognize(mip).structure
    assert not structure.is_empty
    point = read_solution(mip, shared.DATA / "solutions" / f"{name}.sol")
    assert broken_parts(structure, point) == []
