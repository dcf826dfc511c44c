"""The names that `fetch` takes, and the addresses behind them."""

import os
import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from smsbench.errors import OptionError
from smsbench.registry import MIPLIB_SOLU_FILE

BASE_URL = "https://miplib.zib.de"
DEFAULT_FOLDER = "instances/miplib"
SOLU_FILE = MIPLIB_SOLU_FILE

# MIPLIB publishes the first two lists. The other two lie beside this module.
REMOTE_SETS = {"benchmark": "benchmark-v2.test", "collection": "collection-v1.test"}
OWN_SETS = ("thesis", "thesis-filtered")
SETS = (*REMOTE_SETS, *OWN_SETS)
SOLU_ALONE = "solu"

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,199}")
_MOST_NAMES_SPELLED = 3


def require_name(word: str) -> str:
    """The instance that `word` names. It becomes part of a file name, so it must be no path.

    >>> require_name("mik-250-20-75-4.mps.gz")
    'mik-250-20-75-4'
    """
    if not _NAME.fullmatch(word):
        raise OptionError(
            f"{word!r} is not an instance name; give a bare name such as neos5, not a path"
        )
    return word.removesuffix(".gz").removesuffix(".mps")


def names_in(listing: str) -> list[str]:
    """The instances of a .test list, without the folders that MIPLIB puts before them."""
    lines = [line.strip() for line in listing.splitlines()]
    return [require_name(line.rpartition("/")[2]) for line in lines if line[:1] not in ("", "#")]


def own_set(name: str) -> list[str]:
    return names_in(Path(__file__).with_name(f"{name}.test").read_text(encoding="utf-8"))


def fetch_command(names: Sequence[str], folder: Path, listing: Path | None = None) -> str:
    """What to type to get `names`; many from the list of a set are fetched as that set."""
    if listing is not None and len(names) > _MOST_NAMES_SPELLED:
        sets = {f"{name}.test": name for name in SETS} | {v: k for k, v in REMOTE_SETS.items()}
        names = [sets[listing.name]] if listing.name in sets else names
    place, here = Path(os.path.realpath(folder)), Path.cwd()
    shown = str(place.relative_to(here) if place.is_relative_to(here) else place)
    return shlex.join(
        ["smsbench", "fetch", *names, *([] if shown == DEFAULT_FOLDER else ["--dir", shown])]
    )
