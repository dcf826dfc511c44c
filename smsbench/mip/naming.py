"""What a file's name says about the model in it, and names that do not clash."""

import re
from collections.abc import Container, Sequence
from pathlib import Path

from smsbench.files import StrPath

_ENDINGS = re.compile(r"(?:\.(mps|lp))?(?:\.(?:gz|bz2|xz|zip))?\Z", re.IGNORECASE)


def instance_name(path: StrPath) -> str:
    """The file name without its format and compression endings.

    >>> instance_name("miplib/mik-250-20-75-4.mps.gz")
    'mik-250-20-75-4'
    """
    name = Path(path).name
    return _ENDINGS.sub("", name) or name or str(path)


def model_format(path: StrPath) -> str | None:
    """The format by the file's ending: mps, lp, or None for any other."""
    match = _ENDINGS.search(Path(path).name)
    return match[1].lower() if match and match[1] else None


def unused_name(wish: str, taken: Container[str]) -> str:
    """`wish`, with underscores appended until it is free."""
    while wish in taken:
        wish += "_"
    return wish


def distinct_names(names: Sequence[str], letter: str) -> list[str]:
    """A missing name becomes the letter and its number; a repeated name gets that number too.

    >>> distinct_names(["a", "", "a"], "R")
    ['a', 'R2', 'a_3']
    """
    taken, used, result = set(names), {""}, []
    for number, name in enumerate(names, start=1):
        if name in used:
            name = unused_name(f"{name}_{number}" if name else f"{letter}{number}", taken)
            taken.add(name)
        used.add(name)
        result.append(name)
    return result
