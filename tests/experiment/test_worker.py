import os
import signal
import time
from functools import partial

import numpy as np
import pytest

from smsbench.experiment.requests import CutRequest, SolveRequest
from smsbench.experiment.solve_job import failed_solve, load_code, solve_model
from smsbench.experiment.worker import Limits, Worker
from smsbench.problems import weighted_tardiness


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def hoard():
    held = np.ones(100_000_000)
    time.sleep(60)
    return held.sum()


def test_a_result_comes_back_and_output_goes_to_the_log(tmp_path):
    with Worker(partial(os.write, 1, b"hello"), Limits(), tmp_path / "log") as worker:
        assert worker.result() == 5
    assert (tmp_path / "log").read_text() == "hello"


@pytest.mark.parametrize(
    ("call", "limits", "status", "cause"),
    [
        (die, Limits(), "error", "SIGKILL"),
        (partial(os._exit, 3), Limits(), "error", "exit status 3"),
        (partial(int, "x"), Limits(), "error", "ValueError"),
        (partial(time.sleep, 60), Limits(seconds=0.2), "time_limit", "overrun"),
        (hoard, Limits(memory_mb=700), "memory_limit", "700 MB"),
    ],
)
def test_a_failure_comes_back_with_its_cause(call, limits, status, cause):
    with Worker(call, limits) as worker:
        failure = worker.result()
    assert failure.status == status
    assert cause in failure.cause


def test_a_killed_solver_leaves_the_start_and_the_bound():
    mip = weighted_tardiness.big_m(weighted_tardiness.generate(30, seed=0))
    request = SolveRequest(cuts=CutRequest(), warm_start=True, time_limit=4)
    load_code(request)
    with Worker(partial(solve_model, mip, request), Limits(seconds=2.5)) as worker:
        row = failed_solve("m", request, worker.result(), "killed")
    assert (row.status, row.verdict, row.error) == ("time_limit", "ok", "killed")
    assert 0 < row.dual_bound < row.primal_bound == mip.objective(row.solution)
