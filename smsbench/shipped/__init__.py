"""The standard configs and samples that every installation has, laid out as in a clone.

In a clone these are links to `configs/` and `instances/`; a wheel holds the files.
"""

import os
import shutil
from pathlib import Path

from smsbench.errors import FileError

HOME = Path(__file__).parent


def files() -> list[Path]:
    """Relative to `HOME`."""
    found = [*HOME.glob("configs/*"), *HOME.glob("instances/*"), *HOME.glob("instances/*/*")]
    return sorted(path.relative_to(HOME) for path in found if path.is_file())


def find(word: str, folder: str) -> Path | None:
    """What `word` means under `folder`, unless it is a file of the user's own.

    That is a name without its ending, such as demo, or a path as in a clone.
    """
    if os.path.isfile(word) or (folder != "configs" and os.path.lexists(word)):  # noqa: PTH113
        return None
    for path in (each for file in files() for each in (file, file.parent)):
        is_named = path.suffix not in ("", ".solu", ".test") and word == path.name.partition(".")[0]
        if path.is_relative_to(folder) and (is_named or (path == Path(word) and path.parent.name)):
            return HOME / path
    return None


def copy_to(folder: Path) -> list[Path]:
    """Copy all files that `folder` lacks, and return those."""
    new = [path for path in files() if not os.path.lexists(folder / path)]
    for path in new:
        try:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(HOME / path, folder / path)
        except OSError as error:
            raise FileError(folder / path, f"cannot write: {error.strerror}") from error
    return new
