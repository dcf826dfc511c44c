"""Each model's optimum against enumeration of the orders, or a published value."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import smsbench
from smsbench.errors import FileError, OptionError
from smsbench.problems import (
    aircraft_landing,
    flexible_shop,
    flow_shop,
    job_shop,
    open_shop,
    weighted_completion,
    weighted_tardiness,
)
from smsbench.problems.big_m import Style
from smsbench.problems.sequencing import Sequencing, random_sequencing
from tests.support import shared

STYLES = [Style(kind, binaries) for kind in ("start", "completion") for binaries in (1, 2)]
every_style = pytest.mark.parametrize("style", STYLES, ids=str)
FORMS = [
    Style("start", 1),
    Style("completion", 2),
    Style("start", form="hull"),
    Style("completion", form="hull"),
    Style("start", form="successor"),
    Style("completion", form="successor"),
]
every_form = pytest.mark.parametrize("style", FORMS, ids=str)
with_and_without_extras = pytest.mark.parametrize("extras", [(0, 0), (0.3, 7)], ids=str)


def optimum(mip):
    """The same without and with cuts."""
    results = [smsbench.solve(mip), smsbench.solve(mip, with_cuts=True, cut_mode="static")]
    assert [(result.status, result.verdict) for result in results] == [("optimal", "ok")] * 2
    assert results[0].primal_bound == pytest.approx(results[1].primal_bound, abs=1e-3)
    assert results[1].cuts > 0
    return pytest.approx(results[0].primal_bound, abs=1e-3)


def plain_optimum(mip):
    assert len(set(mip.col_names)) == mip.cols
    assert len(set(mip.row_names)) == mip.rows
    result = smsbench.solve(mip)
    assert (result.status, result.verdict) == ("optimal", "ok")
    return pytest.approx(result.primal_bound, abs=1e-3)


def allowed_orders(count, sequencing):
    fixed = [] if sequencing.precedences is None else sequencing.precedences
    orders = itertools.permutations(range(count))
    return [order for order in orders if all(order.index(i) < order.index(j) for i, j in fixed)]


def earliest_ends(order, p, ready, sequencing):
    ends = np.zeros(len(p))
    for position, j in enumerate(order):
        setups = np.zeros(len(p)) if sequencing.setups is None else sequencing.setups[:, j]
        ends[j] = max([ready[j], *(ends[i] + setups[i] for i in order[:position])]) + p[j]
    return ends


@every_style
@with_and_without_extras
def test_weighted_completion(style, extras):
    data, sequencing = weighted_completion.generate(5, 1), random_sequencing(5, *extras, seed=1)
    best = min(
        data.weights @ earliest_ends(order, data.processing, data.releases, sequencing)
        for order in allowed_orders(5, sequencing)
    )
    assert optimum(weighted_completion.big_m(data, style, sequencing)) == best


@every_style
@with_and_without_extras
def test_weighted_tardiness(style, extras):
    data, sequencing = weighted_tardiness.generate(5, 2), random_sequencing(5, *extras, seed=2)
    orders = allowed_orders(5, sequencing)
    ends = np.array([earliest_ends(o, data.processing, np.zeros(5), sequencing) for o in orders])
    best = (np.maximum(ends - data.due, 0) @ data.weights).min()
    assert optimum(weighted_tardiness.big_m(data, style, sequencing)) == best


@every_style
@with_and_without_extras
def test_flow_shop(style, extras):
    data, sequencing = flow_shop.generate(5, 3, seed=3), random_sequencing(5, *extras, seed=3)
    makespans = []
    for order in allowed_orders(5, sequencing):
        ends = np.zeros(5)
        for p in data.processing.T:
            ends = earliest_ends(order, p, ends, sequencing)
        makespans.append(ends.max())
    assert optimum(flow_shop.big_m(data, style, sequencing)) == min(makespans)


@every_style
def test_job_shop(style):
    data = job_shop.generate(3, 3, seed=4)
    makespans = []
    for dispatch in set(itertools.permutations([0, 1, 2] * 3)):
        step, job_free, machine_free = [0] * 3, [0] * 3, [0] * 3
        for j in dispatch:
            m, p = data.machines[j, step[j]], data.processing[j, step[j]]
            job_free[j] = machine_free[m] = max(job_free[j], machine_free[m]) + p
            step[j] += 1
        makespans.append(max(job_free))
    assert optimum(job_shop.big_m(data, style)) == min(makespans)


@every_style
def test_aircraft_landing(style):
    data = aircraft_landing.generate(3, seed=2)
    windows = [np.arange(a, b + 1) for a, b in zip(data.earliest, data.latest, strict=True)]
    x = np.stack(np.meshgrid(*windows), axis=-1).reshape(-1, 3)
    for i, j in itertools.combinations(range(3), 2):
        lead = x[:, j] - x[:, i]
        x = x[(lead >= data.separation[i, j]) | (-lead >= data.separation[j, i])]
    costs = np.maximum(data.target - x, 0) @ data.early_cost
    costs += np.maximum(x - data.target, 0) @ data.late_cost
    assert 0 < costs.min() == optimum(aircraft_landing.big_m(data, style))


@every_form
def test_weights_of_both_signs_push_jobs_to_either_end_of_the_horizon(style):
    data, sequencing = weighted_completion.generate(4, 5), random_sequencing(4, 0.2, 6, seed=5)
    data = replace(data, weights=data.weights * [1, -1, -1, 1])
    p, horizon = data.processing, data.horizon + sequencing.longest_setup_total()
    costs = []
    for order in allowed_orders(4, sequencing):
        early, late = earliest_ends(order, p, data.releases, sequencing), np.full(4, horizon)
        for i, j in reversed(list(itertools.pairwise(order))):
            late[i] = late[j] - p[j] - sequencing.setups[i, j]
        for split in range(5):  # the jobs that run early come first
            is_early = np.isin(range(4), order[:split])
            costs.append(data.weights @ np.where(is_early, early, late))
    assert plain_optimum(weighted_completion.big_m(data, style, sequencing)) == min(costs)


@every_form
def test_a_flow_shop_shares_its_binaries_in_every_form(style):
    data, sequencing = flow_shop.generate(4, 2, seed=6), random_sequencing(4, 0.2, 9, seed=6)
    first, second = data.processing.T
    best = min(
        earliest_ends(o, second, earliest_ends(o, first, np.zeros(4), sequencing), sequencing).max()
        for o in allowed_orders(4, sequencing)
    )
    assert plain_optimum(flow_shop.big_m(data, style, sequencing)) == best


def dispatched_ends(operations, ready, setups):
    """Each job's end, if its (job, machine, length) start as early as their order allows."""
    ends, done = list(ready), []
    for job, machine, length in operations:
        free = [end + setups[other, job] for other, used, end in done if used == machine]
        ends[job] = max([ends[job], *free]) + length
        done.append((job, machine, ends[job]))
    return np.array(ends)


def flexible_optimum(data, sequencing):
    choices = [np.flatnonzero(np.isfinite(lengths)) for lengths in data.processing]
    costs = []
    for dispatch in set(itertools.permutations(data.jobs.tolist())):
        tasks = np.argsort(np.argsort(dispatch, kind="stable"))
        for chosen in itertools.product(*choices):
            operations = [(data.jobs[t], chosen[t], data.processing[t, chosen[t]]) for t in tasks]
            ends = dispatched_ends(operations, data.releases, sequencing.setups)
            past = ends if data.due is None else np.maximum(ends - data.due, 0)
            costs.append(ends.max() if data.weights is None else data.weights @ past)
    return min(costs)


@every_form
def test_open_shop(style):
    data, sequencing = open_shop.generate(3, 2, seed=7), random_sequencing(3, 0, 30, seed=7)
    operations = [(j, m, length) for (j, m), length in np.ndenumerate(data.processing)]
    orders = itertools.permutations(operations)
    best = min(dispatched_ends(order, [0] * 3, sequencing.setups).max() for order in orders)
    assert plain_optimum(open_shop.big_m(data, style, sequencing)) == best


@every_form
def test_flexible_job_shop(style):
    data, sequencing = flexible_shop.generate(3, 2, seed=8), random_sequencing(3, 0, 20, seed=8)
    best = flexible_optimum(data, sequencing)
    assert plain_optimum(flexible_shop.big_m(data, style, sequencing)) == best


@every_form
@pytest.mark.parametrize("objective", ["makespan", "completion", "tardiness"])
def test_parallel_machines(style, objective):
    data = flexible_shop.generate_parallel(4, 2, seed=9, objective=objective, release_spread=0.5)
    sequencing = random_sequencing(4, 0, 20, seed=9)
    best = flexible_optimum(data, sequencing)
    assert 0 < best == plain_optimum(flexible_shop.big_m(data, style, sequencing))


@every_form
def test_a_precedence_holds_across_parallel_machines(style):
    data = flexible_shop.generate_parallel(3, 3, seed=1)
    chain = Sequencing(precedences=np.array([[2, 0], [0, 1]]))
    best = data.processing.min(axis=1).sum()
    assert plain_optimum(flexible_shop.big_m(data, style, chain)) == best


def test_the_successor_form_is_refused_where_it_would_be_another_problem():
    planes = aircraft_landing.generate(3, seed=0)
    planes.separation[0, 2] = 99
    with pytest.raises(OptionError, match="putting 2 between"):
        aircraft_landing.big_m(planes, Style(form="successor"))
    with pytest.raises(OptionError, match="length 0"):
        flow_shop.big_m(flow_shop.Instance(np.zeros((2, 1))), Style(form="successor"))


TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
RULE = " ++++++++++\n"


@pytest.mark.parametrize(
    ("text", "index"),
    [
        ("2 3\n2 7 0 8 1 9\n0 4 1 5 2 6\n", None),
        ("2 3\n2 7 0\n8 1 9\n0 4 1\n5 2 6\n", None),
        ("A shop of 2 jobs\n2 3\n3 7 1 8 2 9\n1 4 2 5 3 6\n", None),
        ("2 3\n7 8 9\n4 5 6\n3 1 2\n1 2 3\n", None),
        (f"{TAILLARD}2 3 11 12 24 24\nTimes\n7 8 9\n4 5 6\nMachines\n3 1 2\n1 2 3\n", None),
        (
            f"{TAILLARD}1 1 5 5 2 2\nTimes\n2\nMachines\n1\n"
            f"{TAILLARD}2 3 1 2 0 0\nTimes\n7 8 9\n4 5 6\nMachines\n3 1 2\n1 2 3\n",
            2,
        ),
        (
            f"This file has 2 instances.\n{RULE} instance a1\n{RULE} One job\n1 1\n0 5\n{RULE}"
            f" instance b2\n{RULE} Small 2x3 (table 1)\n2 3\n2 7 0 8 1 9\n0 4 1 5 2 6\n{RULE}EOF",
            2,
        ),
    ],
)
def test_every_layout_gives_the_same_job_shop(text, index, tmp_path):
    (tmp_path / "shop").write_text(text)
    shop = job_shop.read_jsplib(tmp_path / "shop", index)
    assert shop.machines.tolist() == [[2, 0, 1], [0, 1, 2]]
    assert shop.processing.tolist() == [[7, 8, 9], [4, 5, 6]]


@pytest.mark.parametrize(
    "text", ["2 2 1.33\n2 2 1 4 2 5 1 2 6\n1 1 1 7\n", "2\t2\n2 2 0 4 1 5\n1 1 6\n1 1 0 7\n"]
)
def test_an_fjs_file_lists_each_operations_alternatives(text, tmp_path):
    (tmp_path / "shop.fjs").write_text(text)
    shop = flexible_shop.read_fjs(tmp_path / "shop.fjs")
    assert shop.jobs.tolist() == [0, 0, 1]
    assert shop.processing.tolist() == [[4, 5], [np.inf, 6], [7, np.inf]]


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (job_shop.read_jsplib, "2 2\n0 1 1 2\n", "take 8 numbers, but there are 4"),
        (job_shop.read_jsplib, "1 2\n0 5 2 5\n", "job 1 must visit each of the machines 0 to 1"),
        (job_shop.read_jsplib, "# note\n1 1\n0 five\n", "line 3: 'five'"),
        (job_shop.read_jsplib, "1.5 2\n", "number of jobs and machines"),
        (job_shop.read_jsplib, "2 2\n1 5 2 5\n2 1 2 1\n", "job 2 .* machines 1 to 2"),
        (job_shop.read_jsplib, "1 2 1\n2 1 1 4 1 2 6\n", "use generate flexible-job-shop"),
        (job_shop.read_jsplib, "instance a\n1 1\n0 1\ninstance b\n1 1\n0 2", "2 instances"),
        (flexible_shop.read_fjs, "1 2\n2 1 1 4 1 2\n", "job 1: the file ends where a length"),
        (flexible_shop.read_fjs, "1 2\n1 1 3 4\n", "the machines are 1 to 2, not 3"),
        (flexible_shop.read_fjs, "1 2\n1 1 1 4 7\n", "1 numbers are left"),
        (flexible_shop.read_fjs, "1 2\n1 0\n", "0 cannot be a number of machines"),
        (aircraft_landing.read_orlib, "", "no numbers"),
        (aircraft_landing.read_orlib, "1 0\n0 9 5 4 1 1 99\n", "plane 1"),
        (lambda path: weighted_tardiness.read_orlib(path, 1), "1 2 3", "give --jobs"),
        (lambda path: weighted_tardiness.read_orlib(path, 2, 1), "1 2 3", "no instance 2"),
        (lambda path: weighted_tardiness.read_orlib(path, 1, 2), "1 2 3", "no whole instances"),
    ],
)
def test_a_bad_data_file_is_refused_with_its_cause(reader, text, cause, tmp_path):
    (tmp_path / "data.txt").write_text(text)
    with pytest.raises(FileError, match=cause):
        reader(tmp_path / "data.txt")


@shared.needs_data
def test_the_published_optima_of_ft06_and_airland1():
    classic = shared.DATA / "classic"
    assert optimum(job_shop.big_m(job_shop.read_jsplib(classic / "jobshop" / "ft06"))) == 55
    planes = aircraft_landing.read_orlib(classic / "airland" / "airland1.txt")
    assert optimum(aircraft_landing.big_m(planes)) == 700


def test_a_wt_file_lists_lengths_weights_and_due_dates_per_instance(tmp_path):
    (tmp_path / "wt2.txt").write_text("1 2 3 4 5 6\n7 8 9\n10 11 12\n")
    data = weighted_tardiness.read_orlib(tmp_path / "wt2.txt", 2)
    assert [*data.processing, *data.weights, *data.due] == [7, 8, 9, 10, 11, 12]
