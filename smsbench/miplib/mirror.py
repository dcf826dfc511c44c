"""A folder that holds a part of MIPLIB."""

import logging
from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from urllib.parse import urlsplit

from smsbench.errors import FileError, OptionError, SmsbenchError
from smsbench.experiment.known_results import read_solu
from smsbench.files import os_cause, read_text
from smsbench.miplib import catalog
from smsbench.miplib.download import (
    Check,
    DownloadError,
    OnProgress,
    check_gzip,
    download,
)

log = logging.getLogger(__name__)


class Arrival(StrEnum):
    DOWNLOADED = "downloaded"
    PRESENT = "already there"
    FAILED = "failed"


class Mirror:
    """A file that cannot be had costs one error line. A server that is down ends all fetching."""

    def __init__(self, folder: Path, base_url: str, on_progress: OnProgress) -> None:
        self.folder = folder
        self.tally: Counter[Arrival] = Counter()
        self._base_url = _checked_url(base_url)
        self._on_progress = on_progress

    def resolve(self, words: Iterable[str]) -> list[str]:
        """The instances that names and sets stand for, each once. This may fetch a set's list."""
        names = []
        # All words are checked before the first request.
        for word in [catalog.require_name(word) for word in words]:
            if word in catalog.OWN_SETS:
                names += catalog.own_set(word)
            elif listing := catalog.REMOTE_SETS.get(word):
                if self._get("downloads", listing, _read_list):
                    names += _read_list(self.folder / listing)
            elif word != catalog.SOLU_ALONE:
                names.append(word)
        return list(dict.fromkeys(names))

    def get_instance(self, name: str) -> bool:
        return self._get("WebData/instances", f"{name}.mps.gz", check_gzip)

    def get_solu(self) -> bool:
        return self._get("downloads", catalog.SOLU_FILE, read_solu)

    def _get(self, remote_folder: str, file_name: str, check: Check) -> bool:
        arrival = self._bring(f"{self._base_url}/{remote_folder}/{file_name}", file_name, check)
        self.tally[arrival] += 1
        return arrival is not Arrival.FAILED

    def _bring(self, url: str, file_name: str, check: Check) -> Arrival:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise FileError(self.folder, f"cannot make the folder: {os_cause(error)}") from error
        target = self.folder / file_name
        if target.exists():
            try:
                check(target)
                return Arrival.PRESENT
            except FileError as error:
                log.warning("%s; fetching it again", error)
        try:
            download(url, target, check, self._on_progress)
        except DownloadError as error:
            if error.unreachable:
                raise SmsbenchError(f"{url}: {error}; the same command carries on") from error
            log.error("%s: %s", url, error)
            return Arrival.FAILED
        return Arrival.DOWNLOADED


def _checked_url(base_url: str) -> str:
    try:
        parts = urlsplit(base_url)
        valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        valid = False
    if not valid or not base_url.isascii() or " " in base_url:
        raise OptionError(f"the base URL must look like {catalog.BASE_URL}, not {base_url!r}")
    return base_url.rstrip("/")


def _read_list(path: Path) -> list[str]:
    try:
        names = catalog.names_in(read_text(path))
    except OptionError:
        names = []
    if not names:
        raise FileError(path, "the file is not a list of instance names")
    return names
