"""What MIPLIB's .solu files say about instances."""

import csv
import logging
import re
from dataclasses import dataclass, replace
from typing import Any

from smsbench.errors import FileError
from smsbench.files import StrPath, parse_number, read_text
from smsbench.mip import instance_name

log = logging.getLogger(__name__)

_VALUE_FIELDS = {
    "=opt=": ("attained", "bound"),
    "=best=": ("attained",),
    "=feas=": ("attained",),
    "=bestdual=": ("bound",),
}
_PLAIN_FACTS: dict[str, dict[str, Any]] = {
    "=feas=": {"feasible": True},
    "=inf=": {"feasible": False},
    "=unbd=": {"feasible": True, "unbounded": True},
    "=unkn=": {},
}
_LIKE_AN_ENTRY = re.compile(r"^=\w|\w=(\s|$)|^(opt|best|bestdual|feas|inf|unbd|unkn)\s", re.I)


@dataclass(frozen=True)
class Known:
    """Some solution has the value `attained`, and none is better than `bound`."""

    attained: float | None = None
    bound: float | None = None
    feasible: bool | None = None
    unbounded: bool = False


@dataclass(frozen=True)
class KnownResults:
    path: StrPath
    by_instance: dict[str, Known]

    def of(self, instance: str) -> Known | None:
        if instance not in self.by_instance:
            log.warning("%s: no entry for %s, so its bounds are not compared", self.path, instance)
        return self.by_instance.get(instance)


def read_solu(path: StrPath) -> KnownResults:
    """Lines of `TAG NAME [VALUE]`; a name may have several. A title may stand above them."""
    known: dict[str, Known] = {}
    text, titles = read_text(path), []
    if text.lstrip().startswith("<"):
        raise FileError(path, "this is a web page, not a list of optima")
    for number, line in enumerate(text.split("\n"), start=1):
        line = _without_separators(line.partition(" #")[0])
        if not line or line.startswith("#"):
            continue
        if not known and not _LIKE_AN_ENTRY.search(line):
            titles.append((number, line[:60]))
            continue
        try:
            name, facts = _parse(line)
        except ValueError as error:
            raise FileError(path, f"line {number}: {error}") from None
        name = instance_name(name)
        before = known.get(name, Known())
        settled = facts.keys() & {"bound", "feasible"}
        if any(getattr(before, key) not in (None, facts[key]) for key in settled):
            raise FileError(path, f"line {number}: contradicts an earlier line on {name}")
        known[name] = replace(before, **facts)
    if not known:
        raise FileError(path, "the file names no instance")
    if titles:
        more = f", and {len(titles) - 1} more" * (len(titles) > 1)
        log.warning("%s: line %d is taken as a title: %r%s", path, *titles[0], more)
    return KnownResults(path, known)


def _parse(line: str) -> tuple[str, dict[str, Any]]:
    tag, *rest = line.strip().split(maxsplit=1)
    tag = tag.lower()
    if tag not in (*_VALUE_FIELDS, *_PLAIN_FACTS) or not rest:
        tags = " ".join(_VALUE_FIELDS | _PLAIN_FACTS)
        raise ValueError(f"expected one of {tags} and a name, not {line.strip()[:60]!r}")
    *name, last = rest[0].rsplit(maxsplit=1)
    value = parse_number(last) if name else None
    if value is not None and re.search(r"\s[-+]?\d{1,3}$", name[0]) and re.match(r"\d{3}\b", last):
        raise ValueError(f"{rest[0]!r} may have a space in its number; write it without")
    if value is not None and tag in _VALUE_FIELDS:
        facts: dict[str, Any] = dict.fromkeys(_VALUE_FIELDS[tag], value)
        return name[0], facts | ({"feasible": True} if "attained" in facts else {})
    if tag in _PLAIN_FACTS:
        return rest[0] if value is None else name[0], _PLAIN_FACTS[tag]
    raise ValueError(f"{tag} needs a name and a number, not {rest[0]!r}")


def _without_separators(line: str) -> str:
    """A spreadsheet saves the cells with semicolons or commas between them, perhaps quoted."""
    if cells := re.match(r'\s*"?=\w+="?\s*([;,])', line):
        filled = [cell for cell in next(csv.reader([line], delimiter=cells[1])) if cell.strip()]
        if len(filled) <= 3:  # more are left as they are, and refused
            line = " ".join(filled)
    return line.strip().strip(";,")
