"""Every name that a user can choose, where its code lives, and the defaults.

Entries are import paths, so that `smsbench --help` can list them without loading a solver.
"""

import pkgutil
from collections.abc import Collection, Mapping
from typing import Any

from smsbench.errors import OptionError

SOLVERS = {
    "highs": "smsbench.solvers.highs:HighsSolver",
    "scip": "smsbench.solvers.scip:ScipSolver",
    "cp-sat": "smsbench.solvers.cp_sat.solver:CpSatSolver",
}
TREE_SOLVERS = ("scip",)  # those with a hook for cuts during the search
ENGINES = {
    "cp": "smsbench.engines.cp.engine:CpEngine",
    "assignment": "smsbench.engines.assignment.engine:AssignmentEngine",
    "sequence": "smsbench.engines.sequence.engine:SequenceEngine",
    "dedicated": "smsbench.engines.dedicated.engine:DedicatedEngine",
}
ENGINE_CHOICES = ("mip", "auto", *ENGINES)
CUT_FAMILIES = {
    "release": "smsbench.cuts.release:Release",
    "deadline": "smsbench.cuts.release:Deadline",
    "precedence": "smsbench.cuts.precedence:Precedence",
    "subset": "smsbench.cuts.subset:Subset",
    "triangle": "smsbench.cuts.triangle:Triangle",
    "tighten": "smsbench.cuts.tighten:Tighten",
    "fix": "smsbench.cuts.fix:Fix",
    "energy": "smsbench.cuts.energy:Energy",
    "load": "smsbench.cuts.load:Load",
    "parallel": "smsbench.cuts.subset:Parallel",
    "subtour": "smsbench.cuts.subtour:Subtour",
    "dominance": "smsbench.cuts.dominance:Dominance",
}
PROBLEMS = {
    "weighted-completion": "smsbench.problems.weighted_completion.problem:WeightedCompletion",
    "common-due-date": "smsbench.problems.common_due_date.problem:CommonDueDate",
    "parallel-tardiness": "smsbench.problems.parallel_tardiness.problem:ParallelTardiness",
    "energy-job-shop": "smsbench.problems.energy_job_shop.problem:EnergyJobShop",
}
PROBLEM_SUMMARIES = {
    "weighted-completion": "One machine, release dates, weighted completion times.",
    "common-due-date": "One machine, earliness and tardiness around one due date.",
    "parallel-tardiness": "Identical parallel machines, weighted tardiness.",
    "energy-job-shop": "A job shop under changing electricity prices.",
}
CUT_MODES = ("auto", "static", "root", "tree")
PROFILES = ("default", "thesis")
SETTINGS = ("default", "plain")

DEFAULT_TIME_LIMIT = 3600.0
DEFAULT_MAX_NONZEROS = 500_000
LARGEST_SEED = 2**31 - 1
MIPLIB_SOLU_FILE = "miplib2017-v36.solu"


def require_choice(kind: str, name: str, choices: Collection[str]) -> None:
    if name not in choices:
        raise OptionError(f"unknown {kind} {name!r}; choose from {', '.join(choices)}")


def create(kind: str, name: str, entries: Mapping[str, str]) -> Any:
    """An instance of the class registered under `name`."""
    require_choice(kind, name, entries)
    return pkgutil.resolve_name(entries[name])()
