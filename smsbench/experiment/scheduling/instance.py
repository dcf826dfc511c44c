"""An instance of a scheduling problem, read or generated."""

import hashlib
import json
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from smsbench.problems.contract import Options, get_problem
from smsbench.problems.contract.options import converted


@dataclass(frozen=True)
class Loaded:
    name: str
    data: Any = field(repr=False)
    read_s: float

    def digest(self) -> str:
        """Of the content, so that it covers options and further files, such as prices."""
        text = json.dumps(self.data, default=_plain, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


def load_instance(problem_name: str, path: Path | None, options: Options) -> Loaded:
    problem = get_problem(problem_name)
    given = converted(options, problem.options, problem_name)
    started = time.perf_counter()
    data = problem.load(path, given)
    return Loaded(problem.instance_name(path, given), data, time.perf_counter() - started)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    names = getattr(value, "__dataclass_fields__", None)
    return str(value) if names is None else {name: getattr(value, name) for name in names}
