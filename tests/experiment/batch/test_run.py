import os
import re
import shutil
from dataclasses import replace

import pytest

from smsbench.experiment.batch import launch
from smsbench.experiment.batch.environment import this_environment
from smsbench.fingerprint import source_fingerprint
from tests.support.batches import QUICK
from tests.support.commands import csv_rows, run

LP_AND_CUTS = {"lp": {"relax": True}, "cut": {"relax": True, "cuts": ["release"]}}


def test_rows_stand_in_config_order_and_equal_those_of_solve(experiment):
    solve = {"solvers": ["scip", "highs"], "variants": LP_AND_CUTS}
    experiment.write(solve=solve, recognize={"profiles": ["thesis", "default"]})
    experiment.run("--jobs", 2)
    assert experiment.cells("instance", "solver", "variant") == [
        f"{i} {s} {v}" for i in "ab" for s in ("scip", "highs") for v in ("lp", "cut")
    ]
    recognised = experiment.cells("instance", "profile", "status", table="recognition")
    assert recognised == ["a thesis ok", "a default ok", "b thesis ok", "b default ok"]
    assert experiment.cells("variant", "family", table="cuts") == ["cut release"] * 4
    alone = csv_rows("solve", experiment.models / "b.mps.gz", "--relax", "--cuts", "release")[0]
    row = experiment.table()[-1]
    assert list(row) == list(alone)
    assert (row["dual_bound"], row["cuts"]) == (alone["dual_bound"], alone["cuts"])
    manifest = experiment.manifest()
    assert list(manifest["config"]["solve"]["variants"]) == ["lp", "cut"]
    assert manifest["versions"]["highs"] == row["solver_version"]
    assert (manifest["format"], manifest["name"], manifest["finished_jobs"]) == (1, "config", 12)


def test_a_variant_with_its_own_solver_runs_once_and_stands_in_each_trial(experiment):
    tree = {"solver": "scip", "cuts": "release", "cut_mode": "tree", "root_only": True}
    variants = {"lp": {"relax": True}, "peer": {"relax": True, "solver": "scip"}, "tree": tree}
    solve = {"solvers": ["highs", "scip"], "variants": variants}
    experiment.write(instances=["models/a.mps.gz"], solve=solve)
    experiment.run()
    assert experiment.cells("variant", "solver") == [
        "lp highs",
        "peer scip",
        "tree scip",
        "lp scip",
    ]
    overview = run("report", experiment.out).stdout
    assert re.search(r"highs, default, LP relaxation, 3600 s +peer \(scip\)", overview)
    assert re.search(r"scip, default, LP relaxation, 3600 s +peer  ", overview)


def test_jobs_stored_by_other_code_are_kept_with_a_warning(experiment, monkeypatch):
    with monkeypatch.context() as patch:
        older = replace(this_environment(), fingerprint="0123456789ab")
        patch.setattr(launch, "this_environment", lambda: older)
        experiment.run()
    assert "changed since 2 of the stored jobs ran" in experiment.run("--dry-run").stderr
    experiment.write(solve=QUICK | {"seeds": [0, 1]})
    assert "mix rows from different code" in experiment.run().stderr
    recorded = {place["fingerprint"] for place in experiment.manifest()["environments"]}
    assert recorded == {older.fingerprint, source_fingerprint()}
    assert "2 states of smsbench's code" in run("report", experiment.out).stderr
    assert "code" not in experiment.run("--fresh").stderr


def test_only_what_is_new_or_changed_runs(experiment):
    experiment.run()
    before = experiment.table()
    assert "0 run now, 2 from the store" in experiment.run().stdout
    assert experiment.table() == before
    experiment.write(solve=QUICK | {"seeds": [0, 1]})
    assert "2 run now, 2 from the store" in experiment.run().stdout
    assert experiment.table()[::2] == before
    experiment.add("a", "aircraft_landing_10")
    assert "2 run now, 2 from the store" in experiment.run().stdout
    assert experiment.table()[0]["dual_bound"] != before[0]["dual_bound"]
    assert "4 run now" in experiment.run("--time-limit", 5).stdout
    assert "4 run now" in experiment.run("--fresh").stdout


def test_renaming_costs_no_job_and_twins_are_measured_apart(experiment):
    experiment.write(solve={"variants": {"old": LP_AND_CUTS["cut"]}})
    experiment.run()
    (experiment.models / "b.mps.gz").rename(experiment.models / "c.mps.gz")
    experiment.write(solve={"variants": {"new": LP_AND_CUTS["cut"], "twin": LP_AND_CUTS["cut"]}})
    assert "2 run now, 2 from the store" in experiment.run().stdout
    for table in ("solves", "cuts"):
        names = experiment.cells("instance", "variant", table=table)
        assert names == ["a new", "a twin", "c new", "c twin"]


def test_a_changed_solu_file_changes_verdicts_without_a_solve(experiment):
    solu = experiment.home / "known.solu"
    experiment.write(solu="known.solu", solve={"variants": {"cuts": {"cuts": ["release"]}}})
    solu.write_text("=opt= a 439\n=opt= b 399\n")
    experiment.run()
    assert experiment.cells("verdict") == ["ok", "ok"]
    solu.write_text("=opt= a 439\n=opt= b 390\n")
    result = experiment.run("--retry-failed", status=1)
    assert "0 run now" in result.stdout
    assert "cuts off a known solution of 390" in result.stderr
    assert experiment.cells("verdict") == ["ok", "wrong_bound"]


def test_bad_instances_cost_their_rows_and_publish_no_path(experiment):
    (experiment.models / "broken.mps").write_text("<html>")
    (experiment.home / "list.test").write_text("neos5\n")
    os.mkfifo(experiment.models / "pipe.mps")
    experiment.write(instances=[str(experiment.models), "list.test"], recognize={})
    result = experiment.run(status=1)
    assert f"smsbench fetch neos5 --dir {experiment.home / 'miplib'}" in result.stderr
    assert experiment.cells("status") == ["optimal", "optimal", "error", "error", "error"]
    assert "broken.mps: this is a web page" in experiment.table()[2]["error"]
    for name in ("solves.csv", "recognition.csv", "manifest.json"):
        assert str(experiment.home) not in (experiment.out / name).read_text()
    assert "0 run now" in experiment.run(status=1).stdout
    assert "2 run now" in experiment.run("--retry-failed", status=1).stdout


def test_listed_instances_are_found_in_another_folder_or_skipped(experiment):
    (experiment.home / "list.test").write_text("b\nabsent\n")
    experiment.write(instances=["list.test"])
    result = experiment.run("--instance-dir", experiment.models, "--skip-missing")
    assert f"smsbench fetch absent --dir {experiment.models}" in result.stderr
    assert experiment.cells("instance") == ["b"]


def test_two_models_of_one_name_are_refused(experiment):
    (experiment.models / "a.lp").write_text("min\n x\nend\n")
    assert "both would be a in the tables" in experiment.run(status=2).stderr


def test_a_memory_limit_costs_the_row_and_a_retry_mends_it(experiment):
    experiment.add_hard("hard")
    keys = {"instances": ["models/hard.mps"], "solve": {"time_limit": 0.5}}
    experiment.write(**keys, memory_limit_mb=1)
    experiment.run(status=1)
    assert experiment.cells("status") == ["memory_limit"]
    experiment.write(**keys)
    experiment.run("--retry-failed")
    assert experiment.cells("status", "error") == ["time_limit "]


def test_solver_options_reach_only_their_solver(experiment):
    options = {"scip": {"limits/nodes": 1}, "highs": {"no_such_option": 1}}
    solve = {"solvers": ["scip", "highs"], "settings": "plain"}
    solve["variants"] = {"tuned": {"solver_options": options}}
    experiment.write(instances=["models/a.mps.gz"], solve=solve)
    assert "no_such_option" in experiment.run(status=1).stderr
    assert experiment.cells("status") == ["node_limit", "error"]


def test_seeds_permute_the_model_on_request(experiment):
    variants = {"same": {"relax": True, "permute": False}, "permuted": {"relax": True}}
    solve = {"seeds": [0, 1, 2, 3], "permute": True, "variants": variants}
    solve |= {"solvers": "scip", "settings": "plain"}
    for variant in variants.values():
        variant["cuts"] = "release"
    experiment.write(instances=["models/a.mps.gz"], solve=solve)
    experiment.run()
    iterations = experiment.cells("lp_iterations")
    assert iterations[0] == iterations[1]
    assert iterations[2::2] != iterations[3::2]


def test_a_dry_run_counts_and_writes_nothing(experiment):
    experiment.write(solve={"time_limit": 600, "seeds": [0, 1, 2]})
    result = experiment.run("--dry-run", "--jobs", 4)
    assert "6 jobs on 2 instances" in result.stdout
    assert "0:20:00 at the time limits" in result.stdout
    assert not experiment.out.exists()


def test_more_threads_than_cores_get_a_warning(experiment):
    assert "exceed" not in experiment.run("--dry-run").stderr
    experiment.write(solve=QUICK | {"threads": os.cpu_count()})
    assert "exceed" in experiment.run("--dry-run", "--jobs", 2).stderr


def test_tables_without_a_store_are_kept(experiment):
    experiment.run()
    before = (experiment.out / "solves.csv").read_text()
    (experiment.out / "store.sqlite").unlink()
    assert "earlier-1" in experiment.run().stderr
    assert (experiment.out / "earlier-1" / "solves.csv").read_text() == before
    after = experiment.table()
    shutil.rmtree(experiment.models)
    assert "left as it was" in experiment.run(status=1).stderr
    assert experiment.table() == after


def test_a_damaged_store_is_named_and_left_alone(experiment):
    experiment.run()
    (experiment.out / "store.sqlite").write_text("not a database, but long enough to have a header")
    assert "move it away" in experiment.run(status=1).stderr
    assert len(experiment.table()) == 2


@pytest.mark.parametrize("name", ["=1+1", "a/../b", "größe <b>"])
def test_a_variant_may_have_any_name(experiment, name):
    experiment.write(solve={"variants": {name: {"relax": True}}})
    experiment.run()
    assert experiment.table()[0]["variant"].removeprefix("'") == name
    assert len(list((experiment.out / "logs").iterdir())) == 2


def test_a_variant_names_its_engine_its_solver_and_its_gap(experiment):
    variants = {"plain": {}, "peer": {"solver": "cp-sat"}, "auto": {"engine": "auto"}}
    variants["loose"] = {"gap": 0.9}
    experiment.write(instances=["models/a.mps.gz"], solve={"variants": variants})
    experiment.run()
    plain, peer, auto, loose = experiment.table()
    assert (plain["solver"], peer["solver"], loose["status"]) == ("highs", "cp-sat", "gap_limit")
    assert plain["primal_bound"] == peer["primal_bound"] == auto["primal_bound"]
    assert float(auto["recognition_s"]) > float(plain["recognition_s"]) == 0
