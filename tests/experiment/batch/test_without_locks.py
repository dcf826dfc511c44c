"""A file system that refuses locks, as Lustre does unless it is mounted with flock."""

import errno
import fcntl
import os
import socket
import subprocess

import pytest

from tests.support.batches import QUICK


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK], autouse=True)
def no_locks(request, monkeypatch, experiment):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(fcntl, "lockf", refuse)
    experiment.write(solve=QUICK)
    experiment.out.mkdir(parents=True)


def test_a_run_takes_over_from_a_dead_one_and_stores_its_jobs(experiment):
    with subprocess.Popen(["true"]) as ended:
        (experiment.out / ".runner").write_text(f"{socket.gethostname()} {ended.pid}")
    experiment.run()
    assert experiment.stored() == len(experiment.table()) > 0
    assert not (experiment.out / ".runner").exists()
    experiment.run("--dry-run")


@pytest.mark.parametrize(
    "runner", ["elsewhere 1", f"{socket.gethostname()} {os.getpid()}"], ids="ab"
)
def test_a_second_runner_is_told_the_cause_and_the_remedy(runner, experiment):
    (experiment.out / ".runner").write_text(runner)
    assert "has no locks, so delete that file" in experiment.run(status=1).stderr
    assert (experiment.out / ".runner").read_text() == runner
