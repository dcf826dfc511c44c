"""The instances of a config with a `problem`: files and generator calls, loaded for the plan."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from smsbench.errors import FileError, OptionError
from smsbench.experiment.batch.sources import Source, one_per_name
from smsbench.experiment.scheduling.instance import load_instance
from smsbench.problems.contract import get_problem
from smsbench.problems.contract.options import converted

_RANGE = re.compile(r"(\d+)\s*\.\.\s*(\d+)(?:\s+by\s+([1-9]\d*))?")
_MOST_INSTANCES = 100_000


def find_problem_sources(
    problem: str, entries: Sequence[str | Mapping[str, Sequence[str]]], find: Callable[[str], Path]
) -> list[Source]:
    """An entry is a file, a folder, or lists of options whose product is taken."""
    sources = []
    for entry in entries:
        for given in _combinations({"file": [entry]} if isinstance(entry, str) else entry):
            file = given.pop("file", None)
            for path in [None] if file is None else _files(problem, find(file)):
                sources.append(_load(problem, path, given, find))
    return one_per_name(sources)


def _combinations(entry: Mapping[str, Sequence[str]]) -> Iterator[dict[str, str]]:
    """`1..121 by 5` stands for 1, 6, ..., 121.

    >>> list(_combinations({"index": ["1..3 by 2"], "machines": ["4"]}))
    [{'index': '1', 'machines': '4'}, {'index': '3', 'machines': '4'}]
    """
    parts = {key: [_values(text) for text in texts] for key, texts in entry.items()}
    if prod(sum(map(len, each)) for each in parts.values()) > _MOST_INSTANCES:
        raise OptionError(f"an entry of instances stands for over {_MOST_INSTANCES} instances")
    lists = ([str(value) for part in each for value in part] for each in parts.values())
    return (dict(zip(entry, values, strict=True)) for values in product(*lists))


def _values(text: str) -> Sequence[object]:
    if not (match := _RANGE.fullmatch(text)):
        return [text]
    first, last = int(match[1]), min(int(match[2]), 2**62)
    if first > last:
        raise OptionError(f"instances: the range {text} is empty")
    return range(first, last + 1, int(match[3] or 1))


def _files(problem: str, path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    endings = get_problem(problem).data_endings
    files = [p for p in sorted(path.iterdir()) if p.suffix.lower() in endings and p.name[0] != "."]
    if not files:
        raise FileError(path, f"the folder holds no {' or '.join(endings)} file")
    return files


def _load(
    problem_name: str, path: Path | None, texts: Mapping[str, str], find: Callable[[str], Path]
) -> Source:
    problem = get_problem(problem_name)
    given: dict[str, Any] = converted(texts, problem.options, problem_name)
    given |= {key: find(texts[key]) for key, value in given.items() if isinstance(value, Path)}
    name = problem.instance_name(path, given)
    place = Path(name) if path is None else path.absolute()
    try:
        loaded = load_instance(problem_name, path, given)
    except FileError as error:
        culprit = Path(error.path).absolute()
        return Source(name, culprit, problem=error.cause, absent=not culprit.exists())
    return Source(name, place, f"{problem_name}:{loaded.digest()}", loaded=loaded)
