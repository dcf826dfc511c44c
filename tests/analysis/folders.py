"""Result folders for tests, written as `run` writes them."""

import json
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from smsbench.analysis.results import load_results
from smsbench.experiment.records import CutRow, RecognitionRow, SolveRow, Verdict
from smsbench.experiment.tables import write_csv
from smsbench.solvers import Status

_SOLVED = SolveRow(
    instance="a",
    variant="baseline",
    solver="highs",
    solver_version="1.16",
    settings="default",
    seed=0,
    threads=1,
    time_limit_s=100.0,
    status=Status.OPTIMAL,
    primal_bound=50.0,
    dual_bound=50.0,
    gap=0.0,
    root_bound=10.0,
    nodes=20,
    lp_iterations=400,
    primal_dual_integral=0.5,
    cuts=0,
    cuts_exact=True,
    solve_s=1.0,
    total_s=1.0,
    verdict=Verdict.OK,
    sense="min",
)


def solve(instance="a", variant="baseline", total_s=1.0, **changes):
    return replace(_SOLVED, instance=instance, variant=variant, total_s=total_s, **changes)


def relaxation(bound, variant="lp", **changes):
    empty = dict.fromkeys(["primal_bound", "gap", "root_bound", "primal_dual_integral"])
    return solve(variant=variant, **{"scope": "relax", "dual_bound": bound, **empty, **changes})


def failure(instance="a", variant="baseline", **changes):
    figures = "primal_bound dual_bound gap root_bound nodes lp_iterations primal_dual_integral"
    empty = dict.fromkeys([*figures.split(), "sense", "solve_s", "total_s", "cuts", "cuts_exact"])
    cause = {"status": Status.ERROR, "verdict": Verdict.UNCHECKED, "error": "it crashed"}
    return solve(instance, variant, **{**empty, **cause, **changes})


def recognition(instance="a", **changes):
    counts = {"subproblems": 4, "max_jobs": 9, "filtered_subproblems": 2, "filtered_max_jobs": 9}
    times = dict.fromkeys(["cg_s", "tc_s", "cb_s", "fc_s", "cm_s"], 0.2) | {"total_s": 1.0}
    values = {"profile": "default", "status": "ok", **counts, **times, **changes}
    return RecognitionRow(instance=instance, **values)


def cut(instance="a", **changes):
    job = {"variant": "cuts", "solver": "highs", "settings": "default", "seed": 0}
    figures = {"family": "release", "generated": 9, "added": 5, "time_s": 0.1}
    return CutRow(instance=instance, **{**job, **figures, **changes})


def write_folder(folder, rows, manifest=None):
    """Only the tables that `rows` has rows for."""
    folder.mkdir(exist_ok=True)
    for name, row_type in (("solves", SolveRow), ("recognition", RecognitionRow), ("cuts", CutRow)):
        if own := [row for row in rows if isinstance(row, row_type)]:
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as stream:
                write_csv(stream, row_type, own)
    if manifest is not None:
        (folder / "manifest.json").write_text(json.dumps(manifest))
    return folder


def loaded(*rows, variants=None):
    manifest = variants and {"format": 1, "config": {"solve": {"variants": variants}}}
    with TemporaryDirectory() as folder:
        return load_results(write_folder(Path(folder), rows, manifest))


def invoke(command, *arguments, status=0):
    result = CliRunner().invoke(command, [str(argument) for argument in arguments])
    assert result.exit_code == status, result.output
    return result
