"""The counting rules, on tables small enough to work out on paper. With shift 1, 1 and 7 mean 3."""

import pytest
from matplotlib.figure import Figure

from smsbench.analysis.comparison import compare
from smsbench.analysis.figures import Timing, draw_profile, draw_scatter
from smsbench.analysis.sections.cuts import cuts_section
from smsbench.analysis.sections.instances import instance_table
from smsbench.analysis.sections.paper import paper_tables
from smsbench.analysis.sections.recognition import recognition_section
from smsbench.analysis.trials import trials_of
from smsbench.experiment.records import Verdict
from smsbench.solvers import Status
from tests.analysis.folders import cut, failure, loaded, recognition, relaxation, solve


def trials(*rows, variants=None):
    results = loaded(*rows, variants=variants)
    return trials_of(results.solves, results.variants)


def compared(*rows, variants=None):
    return compare(trials(*rows, variants=variants)[-1], shift=1)


def last_line(*rows, variants=None):
    table = instance_table(compared(*rows, variants=variants))
    return dict(zip(table.header, table.cells[-1], strict=True))


def test_seeds_are_averaged_before_instances():
    rows = [solve("a", total_s=1), solve("a", total_s=7, seed=1), solve("b", total_s=15)]
    time_s = compared(*rows).summaries["baseline"].time_s
    assert (time_s.value, time_s.size) == (pytest.approx(7), 2)


@pytest.mark.parametrize(
    "row",
    [
        failure(),
        failure(status=Status.MEMORY_LIMIT),
        solve(verdict=Verdict.WRONG_BOUND),
        solve(verdict=Verdict.INFEASIBLE_SOLUTION),
    ],
)
def test_a_failure_is_unsolved_at_the_limit(row):
    summary = compared(row).summaries["baseline"]
    assert (summary.solved, summary.failed + summary.wrong, summary.nodes) == (0, 1, None)
    assert (summary.time_s.value, summary.integral.value) == pytest.approx((100, 100))


def test_a_failure_without_a_limit_is_no_quick_solve():
    rows = [solve(time_limit_s=None), solve("a", "cuts", time_limit_s=None, status=Status.ERROR)]
    assert compared(*rows).times.empty


def test_a_relaxation_is_never_solved():
    summary = compared(relaxation(5.0)).summaries["lp"]
    assert (summary.finished, summary.solved) == (1, 0)


def test_a_finished_root_keeps_its_own_time():
    summary = compared(solve(scope="root", status=Status.NODE_LIMIT)).summaries["baseline"]
    assert (summary.solved, summary.time_s.value) == (0, pytest.approx(1))


@pytest.mark.parametrize("other", [{"settings": "plain"}, {"scope": "root"}, {"time_limit_s": 60}])
def test_only_like_is_compared_with_like(other):
    rows = [solve(), solve(variant="x", **other), solve(variant="y", **other)]
    assert [trial.variants for trial in trials(*rows)] == [["baseline"], ["x", "y"]]


def test_variants_on_different_solvers_stand_in_one_trial():
    rows = [solve(), solve(variant="SCIP", solver="scip"), solve(variant="cuts", solver="scip")]
    (trial,) = trials(*rows)
    assert trial.variants == ["baseline", "SCIP", "cuts (scip)"]


def test_a_variant_with_its_own_solver_joins_the_trial_of_each_other_solver():
    rows = [solve(), solve(solver="scip"), solve(variant="peer", solver="cp-sat")]
    rows.append(solve(variant="cuts"))
    found = trials(*rows, variants={"baseline": {}, "peer": {"solver": "cp-sat"}, "cuts": {}})
    assert {trial.solver: trial.variants for trial in found} == {
        "highs": ["baseline", "peer (cp-sat)", "cuts"],
        "scip": ["baseline", "peer (cp-sat)"],
    }


@pytest.mark.parametrize(
    ("status", "seconds"),
    [(Status.GAP_LIMIT, 1), (Status.SOLVER_LIMIT, 100), (Status.INTERRUPTED, 100)],
)
def test_an_early_end_is_unsolved_and_keeps_its_time_only_if_asked_for(status, seconds):
    summary = compared(solve(status=status)).summaries["baseline"]
    assert (summary.solved, summary.time_s.value) == (0, pytest.approx(seconds))
    assert (summary.integral is None) == (seconds == 100)


def seeded(variant, *times, instance="a", **changes):
    changes = {"cuts": 9 * (variant == "cuts")} | changes
    return [solve(instance, variant, t, solve_s=t, seed=n, **changes) for n, t in enumerate(times)]


@pytest.mark.parametrize(
    ("base", "own", "mark"),
    [
        ((10, 11), (7, 8), "better"),
        ((5, 22), (7, 8), None),
        ((10, 11), (2, 30), None),
        ((10, 11), (14, 15), "worse"),
        ((10,), (6,), None),
        ((10,), (4,), "better"),
        ((0.04,), (0.001,), None),
    ],
)
def test_a_time_is_marked_only_beyond_what_seeds_do(base, own, mark):
    assert last_line(*seeded("baseline", *base), *seeded("cuts", *own))["time (s)"].mark == mark


@pytest.mark.parametrize(("engine", "mark"), [("mip", "better"), ("cp", None)])
def test_nodes_are_marked_only_within_one_engine(engine, mark):
    rows = solve(nodes=900), solve(variant="other", nodes=3, engine=engine)
    assert last_line(*rows)["nodes"].mark == mark


def test_a_time_is_marked_only_beyond_what_repeats_do():
    rows = (
        seeded("baseline", 10)
        + seeded("baseline", 10, instance="b")
        + seeded("cuts", 4, instance="b")
    )
    for repeat_s, mark in ((9, "better"), (30, None)):
        assert last_line(*rows, *seeded("cuts", repeat_s, cuts=0))["time (s)"].mark == mark


@pytest.mark.parametrize(
    ("changes", "keys", "is_same"),
    [
        ({"same_model": True, "nodes": 7}, {}, True),
        ({}, {}, True),
        ({"nodes": 7}, {}, False),
        ({"same_model": False}, {}, False),
        ({"same_model": True, "solver": "scip"}, {"solver": "scip"}, False),
        ({"same_model": True}, {"solver_options": {"highs": {"presolve": "off"}}}, False),
    ],
)
def test_the_same_model_in_the_same_solver_is_said_and_never_a_gain(changes, keys, is_same):
    rows = seeded("baseline", 9) + seeded("x", 1, **changes)
    line = last_line(*rows, variants={"baseline": {}, "x": keys})
    assert ("same model" in str(line["status"])) == is_same
    assert line["time (s)"].mark == (None if is_same else "better")


def test_the_same_model_still_pays_for_its_recognition():
    line = last_line(solve(), solve("a", "cuts", 1.5, same_model=True))
    assert (line["status"].aside, line["time (s)"].mark) == ("(same model)", "worse")


def test_the_papers_table_has_a_line_per_instance():
    stopped = {"status": Status.TIME_LIMIT, "gap": 0.25}
    rows = [solve("a", total_s=22), solve("b", total_s=100, **stopped), solve("c"), solve("d")]
    rows += [solve(i, "cuts", s, cuts=3) for i, s in zip("abc", (2, 5, 3), strict=True)]
    (table,) = paper_tables(compared(*rows, solve("d", "cuts")))
    assert [
        "|".join(map(str, row)).replace("\N{MULTIPLICATION SIGN}", "x") for row in table.cells[:5]
    ] == [
        "a|22.0|2.00|11x",
        "b|(25%)|5.00|> 20x",
        "c|1.00|3.00|3.0x slower",
        "d|1.00|1.00|same model",
        "solved|3/4|4/4|",
    ]


def test_many_variants_take_several_tables_with_the_baseline_in_each():
    tables = paper_tables(compared(*(solve(variant=name) for name in "abcdefgh")))
    assert ["".join(table.header[1:]).replace("speed-up", "") for table in tables] == [
        "abcdef",
        "agh",
    ]


def test_bounds_beside_a_calendar_origin_are_told_apart():
    def stopped(variant, value):
        bounds = {"primal_bound": 1.7e9 + value, "dual_bound": 1.7e9, "objective_origin": 1.7e9}
        return solve(variant=variant, status=Status.TIME_LIMIT, cuts=1, **bounds)

    primal = last_line(stopped("x", 66.5), stopped("y", 66.25))["primal"]
    assert (primal.text, primal.mark) == ("1700000066.25", "better")


def test_a_job_that_one_variant_lacks_counts_for_none():
    result = compared(solve(), solve(seed=1, total_s=99), solve("b"), solve(variant="cuts"))
    assert result.times.to_dict("index") == {"a": {"baseline": 1, "cuts": 1}}
    assert (result.trial.left_out, list(result.runs.index)[-1]) == (2, ("b", "baseline"))


def test_nodes_count_only_where_all_variants_finished():
    cut_off = solve("b", "cuts", nodes=1, status=Status.TIME_LIMIT)
    result = compared(solve(nodes=40), solve("b", nodes=900), solve("a", "cuts", nodes=10), cut_off)
    assert result.contrasts["cuts"].nodes.value == pytest.approx(0.25)


def test_brackets_follow_the_slowest_variant_and_skip_the_unsolved():
    times = {"a": (0.5, 0.2), "b": (0.5, 15), "c": (3, 3)}
    rows = [solve(i, v, t) for i in times for v, t in zip(("x", "y"), times[i], strict=True)]
    rows += [solve("d", variant, 100, status=Status.TIME_LIMIT) for variant in "xy"]
    brackets = compared(*rows).brackets
    assert {s: "".join(times.index) for s, times in brackets.items()} == {
        0: "abc",
        1: "bc",
        10: "b",
    }
    assert list(brackets[1]["y"]) == [15, 3]


@pytest.mark.parametrize(("sign", "sense"), [(1, "min"), (-1, "max")])
def test_the_gap_closed_is_measured_to_the_best_solution(sign, sense):
    def bounds(primal, dual):
        return {"primal_bound": sign * primal, "dual_bound": sign * dual, "root_bound": None}

    solves = [solve(seed=n, sense=sense, **bounds(p, 45)) for n, p in enumerate((70, 50))]
    lps = [relaxation(sign * b, name, sense=sense) for name, b in (("x", 10), ("y", 40))]
    assert compared(*solves, *lps).contrasts["y"].gaps_closed.to_dict() == {"a": 0.75}
    assert compared(*lps).contrasts["y"].gaps_closed.to_dict() == {}


@pytest.mark.parametrize(
    ("count", "factor", "claim"),
    [
        (9, 0.5, "too few instances"),
        (10, 0.5, "faster"),
        (10, 2, "slower"),
        (10, 1, "no clear difference"),
    ],
)
def test_a_claim_needs_instances_and_a_difference(count, factor, claim):
    variants = (("baseline", 1), ("cuts", factor))
    rows = [solve(str(n), name, f * (n + 1), cuts=1) for name, f in variants for n in range(count)]
    assert compared(*rows).contrasts["cuts"].claim == claim


def test_a_line_sets_each_number_against_the_baseline():
    line = last_line(solve(), solve("a", "cuts", 4, solve_s=3.6, nodes=5, lp_iterations=600))
    titles = ["time (s)", "nodes", "iterations per node", "ms per iteration", "primal"]
    assert [(line[title].text, line[title].mark) for title in titles] == [
        ("4.00", "worse"),
        ("5", "better"),
        ("120", "worse"),
        ("6.00", "worse"),
        ("50", None),
    ]


@pytest.mark.parametrize(
    ("sense", "exact", "mark"),
    [("min", True, "better"), ("max", True, "worse"), (None, True, None), ("min", False, None)],
)
def test_a_bound_is_marked_only_in_a_known_sense_and_with_exact_cuts(sense, exact, mark):
    rows = (
        relaxation(5.0, sense=sense),
        relaxation(6.0, "cuts", sense=sense, cuts_exact=exact, cuts=1),
    )
    assert last_line(*rows)["LP bound"].mark == mark


@pytest.mark.parametrize(("root", "senses"), [(10, [1]), (90, [-1]), (50, [])])
def test_the_sense_is_inferred_only_where_bounds_prove_it(root, senses):
    assert list(loaded(solve(sense=None, root_bound=root)).solves.sign.dropna()) == senses


@pytest.mark.parametrize(
    "claim",
    [
        {"primal_bound": 60, "dual_bound": 60},
        {"status": Status.INFEASIBLE, "primal_bound": None, "dual_bound": None},
    ],
)
def test_another_rows_solution_refutes_a_proof(claim):
    rows = loaded(solve(), solve(variant="cuts", **claim)).solves
    assert list(rows.is_solved) == [True, False]
    assert "solution of 50" in rows.error[1]


def test_phase_times_leave_out_what_did_not_finish():
    rows = [recognition(str(s), cg_s=s) for s in (1.0, 2.0, 6.0)]
    results = loaded(*rows, recognition(status="time_limit", cg_s=99.0))
    section = recognition_section("default", results.recognition)
    notice, _, phases, *_ = section.blocks
    assert "1 of 4" in notice.text
    assert phases.rows[0][1:] == ["3.00", f"{7**0.5:.2f}", "2.00", "6.00"]


def test_cuts_are_averaged_over_seeds():
    rows = [cut(added=4), cut(added=6, seed=1), cut(family="precedence", added=2)]
    results = loaded(*rows)
    (table,) = cuts_section(results.cuts, results.solves).blocks
    assert list(map(str, table.cells[0])) == ["a", "cuts", "5 of 9", "2 of 9", "0.200"]


TIMINGS = {
    "_first": [Timing(1, True), Timing(8, True), Timing(9, False), Timing(9, False)],
    "second": [Timing(2, True), Timing(2, True), Timing(3, True), Timing(9, False)],
}


def test_the_profile_steps_at_the_ratios_and_never_reaches_the_unsolved():
    canvas = Figure(layout="constrained")
    draw_profile(TIMINGS, canvas)
    first, second = (line.get_xydata().tolist() for line in canvas.axes[0].lines)
    assert (first, second) == ([[1, 25], [4, 50], [5, 50]], [[1, 50], [2, 75], [5, 75]])
    assert [text.get_text() for text in canvas.legends[0].get_texts()] == list(TIMINGS)


def test_the_scatter_has_the_baseline_across_and_the_unsolved_apart():
    canvas = Figure()
    draw_scatter(TIMINGS, canvas)
    solved, unsolved = (points.get_offsets().tolist() for points in canvas.axes[0].collections)
    assert (solved, unsolved) == ([[1, 2], [8, 2]], [[9, 3], [9, 9]])
