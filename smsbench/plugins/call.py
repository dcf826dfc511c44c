"""`smsbench.solve` as modelling libraries expect a solver to be called."""

import inspect
import math
from collections.abc import Mapping
from typing import Any

from smsbench import api
from smsbench.errors import OptionError, SolverError
from smsbench.experiment.records import SolveResult, Verdict
from smsbench.search import Status

_ARGUMENTS = list(inspect.signature(api.solve).parameters)[1:]
# What other solvers call them, in lower case and without underscores, so that scripts can stay.
_SPELLINGS = {name.replace("_", ""): name for name in _ARGUMENTS}
_SPELLINGS |= dict.fromkeys(("tmlim", "sec", "seconds", "limits/time"), "time_limit")
_SPELLINGS |= dict.fromkeys(("mipgap", "miprelgap", "gaprel", "relgap", "limits/gap"), "gap")
_SPELLINGS |= {"ratio": "gap", "ratiogap": "gap", "randomseed": "seed"}
_NUMBERS = {"time_limit": float, "gap": float, "threads": int, "seed": int}


def solve_with(model: Any, options: Mapping[str, Any]) -> SolveResult:
    """With engine auto and no time limit by default. Raises `SolverError` if the solve failed."""
    arguments: dict[str, Any] = {"engine": "auto", "time_limit": math.inf}
    for key, value in options.items():
        if value is None:
            continue
        if (name := _SPELLINGS.get(key.lower().replace("_", ""))) is None:
            raise OptionError(f"smsbench has no option {key}; it has {', '.join(_ARGUMENTS)}")
        try:
            arguments[name] = _NUMBERS[name](value) if name in _NUMBERS else value
        except ValueError:
            raise OptionError(f"{key} must be a number, not {value!r}") from None
    result = api.solve(model, **arguments)
    if result.failed and result.solution is None:
        raise SolverError(result.error or str(result.verdict))
    return result


def trusted_status(result: SolveResult) -> Status:
    """These libraries have no verdict, so an optimum that is in doubt is only feasible."""
    is_claim = result.status in (Status.OPTIMAL, Status.GAP_LIMIT, Status.INFEASIBLE)
    is_doubted = is_claim and result.solution is not None and result.verdict is not Verdict.OK
    return Status.FEASIBLE if is_doubted else result.status
