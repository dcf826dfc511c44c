"""A real Dask scheduler and workers on loopback. Scripts stand in for Slurm's commands."""

import os
import signal
import subprocess

import pytest

from tests.support.batches import QUICK, eventually, has_ended, started
from tests.support.shared import ROOT

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SLURM = {"kind": "slurm", "queue": "long", "account": "or", "walltime": "12:00:00"}


@pytest.fixture
def scheduler():
    with started("distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0) as process:
        line = next(line for line in process.stderr if "Scheduler at:" in line)
        process.address = line.split()[-1]
        yield process


def dask_worker(scheduler, tmp_path):
    arguments = [scheduler.address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
    arguments += ["--local-directory", tmp_path]
    return started("distributed.cli.dask_worker", *arguments, stderr=subprocess.DEVNULL)


def job_of(worker):
    """The process that watches the jobs, and the job's own."""
    return eventually(lambda: len(found := worker.children(recursive=True)) == 2 and found)


def test_dask_outlives_a_killed_worker_and_no_job_outlives_the_runner(
    experiment, scheduler, tmp_path
):
    experiment.add_hard("hard")
    executor = {"kind": "dask", "address": scheduler.address, "jobs": 1}
    experiment.write(
        instances=["models/hard.mps", "models"], solve={"time_limit": 1}, executor=executor
    )
    with dask_worker(scheduler, tmp_path) as first, experiment.started() as runner:
        doomed = job_of(first)
        first.kill()
        eventually(lambda: all(map(has_ended, doomed)), seconds=10)
        with dask_worker(scheduler, tmp_path) as second:
            _, errors = runner.communicate()
            assert runner.returncode == 0, errors
            assert experiment.cells("instance", "error") == ["hard ", "a ", "b "]
            assert len([log for log in experiment.out.glob("logs/*") if log.read_text()]) == 3
            assert "127.0.0.1" not in (experiment.out / "manifest.json").read_text()

            experiment.write(instances=["models/hard.mps"], solve={}, executor=executor)
            with experiment.started() as next_runner:
                _, job = job_of(second)
                next_runner.send_signal(signal.SIGKILL)
            eventually(lambda: has_ended(job), seconds=10)


def test_the_slurm_script_asks_for_what_a_job_needs(experiment):
    executor = SLURM | {"prologue": ["module load python"], "directives": ["--exclusive"]}
    experiment.write(solve=QUICK | {"threads": 4}, memory_limit_mb=8000, executor=executor)
    script = experiment.run("--dry-run").stdout
    for wish in ("-p long", "-A or", "-t 12:00:00", "--cpus-per-task=4", "--mem=9000M"):
        assert f"#SBATCH {wish}\n" in script
    assert "#SBATCH --exclusive\nmodule load python\n" in script.replace("\n\n", "\n")
    assert "--nthreads 1 " in script


def test_a_walltime_shorter_than_a_job_is_refused(experiment):
    experiment.write(solve={"time_limit": 12 * 3600}, memory_limit_mb=8000, executor=SLURM)
    assert "walltime 12:00:00 does not cover" in experiment.run("--dry-run", status=2).stderr


def test_a_refusal_by_sbatch_is_reported(experiment, tmp_path):
    sbatch = tmp_path / "sbatch"
    sbatch.write_text("#!/bin/sh\necho 'invalid partition specified' >&2\nexit 1\n")
    sbatch.chmod(0o755)
    experiment.write(memory_limit_mb=8000, executor=SLURM | {"interface": "lo"})
    path = {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}
    with experiment.started(env=os.environ | path) as runner:
        _, errors = runner.communicate()
    assert runner.returncode == 1
    assert errors.splitlines()[-1].endswith("refused the allocation: invalid partition specified")


# Stand-ins for Slurm: an allocation is a process here, and its id is the process's.
SBATCH = """#!/bin/bash
here=$(dirname "$0")
echo submitted >> "$here/submitted"
cp "$1" "$here/script.$$"
errors=$(sed -n 's/^#SBATCH -e //p' "$1")
(exec bash "$here/script.$$" > "${errors/\\%J/$BASHPID}" 2>&1 < /dev/null) > /dev/null 2>&1 &
echo "Submitted batch job $!"
"""
SQUEUE = """#!/bin/bash
for job in ${5//,/ }; do ps -o stat= -p "$job" | grep -qv Z && echo "$job RUNNING"; done
exit 0
"""


def run_on_slurm(experiment, folder, prologue):
    for name, script in {"sbatch": SBATCH, "squeue": SQUEUE, "scancel": "#!/bin/sh\n"}.items():
        (folder / name).write_text(script)
        (folder / name).chmod(0o755)
    executor = SLURM | {"interface": "lo", "prologue": [prologue]}
    experiment.write(solve=QUICK, memory_limit_mb=8000, executor=executor)
    path = {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}
    with experiment.started(env=os.environ | path) as runner:
        _, errors = runner.communicate(timeout=120)
    return runner.returncode, errors, len((folder / "submitted").read_text().split())


def test_allocations_that_keep_dying_end_the_run_with_their_output(experiment, tmp_path):
    status, errors, tries = run_on_slurm(experiment, tmp_path, "echo no module python; exit 1")
    assert (status, tries) == (1, 3)
    assert "ended before it connected; its output ends: no module python" in errors
    assert "check the prologue" in errors.splitlines()[-1]


def test_an_allocation_that_dies_once_is_replaced(experiment, tmp_path):
    status, errors, tries = run_on_slurm(experiment, tmp_path, f"mkdir {tmp_path}/once && exit 1")
    assert (status, tries) == (0, 2), errors
    assert set(experiment.cells("status")) == {"optimal"}
