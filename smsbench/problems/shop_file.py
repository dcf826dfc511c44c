"""Job shops in the layouts of the benchmark libraries.

Each opens with the numbers of jobs and machines, and counts machines from 0 or from 1.

- JSPLIB: per job, pairs of a machine and a length.
- OR-Library: the same below a heading `instance NAME` and a title, up to a line of plus signs.
- Taillard: seeds and bounds follow the counts; then come all lengths, then all machines.
- Flexible (.fjs): per job its number of operations; per operation its number of pairs, and those.
"""

import re
from collections.abc import Iterator
from itertools import dropwhile, pairwise, takewhile

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.errors import FileError
from smsbench.files import StrPath
from smsbench.problems.number_file import (
    Line,
    leading_counts,
    numbers_in,
    read_lines,
    require_count,
    words,
)

_HEADING = re.compile(r'[\s;"]*(instance[\s;]+[^\s;]+[\s;]*$|(nb|number)\W+of\W+jobs)', re.I)
_LABEL = re.compile(r"\W*((processing\W+)?times|machines)\W*", re.I)
_DATA = re.compile(r"[\s;]*\d\S*([\s;]+\d\S*)*[\s;]*")
_MOST_ENTRIES = 10**7  # of the table of operations and machines


def read_routes(path: StrPath, index: int | None = None) -> tuple[Ints, Floats]:
    """The machines, from 0, and the lengths: one line per job and one entry per step."""
    lines = _instance_lines(path, index)
    numbers = numbers_in(path, lines)
    jobs, machines = leading_counts(path, numbers, "jobs", "machines")
    size, opening = 2 * jobs * machines, len(words(lines[0][1]))
    body = numbers[opening if len(numbers) == opening + size else 2 :]
    if len(body) != size and _is_flexible(path, lines):
        raise FileError(path, "this is a flexible job shop; use generate flexible-job-shop")
    require_count(path, body, size, f"after their counts, {jobs} jobs on {machines} machines")
    paired = body.reshape(jobs, machines, 2).transpose(2, 0, 1)
    in_blocks = body.reshape(2, jobs, machines)[::-1]
    is_taillard = opening == 6 or (len(lines) == 1 + 2 * jobs and machines > 1)
    # Pairs may be wrapped to two lines a job, so the numbers have the last word.
    layouts = [in_blocks, paired] if is_taillard else [paired]
    for routes, lengths in layouts:
        if not _misrouted(routes).any():
            return (routes - routes.min()).astype(np.int64), lengths
    routes = layouts[0][0]
    first = int(routes.min() > 0)
    cause = f"must visit each of the machines {first} to {machines - 1 + first} once"
    raise FileError(path, f"job {_misrouted(routes).argmax() + 1} {cause}")


def read_alternatives(path: StrPath, index: int | None = None) -> tuple[Ints, Floats]:
    """Each operation's job, and its length on each machine: infinite where it cannot run."""
    return _alternatives(path, _instance_lines(path, index))


def _instance_lines(path: StrPath, index: int | None) -> list[Line]:
    lines = read_lines(path)
    starts = [at for at, (_, text) in enumerate(lines) if _HEADING.match(text)] or [0]
    found = [data for a, b in pairwise([*starts, len(lines)]) if (data := _data(lines[a:b]))]
    if index is None and len(found) > 1:
        raise FileError(path, f"there are {len(found)} instances; keep one, or give its index")
    if found and not 1 <= (index or 1) <= len(found):
        raise FileError(path, f"there is no instance {index}; the file has 1 to {len(found)}")
    return found[(index or 1) - 1] if found else lines


def _data(lines: list[Line]) -> list[Line]:
    below_title = dropwhile(lambda line: not _DATA.fullmatch(line[1]), lines)
    above_rule = takewhile(lambda line: "+++" not in line[1], below_title)
    return [line for line in above_rule if not _LABEL.fullmatch(line[1])]


def _misrouted(routes: Floats) -> Ints:
    first = int(routes.min() > 0)
    wrong: Ints = (np.sort(routes, axis=1) != first + np.arange(routes.shape[1])).sum(axis=1)
    return np.sign(wrong)


def _is_flexible(path: StrPath, lines: list[Line]) -> bool:
    try:
        _alternatives(path, lines)
    except FileError:
        return False
    return True


def _alternatives(path: StrPath, lines: list[Line]) -> tuple[Ints, Floats]:
    # A third number on the first line is the mean number of alternatives, which is not needed.
    opening = [(number, " ".join(words(text)[:2])) for number, text in lines[:1]]
    jobs, machines = leading_counts(path, numbers_in(path, opening), "jobs", "machines")
    numbers = iter(numbers_in(path, lines[1:]).tolist())
    owners: list[int] = []
    entries = []
    for job in range(jobs):
        for _ in range(_whole(path, numbers, job, "number of operations", 1)):
            for _ in range(_whole(path, numbers, job, "number of machines", 1)):
                machine = _whole(path, numbers, job, "machine", 0)
                entries.append((len(owners), machine, _next(path, numbers, job, "length")))
            owners.append(job)
    if extra := len(list(numbers)):
        raise FileError(path, f"{extra} numbers are left after job {jobs}, the last one")
    operation, named, length = map(np.array, zip(*entries, strict=True))
    first = int(named.min() > 0)
    if named.max() >= machines + first:
        cause = f"the machines are {first} to {machines - 1 + first}, not {named.max()}"
        raise FileError(path, f"job {owners[operation[named.argmax()]] + 1}: {cause}")
    if len(owners) * machines > _MOST_ENTRIES:
        raise FileError(path, f"operations times machines may be {_MOST_ENTRIES:,} at most")
    lengths = np.full((len(owners), machines), np.inf)
    np.minimum.at(lengths, (operation, named - first), length)
    return np.array(owners), lengths


def _next(path: StrPath, numbers: Iterator[float], job: int, meaning: str) -> float:
    if (number := next(numbers, None)) is None:
        raise FileError(path, f"job {job + 1}: the file ends where a {meaning} should follow")
    return number


def _whole(path: StrPath, numbers: Iterator[float], job: int, meaning: str, least: int) -> int:
    number = _next(path, numbers, job, meaning)
    if not least <= number <= _MOST_ENTRIES or number % 1:
        raise FileError(path, f"job {job + 1}: {number:g} cannot be a {meaning}")
    return int(number)
