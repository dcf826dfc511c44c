"""The calls that a notebook needs.

A model is a `Mip`, the path of an MPS or LP file, or a model of Pyomo, PuLP, gurobipy, highspy,
PySCIPOpt or linopy. No call changes it.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smsbench import recognition
from smsbench.engines.plan import CutRequest
from smsbench.engines.strengthening import strengthen_model
from smsbench.experiment.known_results import read_solu
from smsbench.experiment.records import SolveResult
from smsbench.experiment.requests import (
    SolveRequest,
    cut_request,
    require_model_mode,
    require_time_limit,
)
from smsbench.experiment.scheduling.chart import draw_result, require_chart_target
from smsbench.experiment.scheduling.instance import load_frame, load_instance
from smsbench.experiment.scheduling.job import ScheduleResult, run_method
from smsbench.experiment.scheduling.request import ScheduleRequest
from smsbench.experiment.solve_job import solve_model
from smsbench.files import StrPath
from smsbench.libraries import Model, Values, translated
from smsbench.mip import Mip, read, write
from smsbench.problems.contract import get_problem
from smsbench.registry import DEFAULT_MAX_NONZEROS, DEFAULT_TIME_LIMIT
from smsbench.search import Clock
from smsbench.search.settings import NativeOptions
from smsbench.search.watch import ProgressCallback

if TYPE_CHECKING:
    import pandas as pd

    from smsbench.analysis.results import Results

__all__ = ["read", "read_results", "recognize", "schedule", "solve", "strengthen", "write"]


def read_results(folder: StrPath) -> "Results":
    """A result folder's tables as the DataFrames `solves`, `recognition` and `cuts`.

    Args:
        folder: What `smsbench run` wrote, or any folder with one of its three CSV files.

    >>> solves = read_results("results/regression-baseline").solves
    >>> set(solves[solves.is_solved].variant)
    {'full'}
    """
    from smsbench.analysis.results import load_results

    return load_results(folder)


def recognize(
    model: Model, *, profile: str = "default", time_limit: float = DEFAULT_TIME_LIMIT
) -> recognition.Recognition:
    """The scheduling in a model: its `machines`, the whole `structure`, and each phase's time.

    Args:
        model: A path, a `Mip` or a model of Pyomo, PuLP, gurobipy, highspy, PySCIPOpt or linopy.
        profile: The rules of recognition: "default", or "thesis" for those of Wijfjes's thesis.
        time_limit: Seconds, after which what was found so far is returned.

    >>> recognize("instances/samples/job_shop_6x4.mps.gz").machines[0]
    Machine(jobs=6, open_pairs=15)
    """
    require_time_limit(time_limit)
    return recognition.recognize(translated(model).mip, profile, time_limit)


def strengthen(
    model: Model,
    *,
    cuts: Sequence[str] | str | None = None,
    cut_mode: str = "auto",
    profile: str = "default",
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Mip:
    """A copy of the model with its cuts as further rows, for `write` or `solve`.

    Args:
        model: A path, a `Mip` or a model of Pyomo, PuLP, gurobipy, highspy, PySCIPOpt or linopy.
        cuts: The names of cut families. None takes those that keep every feasible point.
        cut_mode: "auto" adds cuts only where they raise the LP bound; "static" adds all that can
            be listed; "root" adds those that LP solutions violate.
        profile: The rules of recognition: "default", or "thesis" for those of Wijfjes's thesis.
        max_nonzeros: The most nonzeros that the cuts may have in all.
        time_limit: Seconds for recognition and cuts.

    >>> strengthen("instances/samples/job_shop_6x4.mps.gz", cuts="release").row_names[-1]
    'sms_release_132'
    """
    require_time_limit(time_limit)
    request = CutRequest.of(cuts, cut_mode, profile, max_nonzeros)
    require_model_mode(request)
    return strengthen_model(translated(model).mip, request, time_limit).strengthened.mip


def solve(
    model: Model,
    *,
    with_cuts: bool = False,
    cuts: Sequence[str] | str | None = None,
    cut_mode: str = "auto",
    profile: str = "default",
    max_nonzeros: int = DEFAULT_MAX_NONZEROS,
    warm_start: bool = False,
    solver: str = "highs",
    settings: str = "default",
    time_limit: float = DEFAULT_TIME_LIMIT,
    root_only: bool = False,
    relax: bool = False,
    seed: int = 0,
    threads: int = 1,
    solu: StrPath | None = None,
    ceilings: bool = True,
    engine: str = "mip",
    gap: float = 0.0,
    solver_options: NativeOptions | None = None,
    progress: ProgressCallback | None = None,
    log: bool = False,
) -> SolveResult:
    """Solve in this process. The result has the columns of solves.csv and the checked `solution`.

    Its `values` give the solution by name or by the model's own variables, and `schedule_frame`
    and `write_gantt` show it as a schedule. Ctrl-C raises `KeyboardInterrupt`.

    Args:
        model: A path, a `Mip` or a model of Pyomo, PuLP, gurobipy, highspy, PySCIPOpt or linopy.
        with_cuts: Add scheduling cuts. Naming `cuts` implies this.
        cuts: The names of cut families. None takes those that keep every feasible point.
        cut_mode: "auto" adds cuts only where they raise the LP bound; "static" adds all that can
            be listed; "root" adds those that LP solutions violate; "tree" goes on in SCIP's tree.
        profile: The rules of recognition: "default", or "thesis" for those of Wijfjes's thesis.
        max_nonzeros: The most nonzeros that the cuts may have in all.
        warm_start: Start from a schedule found by local search.
        solver: "highs", "scip" or "cp-sat".
        settings: "default", or "plain" to switch off the solver's presolve, cuts and heuristics.
        time_limit: Seconds for everything but reading.
        root_only: Stop after the root node.
        relax: Solve only the LP relaxation, whose value is `dual_bound`.
        seed: The random seed.
        threads: How many threads to use.
        solu: A .solu file of known optima, against which the bounds are checked.
        ceilings: With automatic cuts and a makespan, search just above the cuts' bound first.
        engine: "mip" leaves the model to the solver. "auto" picks the algorithm that suits the
            model; "cp", "assignment", "sequence" and "dedicated" name one.
        gap: Stop at this relative gap, such as 0.01.
        solver_options: The solver's own options, such as {"limits/solutions": 1} for SCIP.
        progress: Called now and then with a `Snapshot` of the phase, the seconds and the bounds.
            If it returns True, the search stops with the best solution so far.
        log: Show the solver's log.

    >>> result = solve("instances/samples/job_shop_6x4.mps.gz", with_cuts=True)
    >>> print(result.status, result.verdict)
    optimal ok
    """
    request = SolveRequest(
        cuts=cut_request(with_cuts, cuts, cut_mode, profile, max_nonzeros),
        warm_start=warm_start,
        ceilings=ceilings,
        engine=engine,
        gap=gap,
        solver_options=dict(solver_options or {}),
        solver=solver,
        settings=settings,
        time_limit=time_limit,
        root_only=root_only,
        relax=relax,
        seed=seed,
        threads=threads,
    )
    known_results = None if solu is None else read_solu(solu)
    reading = Clock()
    source = translated(model)
    mip = source.mip
    read_s = None if mip is model else reading.seconds
    known = None if known_results is None else known_results.of(mip.name)
    result = solve_model(mip, request, known, read_s, log=log, progress=progress)
    return replace(result, values=Values(source, result.solution), model=mip)


def schedule(
    problem: str,
    file: "StrPath | pd.DataFrame | None" = None,
    *,
    method: str | None = None,
    without: Sequence[str] | str = (),
    solver: str | None = None,
    settings: str = "default",
    time_limit: float = DEFAULT_TIME_LIMIT,
    root_only: bool = False,
    relax: bool = False,
    seed: int = 0,
    threads: int = 1,
    solu: StrPath | None = None,
    gantt: StrPath | None = None,
    gap: float = 0.0,
    progress: ProgressCallback | None = None,
    **options: Any,
) -> ScheduleResult:
    """Run a method in this process. The result has the columns of solves.csv and the `slots`.

    Args:
        problem: "weighted-completion", "common-due-date", "parallel-tardiness" or
            "energy-job-shop".
        file: The instance: a path, or a DataFrame with a row per job. None generates one.
        method: One of the problem's methods; None takes its default.
        without: Parts of the method to switch off.
        solver: "highs" or "scip", for a method that uses one.
        settings: "default", or "plain" to switch off the solver's presolve, cuts and heuristics.
        time_limit: Seconds for everything but reading.
        root_only: Stop after the root node.
        relax: Solve only the LP relaxation, whose value is `dual_bound`.
        seed: The random seed.
        threads: How many threads to use.
        solu: A .solu file of known optima, against which the bounds are checked.
        gantt: A .png, .svg or .pdf file to draw the schedule in.
        gap: Stop at this relative gap, such as 0.01.
        progress: Called now and then with a `Snapshot` of the phase, the seconds and the bounds.
            If it returns True, the search stops with the best solution so far.
        options: The problem's and the method's, as `smsbench schedule PROBLEM --help` lists them:
            `machines=3`, or `columns={"job": "Order"}` for a table with other headings.

    >>> result = schedule("weighted-completion", jobs=5, index=1)
    >>> print(result.status, result.primal_bound, len(result.slots))
    optimal 872.0 5
    """
    declared = get_problem(problem)
    of_methods = {option.name for option in declared.method_options()}
    request = ScheduleRequest.of(
        problem,
        method,
        solver=solver,
        options={name: options.pop(name) for name in of_methods & options.keys()},
        without=without,
        may_give_way=True,
        gap=gap,
        settings=settings,
        time_limit=time_limit,
        root_only=root_only,
        relax=relax,
        seed=seed,
        threads=threads,
    )
    if gantt is not None:
        require_chart_target(gantt)
    if file is None or isinstance(file, str | os.PathLike):
        instance = load_instance(problem, None if file is None else Path(file), options)
    else:
        instance = load_frame(problem, file, options)
    known = None if solu is None else read_solu(solu).of(instance.name)
    result = run_method(instance, request, known, progress=progress)
    if gantt is not None and result.schedule is not None:
        draw_result(instance, result, gantt)
    return replace(result, data=instance)
