"""Configs that run the methods of a scheduling problem."""

import pytest

from tests.support.batches import Experiment
from tests.support.commands import run

JOBS = "job,processing,weight,release\na,3,2,0\nb,2,5,1\nc,4,1,1\n"
BIG_M = {"time_limit": 20, "variants": {"m": {"method": "big-m"}}}


@pytest.fixture
def experiment(tmp_path):
    made = Experiment(tmp_path)
    (made.models / "three.csv").write_text(JOBS)
    return made


def write(experiment, instances=("models",), solve=BIG_M, **keys):
    experiment.write(problem="weighted-completion", instances=list(instances), solve=solve, **keys)


def test_files_folders_and_generated_instances_get_rows(experiment):
    write(experiment, ["models", {"jobs": [3, 4], "index": "1..3 by 2"}])
    experiment.run()
    names = ["three", "wc3-20-1", "wc3-20-3", "wc4-20-1", "wc4-20-3"]
    assert experiment.cells("instance", "status", "verdict") == [f"{n} optimal ok" for n in names]
    assert (
        experiment.cells("primal_bound", "problem", "method")[0] == "37 weighted-completion big-m"
    )


def test_without_variants_the_default_method_runs_under_its_name(experiment):
    write(experiment, solve={"time_limit": 20})
    experiment.run("--time-limit", 10)
    (row,) = experiment.table()
    assert (row["variant"], row["status"]) == (row["method"], "optimal")


def test_a_job_is_known_by_the_instances_data(experiment):
    write(experiment)
    experiment.run()
    (experiment.models / "three.csv").write_text(JOBS.replace(",", ";"))
    assert "0 run now" in experiment.run().stdout
    (experiment.models / "three.csv").write_text(JOBS.replace("c,4", "c,5"))
    assert "1 run now" in experiment.run().stdout
    assert experiment.cells("primal_bound") == ["38"]


def test_a_report_compares_methods_across_solvers(experiment):
    variants = {"both": {"method": "big-m"}, "own": {"method": "big-m", "solver": "scip"}}
    write(experiment, solve={"solvers": ["highs", "scip"], "variants": variants})
    experiment.run()
    assert experiment.cells("variant", "solver") == ["both highs", "both scip", "own scip"]
    lines = [line for line in run("report", experiment.out).stdout.splitlines() if "1 of 1" in line]
    assert len({line.split("  ")[0] for line in lines}) == 1
    assert [line.split("  ")[1] for line in lines] == ["both (highs)", "both (scip)", "own"]


def test_a_bad_table_costs_one_row(experiment):
    (experiment.models / "bad.csv").write_text("job,processing\na,soon\n")
    write(experiment)
    experiment.run(status=1)
    assert experiment.cells("instance", "status") == ["bad error", "three optimal"]
    assert "bad.csv: line 2, column processing" in experiment.table()[0]["error"]


def test_a_known_optimum_that_disagrees_makes_the_verdict_wrong(experiment):
    (experiment.home / "known.solu").write_text("=opt= three 36\n")
    write(experiment, solu="known.solu")
    experiment.run(status=1)
    assert experiment.cells("verdict") == ["wrong_bound"]


def test_the_manifest_holds_no_absolute_path(experiment):
    write(experiment, [{"file": str(experiment.models / "three.csv")}])
    experiment.run()
    assert experiment.manifest()["config"]["instances"] == [{"file": ["three.csv"]}]


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"solve": {"variants": {"v": {"method": "guess"}}}}, "v: unknown method 'guess'"),
        ({"solve": {"variants": {"v": {"with_cuts": True}}}}, "'with_cuts' is for model files"),
        ({"solve": {"variants": {"v": {"options": {"speed": 1}}}}}, "has no option speed"),
        ({"instances": [{"jobs": "many"}]}, "jobs must be a whole number, not 'many'"),
        ({"instances": [{"jobs": 3, "index": "5..1"}]}, "the range 5..1 is empty"),
        ({"instances": [{"jobs": 3, "index": "1..999999999"}]}, "over 100000 instances"),
        ({"instances": [{"job": 3}]}, "has no option job"),
        ({"recognize": {}}, "recognize and permute are for model files"),
    ],
)
def test_a_config_that_does_not_fit_its_problem_is_refused(experiment, keys, complaint):
    write(experiment, **keys)
    assert complaint in experiment.run(status=2).stderr


def test_method_keys_need_a_problem(experiment):
    experiment.write(solve=BIG_M)
    assert "'method' needs a problem" in experiment.run(status=2).stderr
    experiment.write(instances=[{"jobs": 3}])
    assert "an entry with keys needs a problem" in experiment.run(status=2).stderr


def test_a_variant_named_after_a_method_runs_it(experiment):
    write(experiment, solve={"variants": {"positional": {}}})
    experiment.run()
    assert experiment.cells("variant", "method") == ["positional positional"]


def test_a_run_of_some_variants_says_that_the_tables_lack_the_others(experiment):
    write(experiment, solve={"variants": {"positional": {}, "big-m": {}}})
    assert experiment.run("--variants", "big-m").stderr == ""
    experiment.run()
    assert "only these variants" in experiment.run("--variants", "big-m").stderr
    assert "2 from the store" in experiment.run().stdout
