"""A solve can be watched, and stopped by the user, a gap or the solver's own limits."""

import os
import pty
import signal
import termios
import threading
from functools import partial

import pytest

import smsbench
from smsbench.cli.progress import progress_display
from smsbench.problems import job_shop, weighted_tardiness
from smsbench.search import Snapshot
from tests.support.batches import started
from tests.support.commands import csv_rows, rows_of, run

HARD = weighted_tardiness.big_m(weighted_tardiness.generate(30, seed=0))
SOLVERS = pytest.mark.parametrize("solver", ["highs", "scip", "cp-sat"])


@pytest.fixture
def hard(tmp_path):
    smsbench.write(HARD, path := tmp_path / "hard.mps")
    return path


@SOLVERS
def test_a_callback_sees_the_search_and_may_stop_it(solver):
    seen = []

    def until_a_solution(now):
        seen.append(now)
        return now.phase == solver and now.primal_bound is not None

    row = smsbench.solve(HARD, with_cuts=True, solver=solver, progress=until_a_solution)
    assert (row.status, row.verdict) == ("interrupted", "ok")
    assert {"recognition", "cuts", solver} <= {now.phase for now in seen}
    assert row.primal_bound == pytest.approx(HARD.objective(row.solution))


def test_what_a_callback_raises_comes_out():
    def broken(now):
        return 1 / (now.phase != "highs")

    with pytest.raises(ZeroDivisionError):
        smsbench.solve(HARD, progress=broken)


@SOLVERS
def test_ctrl_c_raises_in_python(solver):
    alarm = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])

    def arm(now):
        if now.phase == solver and alarm.ident is None:
            alarm.start()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        smsbench.solve(HARD, with_cuts=True, solver=solver, progress=arm)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_solution(solver, hard, tmp_path):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = ["smsbench", "solve", hard, "--solver", solver, "-o", "-"]
    command += ["--write-solution", tmp_path / "best.sol"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with started(*command, preexec_fn=listen, stderr=terminal) as process:
        shown = b""
        while b"%" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        (row,) = rows_of(process.communicate(timeout=30)[0])
    os.close(screen), os.close(terminal)
    assert f"hard, baseline: {solver}, ".encode() in shown
    assert (process.returncode, row["status"], row["verdict"]) == (130, "interrupted", "ok")
    assert (tmp_path / "best.sol").stat().st_size > 0


def test_a_log_gets_a_line_now_and_then(capsys):
    with progress_display("m") as show:
        for second in range(200):
            show(Snapshot("highs", second, None, 3.0, None))
    seconds = [line.split(", ")[1] for line in capsys.readouterr().err.splitlines()]
    assert seconds == ["5.0 s", "10.0 s", "20.0 s", "40.0 s", "80.0 s", "140.0 s"]


@SOLVERS
def test_a_gap_ends_the_solve_early(solver):
    shop = job_shop.big_m(job_shop.generate(12, 6, seed=0))
    row = smsbench.solve(shop, solver=solver, gap=0.7, time_limit=60)
    assert (row.status, row.verdict) == ("gap_limit", "ok")
    assert 0 < row.gap <= 0.7


@pytest.mark.parametrize(
    ("solver", "option", "status"),
    [
        ("scip", "limits/solutions=1", "solver_limit"),
        ("scip", "limits/stallnodes=1", "node_limit"),
        ("scip", "limits/primal=1e9", "solver_limit"),
        ("scip", "limits/time=0.5", "time_limit"),
        ("highs", "objective_target=1e9", "solver_limit"),
        ("highs", "time_limit=0.5", "time_limit"),
    ],
)
def test_a_solvers_own_limit_ends_with_a_status_and_the_solution(solver, option, status, tmp_path):
    small = weighted_tardiness.big_m(weighted_tardiness.generate(14, seed=0))
    smsbench.write(small, path := tmp_path / "small.mps")
    (row,) = csv_rows("solve", path, "--solver", solver, "--solver-option", option)
    assert (row["status"], row["verdict"]) == (status, "ok")


def test_a_bad_solver_option_is_named(hard):
    assert "KEY=VALUE" in run("solve", hard, "--solver-option", "fast", status=2).stderr
    assert "no_such" in run("solve", hard, "--solver-option", "no_such=1", status=1).stderr


def test_a_default_method_gives_way_to_one_that_fits_unless_it_was_named():
    arguments = ["schedule", "weighted-completion", "--jobs", 3000, "--time-limit", 1]
    assert "branch-and-bound ran in place of branch-and-cut" in run(*arguments).stdout
    assert "too large" in run(*arguments, "--method", "branch-and-cut", status=1).stderr
