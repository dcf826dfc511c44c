import itertools

import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import smsbench
from smsbench.errors import FileError, NoScheduleError
from smsbench.problems import gantt
from tests.libraries import cases
from tests.support.commands import rows_of, run
from tests.support.forms import random_model

SHOP = "instances/samples/job_shop_6x4.mps.gz"


def assert_no_overlap(frame):
    for _, lane in frame.groupby("machine"):
        assert (lane.start.to_numpy()[1:] >= lane.end.to_numpy()[:-1] - 1e-5).all()


def test_a_solution_is_shown_by_machine_with_the_columns_names(tmp_path):
    result = smsbench.solve(cases.minimising())
    assert result.schedule_frame().values.tolist() == [
        ["x2", 0, 1, 3],
        ["x3", 0, 3, 7],
        ["x1", 0, 7, 10],
    ]
    result.write_gantt(tmp_path / "plan.svg")
    assert "jobs: objective 121, proved optimal" in (tmp_path / "plan.svg").read_text()


def test_the_command_writes_the_schedule_and_the_chart(tmp_path):
    chart = tmp_path / "plan.png"
    done = run("solve", SHOP, "--compare", "--write-schedule", "-", "--gantt", chart)
    frame = pd.DataFrame(rows_of(done.stdout)).astype({"start": float, "end": float})
    assert frame.groupby("machine").size().tolist() == [6] * 4
    assert frame.end.max() == smsbench.solve(SHOP).primal_bound
    assert_no_overlap(frame)
    assert chart.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("case", "cause"), [(cases.infeasible, "no solution"), (cases.hard, "no scheduling")]
)
def test_without_a_schedule_the_cause_is_named(case, cause, tmp_path):
    mip = case().relaxed() if case is cases.hard else case()
    with pytest.raises(NoScheduleError, match=cause):
        smsbench.solve(mip).schedule_frame()
    smsbench.write(mip, model := tmp_path / "m.mps")
    assert cause in run("solve", model, "--gantt", tmp_path / "plan.png").stderr
    assert not (tmp_path / "plan.png").exists()


def test_a_data_frame_goes_in_and_comes_out(tmp_path):
    hours = pd.to_timedelta([3, 1, 2], unit="h")
    jobs = pd.DataFrame({"Run": hours, "weight": [1, None, 1.125]}, index=["a", "b", "c"])
    result = smsbench.schedule("weighted-completion", jobs, columns={"processing": "Run"})
    frame = result.schedule_frame()
    assert (list(frame.job), list(frame.end)) == (["b", "c", "a"], [60, 180, 360])
    assert frame.cost.sum() == result.primal_bound == 60 + 1.125 * 180 + 360
    result.write_gantt(tmp_path / "plan.pdf")
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(FileError, match="the DataFrame: line 3, column p: -1 is less than 0"):
        smsbench.schedule("weighted-completion", pd.DataFrame({"name": ["a", "b"], "p": [1, -1]}))


def test_no_label_leaves_its_bar():
    figure = Figure(figsize=(6, 1), layout="constrained")
    canvas, axes = FigureCanvasAgg(figure), figure.subplots()
    edges = [0, 1, 3, 7, 15, 31, 63, 127]
    boxes = [gantt.bar(start, end, 0) for start, end in itertools.pairwise(edges)]
    gantt.draw_boxes(axes, boxes, ["white"] * 7, [["WWWWWWWWWWWW", "WW"]] * 7)
    canvas.draw()
    assert {label.get_text() for label in axes.texts} == {"", "WW", "WWWWWWWWWWWW"}
    for label, box in zip(axes.texts, boxes, strict=True):
        extent = label.get_window_extent().transformed(axes.transData.inverted())
        assert box.left <= extent.x0 <= extent.x1 <= box.right


def solved_form(form, seed):
    result = smsbench.solve(random_model(seed, form, cost="completion", jobs=4, plain=True))
    return None if result.solution is None else result.schedule_frame()


@pytest.mark.parametrize(
    "form", ["convex_hull", "assignment_in_the_row", "start_per_machine", "successors"]
)
def test_each_job_runs_at_most_once_whatever_the_form(form):
    frames = [frame for seed in range(3) if (frame := solved_form(form, seed)) is not None]
    for frame in frames:
        assert frame.job.is_unique
        assert_no_overlap(frame)
    assert max(map(len, frames)) == (3 if form == "start_per_machine" else 4)


def test_rectangles_are_shown_as_a_plan(tmp_path):
    result = smsbench.solve(random_model(0, "rectangles", cost="completion", jobs=5, plain=True))
    frame = result.schedule_frame()
    assert (len(frame), frame.y_column.nunique()) == (4, 4)
    for a, b in itertools.combinations(frame.itertuples(), 2):
        gaps = (a.start - b.end, b.start - a.end, a.y_start - b.y_end, b.y_start - a.y_end)
        assert max(gaps) > -1e-5
    result.write_gantt(tmp_path / "plan.svg")
    assert f"{frame.y_column[0]}, ..." in (tmp_path / "plan.svg").read_text()
