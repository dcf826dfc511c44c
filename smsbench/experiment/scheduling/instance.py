"""An instance of a scheduling problem, read or generated."""

import hashlib
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from smsbench.errors import FileError, OptionError
from smsbench.files.workbook import as_text
from smsbench.problems.contract import Options, get_problem
from smsbench.problems.contract.options import converted
from smsbench.problems.job_table import COLUMNS_OPTION, names_jobs
from smsbench.search import Clock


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
    reading = Clock()
    data = problem.load(path, given)
    return Loaded(problem.instance_name(path, given), data, reading.seconds)


def load_frame(problem_name: str, frame: Any, options: Options) -> Loaded:
    """From a DataFrame with a row per job, by way of the reader that files go through.

    Its index names the jobs, unless a column does. In a message, line 2 is its first row.
    """
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise OptionError(f"give a path or a pandas DataFrame, not a {type(frame).__name__}")
    if COLUMNS_OPTION not in get_problem(problem_name).options:
        raise OptionError(f"{problem_name} takes no table of jobs; give the path of a file")
    chosen = COLUMNS_OPTION.convert(options.get("columns") or "")
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index().set_axis(frame.index)
    if not names_jobs(list(map(str, frame.columns)), chosen):
        frame = frame.assign(job=list(frame.index))
    cells = frame.astype(object).map(lambda value: "" if pd.isna(value) else as_text(value))
    with tempfile.TemporaryDirectory(prefix="smsbench-") as folder:
        cells.to_csv(path := Path(folder, "jobs.csv"), index=False)
        try:
            return load_instance(problem_name, path, options)
        except FileError as error:
            raise FileError("the DataFrame", error.cause) from None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    names = getattr(value, "__dataclass_fields__", None)
    return str(value) if names is None else {name: getattr(value, name) for name in names}
