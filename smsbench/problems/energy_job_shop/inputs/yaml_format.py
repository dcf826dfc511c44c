"""Instances as YAML. Errors name the place, as in jobs[2].tasks[0].machine."""

import difflib
import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from textwrap import fill
from typing import Any, TextIO

import numpy as np

from smsbench.arrays import Floats
from smsbench.errors import FileError
from smsbench.files import parse_number
from smsbench.files.cells import cell
from smsbench.files.yaml_file import read_yaml
from smsbench.problems.energy_job_shop.inputs.day_ahead import PriceSource
from smsbench.problems.energy_job_shop.instance import Instance, Job, Power, PoweredMachine, Task

_LARGEST = 1e12
_STATES = tuple(field.name for field in fields(Power))

# Turns what the file says about prices, if anything, into prices and their times.
PriceLookup = Callable[[Floats | PriceSource | None], tuple[Floats, tuple[str, ...]]]


@dataclass(frozen=True)
class _Place:
    """A value of the file, and the way to it."""

    path: Path
    name: str
    value: Any

    def error(self, cause: str) -> FileError:
        return FileError(self.path, f"{self.name}: {cause}" if self.name else cause)

    def mapping(self, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "_Place"]:
        known = [*required, *optional]
        if not isinstance(self.value, dict):
            raise self.error(f"expected a mapping with the keys {', '.join(known)}")
        for key in map(str, self.value):
            if key not in known:
                close = difflib.get_close_matches(key, known, n=1)
                hint = f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
                raise self.error(f"unknown key {key!r}; {hint}")
        given = {key: value for key, value in self.value.items() if value is not None}
        if missing := [key for key in required if key not in given]:
            raise self.error(f"{missing[0]} is missing")
        prefix = f"{self.name}." if self.name else ""
        return {key: _Place(self.path, prefix + key, value) for key, value in given.items()}

    def items(self) -> list["_Place"]:
        if not isinstance(self.value, list) or not self.value:
            raise self.error("expected a list with at least one entry")
        return [_Place(self.path, f"{self.name}[{k}]", each) for k, each in enumerate(self.value)]

    def text(self) -> str:
        if self.value is None or isinstance(self.value, dict | list):
            raise self.error("expected a single value")
        return str(self.value)

    def number(self, least: float = -_LARGEST) -> float:
        try:
            number = parse_number(self.text())
        except ValueError as error:
            raise self.error(str(error)) from None
        if number is None:
            raise self.error(f"{self.value!r} is not a number")
        if not least <= number <= _LARGEST:
            side = f"at least {least:g}" if number < least else f"at most {_LARGEST:g}"
            raise self.error(f"must be {side}, not {self.value}")
        return number

    def whole(self, least: int) -> int:
        if not (number := self.number(least)).is_integer():
            raise self.error(f"must be a whole number, not {self.value}")
        return int(number)


def read_instance(path: Path, look_up: PriceLookup) -> Instance:
    top = _Place(path, "", read_yaml(path)).mapping(["machines", "jobs"], ["prices"])
    machines = tuple(map(_machine, top["machines"].items()))
    prices, times = look_up(_prices(top["prices"]) if "prices" in top else None)
    jobs: dict[str, Job] = {}
    for number, place in enumerate(top["jobs"].items()):
        job = _job(place, str(number), len(machines), len(prices))
        if jobs.setdefault(job.name, job) is not job:
            raise place.error(f"an earlier job is also called {job.name!r}")
    return Instance(prices, machines, tuple(jobs.values()), times)


def _prices(place: _Place) -> Floats | PriceSource:
    if isinstance(place.value, list):
        return np.array([price.number() for price in place.items()])
    if not isinstance(place.value, dict):
        raise place.error("expected a list of numbers, or {file: ..., start: ..., length: ...}")
    keys = place.mapping(["file"], ["start", "length", "column"])
    start, column = (keys[key].text() if key in keys else None for key in ("start", "column"))
    length = keys["length"].whole(1) if "length" in keys else None
    return PriceSource(place.path.parent / keys["file"].text(), start, length, column)


def _machine(place: _Place) -> PoweredMachine:
    keys = place.mapping(["ramp_up", "ramp_down", "power"])
    draws = {state: draw.number(0) for state, draw in keys["power"].mapping(_STATES).items()}
    return PoweredMachine(keys["ramp_up"].whole(1), keys["ramp_down"].whole(1), Power(**draws))


def _job(place: _Place, number: str, machines: int, horizon: int) -> Job:
    keys = place.mapping(["tasks"], ["release", "deadline", "name"])
    return Job(
        name=keys["name"].text() if "name" in keys else number,
        release=keys["release"].whole(0) if "release" in keys else 0,
        deadline=keys["deadline"].whole(0) if "deadline" in keys else horizon,
        tasks=tuple(_task(task, machines) for task in keys["tasks"].items()),
    )


def _task(place: _Place, machines: int) -> Task:
    keys = place.mapping(["machine", "processing"], ["setup"])
    if (machine := keys["machine"].whole(0)) >= machines:
        raise keys["machine"].error(f"there is no machine {machine}; they are 0 to {machines - 1}")
    setup = keys["setup"].whole(0) if "setup" in keys else 0
    return Task(machine, setup, keys["processing"].whole(1))


def write_instance(instance: Instance, stream: TextIO) -> None:
    """The prices are written out, so that the file stands alone."""
    lines = [f"# The first period starts at {time}." for time in instance.times[:1]]
    prices = f"prices: [{', '.join(_flow(price) for price in instance.prices.tolist())}]"
    lines += [fill(prices, 100, subsequent_indent="  ", break_on_hyphens=False), "machines:"]
    lines += [f"  - {_flow(asdict(machine))}" for machine in instance.machines]
    lines.append("jobs:")
    for number, job in enumerate(instance.jobs):
        keys = [] if job.name == str(number) else [f"name: {_quoted(job.name)}"]
        keys += [f"release: {job.release}", f"deadline: {job.deadline}", "tasks:"]
        lines.append("  - " + "\n    ".join(keys))
        lines += [f"      - {_flow(asdict(task))}" for task in job.tasks]
    stream.write("\n".join(lines) + "\n")


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    return cell("", value)


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=not name.isprintable())
